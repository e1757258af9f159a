
CREATE FUNCTION staloc.max_cover_intervals(intervals text, k integer, demand text = NULL, circumference float8 = NULL)
RETURNS TABLE (seq integer, id bigint, lo float8, hi float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover_intervals' LANGUAGE c;
COMMENT ON FUNCTION staloc.max_cover_intervals IS
    'At most k of intervals(id, lo, hi) whose union holds the most demand, or without demand the most length.';

CREATE FUNCTION staloc.place_intervals(demand text, length float8, k integer, circumference float8 = NULL)
RETURNS TABLE (seq integer, lo float8, hi float8, weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_intervals' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_intervals IS
    'At most k intervals of one length over the most of demand(pos [, weight]) or demand(lo, hi [, weight]).';

CREATE FUNCTION staloc.line_centers(demand text, k integer, min_weight float8 = NULL, circumference float8 = NULL)
RETURNS TABLE (seq integer, pos float8, weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_line_centers' LANGUAGE c;
COMMENT ON FUNCTION staloc.line_centers IS
    'At most k centres that serve min_weight, or all, of demand(pos [, weight]) within the least radius.';

CREATE FUNCTION staloc.place_along(line geometry, demand text, radius float8, k integer)
RETURNS TABLE (seq integer, fraction float8, geom geometry, covers bigint[], weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_along' LANGUAGE c;
COMMENT ON FUNCTION staloc.place_along IS
    'At most k points on a line or ring with the most of demand(id, geom [, weight]) within the radius along it. '
    'Geometry: geom Point.';
