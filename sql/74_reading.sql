
CREATE FUNCTION staloc.coverage_curve(
    sites text, demand text, radius float8, max_new integer, edges text = NULL, distances text = NULL,
    time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (new_sites integer, chosen bigint[], share float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_coverage_curve' LANGUAGE c;
COMMENT ON FUNCTION staloc.coverage_curve IS
    'The most weight within the radius of 0, 1, ... max_new sites beside the required ones, each with its own bound.';

CREATE FUNCTION staloc.catchments(sites text, edges text, radius float8 = NULL)
RETURNS TABLE (site_id bigint, edge_id bigint, from_fraction float8, to_fraction float8, from_distance float8,
               to_distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_catchments' LANGUAGE c;
COMMENT ON FUNCTION staloc.catchments IS
    'Each stretch of street with its nearest site, as far as the radius. '
    'Geometry: geom LineString.';

-- Own numbers: id
CREATE FUNCTION staloc.spread_demand(areas text, spacing float8)
RETURNS TABLE (id bigint, area_id bigint, weight float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_spread_demand' LANGUAGE c;
COMMENT ON FUNCTION staloc.spread_demand IS
    'Points on a grid, at least one inside each polygon, whose weights follow area and sum to the polygon''s. '
    'Geometry: geom Point.';
