
CREATE FUNCTION staloc.p_dispersion(
    sites text, p integer, edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, nearest_distance float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_dispersion' LANGUAGE c;
COMMENT ON FUNCTION staloc.p_dispersion IS
    'The p sites with the greatest least distance between two of them. '
    'Geometry: geom Point.';
