
CREATE FUNCTION staloc.cover_edges(
    edges text, radius float8, placement text = 'anywhere', existing text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, edge_id bigint, fraction float8, node_id bigint, geom geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_cover_edges' LANGUAGE c;
COMMENT ON FUNCTION staloc.cover_edges IS
    'The fewest facilities within the radius, along the network, of every point of every demand edge. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.edge_coverage(edges text, facilities text, radius float8, snap float8 = 0)
RETURNS TABLE (edge_id bigint, from_fraction float8, to_fraction float8, covered boolean, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_coverage' LANGUAGE c;
COMMENT ON FUNCTION staloc.edge_coverage IS
    'The stretches of each edge that are, and are not, within the radius of facilities(edge_id, fraction | geom). '
    'Geometry: geom LineString.';

CREATE FUNCTION staloc.edge_cover_candidates(edges text, radius float8, snap float8 = 0)
RETURNS TABLE (edge_id bigint, fraction float8, kind text, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_cover_candidates' LANGUAGE c;
COMMENT ON FUNCTION staloc.edge_cover_candidates IS
    'The nodes, network intersection points and exact coverage points, among which one facility covers most. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.edge_cycle_points(edges text, radius float8, max_length float8 = NULL, snap float8 = 0)
RETURNS TABLE (edge_id bigint, fraction float8, kind text, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_cycle_points' LANGUAGE c;
COMMENT ON FUNCTION staloc.edge_cycle_points IS
    'The points as far from a simple cycle as one of the fewest facilities that cover it can be. '
    'Geometry: geom Point.';
