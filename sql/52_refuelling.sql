
CREATE FUNCTION staloc.place_refuelling(
    flows text, sites text, edges text, range float8,
    max_sites integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_refuelling' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_refuelling IS
    'The stations that let the most of flows(id, origin, destination [, weight]) drive there and back within range. '
    'Geometry: geom Point.';
