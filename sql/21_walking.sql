
CREATE FUNCTION staloc.locate_stops(
    routes text, demand text, radius float8, edges text = NULL, existing text = NULL, corridor float8 = 15,
    max_stops integer = NULL, budget float8 = NULL, coverage float8 = NULL, min_spacing float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, route_id bigint, fraction float8, geom geometry, cost float8, covers bigint[],
               weight float8, mean_distance float8, max_distance float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_locate_stops' LANGUAGE c;
COMMENT ON FUNCTION staloc.locate_stops IS
    'Stops on the streets along routes(id, geom [, cost]) that bring demand(id, geom [, weight]) within a walk. '
    'Geometry: geom Point.';
