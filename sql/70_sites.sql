
CREATE FUNCTION staloc.cover_points(
    sites text, demand text, radius float8, times integer = 1,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_cover_points' LANGUAGE c;
COMMENT ON FUNCTION staloc.cover_points IS
    'The cheapest sites such that every demand point has `times` of them within the radius. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.max_cover_points(
    sites text, demand text, radius float8, max_sites integer = NULL, budget float8 = NULL,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover_points' LANGUAGE c;
COMMENT ON FUNCTION staloc.max_cover_points IS
    'The sites that bring the most weight within the radius, within max_sites and the budget. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.p_median(
    sites text, demand text, p integer,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_median' LANGUAGE c;
COMMENT ON FUNCTION staloc.p_median IS
    'The p sites with the least sum of weight times distance. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.p_center(
    sites text, demand text, p integer,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, cost float8, covers bigint[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_center' LANGUAGE c;
COMMENT ON FUNCTION staloc.p_center IS
    'The p sites with the least largest distance. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.assign(
    sites text, demand text, radius float8 = NULL, edges text = NULL, distances text = NULL, snap float8 = 0)
RETURNS TABLE (demand_id bigint, site_id bigint, distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_assign' LANGUAGE c;
COMMENT ON FUNCTION staloc.assign IS
    'Each demand point''s nearest site and the line to it, or NULL if none is within the radius. '
    'Geometry: geom LineString.';
