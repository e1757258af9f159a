
CREATE FUNCTION staloc.network(
    edges text, cost text = NULL, reverse_cost text = NULL, travel text = 'from_site', access_cost float8 = NULL,
    max_access float8 = NULL, min_part integer = 200, snap float8 = 0)
RETURNS text
AS 'MODULE_PATHNAME', 'staloc_network' LANGUAGE c IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION staloc.network IS
    'Describes how to travel on edges: by which column, in which direction, and how points reach them. '
    'Every edges argument takes the result.';

CREATE FUNCTION staloc.network_report(edges text)
RETURNS TABLE (kind text, edge_id bigint, geom geometry, note text)
AS 'MODULE_PATHNAME', 'staloc_network_report' LANGUAGE c;
COMMENT ON FUNCTION staloc.network_report IS
    'The scraps, one-way traps, near misses and twin rows of a network, as a layer to fix them by. '
    'Geometry: geom LineString.';
