
CREATE FUNCTION staloc.allocate(
    sites text, demand text, radius float8 = NULL, split boolean = false,
    edges text = NULL, distances text = NULL, routes boolean = false,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, demand_id bigint, site_id bigint, share float8, weight float8, distance float8,
               geom geometry, way geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_allocate' LANGUAGE c;
COMMENT ON FUNCTION staloc.allocate IS
    'Who goes where: the most weight that radius and capacities allow, at the least weighted distance, or as a plan says. '
    'Geometry: geom Point, way LineString.';
