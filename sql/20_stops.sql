
CREATE FUNCTION staloc.place_stops(
    tracks text, demand text, radius float8, existing text = NULL,
    max_stops integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, track_id bigint, fraction float8, geom geometry, cost float8, covers bigint[],
               weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_stops' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_stops IS
    'Stops anywhere on tracks(id, geom [, cost]) that bring demand(id, geom [, weight]) within the radius. '
    'Geometry: geom Point.';

-- Own numbers: id
CREATE FUNCTION staloc.stop_candidates(tracks text, demand text, radius float8)
RETURNS TABLE (id bigint, track_id bigint, fraction float8, geom geometry, cost float8, covers bigint[])
AS 'MODULE_PATHNAME', 'staloc_stop_candidates' LANGUAGE c;
COMMENT ON FUNCTION staloc.stop_candidates IS
    'The undominated stop positions, in track order. They always include an optimal choice. '
    'Geometry: geom Point.';
