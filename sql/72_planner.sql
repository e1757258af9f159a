
CREATE FUNCTION staloc.locate(
    sites text, demand text, goal text, radius float8 = NULL,
    max_sites integer = NULL, max_new integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    cost_per_distance float8 = 1, split boolean = false, min_spacing float8 = NULL, quotas text = NULL,
    edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, is_new boolean, cost float8, capacity float8, load float8,
               weight float8, mean_distance float8, max_distance float8, covers bigint[], shares float8[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_locate' LANGUAGE c;
COMMENT ON FUNCTION staloc.locate IS
    'The best sites for the goal cost, cover, max_cover or backup, under capacities, limits, quotas and a spacing. '
    'Geometry: geom Point.';
