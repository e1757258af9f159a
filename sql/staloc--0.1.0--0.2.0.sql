-- Written by tools/package/upgrade_script.py from the fragments beside this file.
\echo Use "ALTER EXTENSION staloc UPDATE" to load this file. \quit

CREATE FUNCTION staloc.set_cover_text(
    sets text,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, cost float8, covers text[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_set_cover' LANGUAGE c;

COMMENT ON FUNCTION staloc.set_cover_text(text, text, float8, float8, integer, text) IS
    'As staloc.set_cover, with ids of any type, returned as text. '
    'The cheapest of sets(id, covers [, cost] [, required]) that together cover every element.';

CREATE FUNCTION staloc.max_cover_text(
    sets text, demand text = NULL, max_sites integer = NULL, budget float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, cost float8, covers text[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover' LANGUAGE c;

COMMENT ON FUNCTION staloc.max_cover_text IS
    'As staloc.max_cover, with ids of any type, returned as text. '
    'The sets that cover the most of demand(id, weight) within max_sites and the budget.';

CREATE FUNCTION staloc.covering_sets_text(sites text, demand text, radius float8)
RETURNS TABLE (id text, covers text[], cost float8)
AS 'MODULE_PATHNAME', 'staloc_covering_sets' LANGUAGE c;

COMMENT ON FUNCTION staloc.covering_sets_text IS
    'As staloc.covering_sets, with ids of any type, returned as text. '
    'For each of sites(id, geom [, cost]), the demand(id, geom) within the radius: input for set_cover.';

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

CREATE FUNCTION staloc.network_report_text(edges text)
RETURNS TABLE (kind text, edge_id text, geom geometry, note text)
AS 'MODULE_PATHNAME', 'staloc_network_report' LANGUAGE c;

COMMENT ON FUNCTION staloc.network_report_text IS
    'As staloc.network_report, with ids of any type, returned as text. '
    'The scraps, one-way traps, near misses and twin rows of a network, as a layer to fix them by. '
    'Geometry: geom LineString.';

COMMENT ON FUNCTION staloc.place_stops IS
    'Stops anywhere on tracks(id, geom [, cost]) that bring demand(id, geom [, weight]) within the radius. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.place_stops_text(
    tracks text, demand text, radius float8, existing text = NULL,
    max_stops integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, track_id text, fraction float8, geom geometry, cost float8, covers text[],
               weight float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_stops' LANGUAGE c;

COMMENT ON FUNCTION staloc.place_stops_text IS
    'As staloc.place_stops, with ids of any type, returned as text. '
    'Stops anywhere on tracks(id, geom [, cost]) that bring demand(id, geom [, weight]) within the radius. '
    'Geometry: geom Point.';

COMMENT ON FUNCTION staloc.stop_candidates IS
    'The undominated stop positions, in track order. They always include an optimal choice. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.stop_candidates_text(tracks text, demand text, radius float8)
RETURNS TABLE (id bigint, track_id text, fraction float8, geom geometry, cost float8, covers text[])
AS 'MODULE_PATHNAME', 'staloc_stop_candidates' LANGUAGE c;

COMMENT ON FUNCTION staloc.stop_candidates_text IS
    'As staloc.stop_candidates, with ids of any type, returned as text. '
    'The undominated stop positions, in track order. They always include an optimal choice. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.max_cover_intervals_text(intervals text, k integer, demand text = NULL, circumference float8 = NULL)
RETURNS TABLE (seq integer, id text, lo float8, hi float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover_intervals' LANGUAGE c;

COMMENT ON FUNCTION staloc.max_cover_intervals_text IS
    'As staloc.max_cover_intervals, with ids of any type, returned as text. '
    'At most k of intervals(id, lo, hi) whose union holds the most demand, or without demand the most length.';

COMMENT ON FUNCTION staloc.place_along IS
    'At most k points on a line or ring with the most of demand(id, geom [, weight]) within the radius along it. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.place_along_text(line geometry, demand text, radius float8, k integer)
RETURNS TABLE (seq integer, fraction float8, geom geometry, covers text[], weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_along' LANGUAGE c;

COMMENT ON FUNCTION staloc.place_along_text IS
    'As staloc.place_along, with ids of any type, returned as text. '
    'At most k points on a line or ring with the most of demand(id, geom [, weight]) within the radius along it. '
    'Geometry: geom Point.';

COMMENT ON FUNCTION staloc.cover_edges IS
    'The fewest facilities within the radius, along the network, of every point of every demand edge. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.cover_edges_text(
    edges text, radius float8, placement text = 'anywhere', existing text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, edge_id text, fraction float8, node_id text, geom geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_cover_edges' LANGUAGE c;

COMMENT ON FUNCTION staloc.cover_edges_text IS
    'As staloc.cover_edges, with ids of any type, returned as text. '
    'The fewest facilities within the radius, along the network, of every point of every demand edge. '
    'Geometry: geom Point.';

COMMENT ON FUNCTION staloc.edge_coverage IS
    'The stretches of each edge that are, and are not, within the radius of facilities(edge_id, fraction | geom). '
    'Geometry: geom LineString.';

CREATE FUNCTION staloc.edge_coverage_text(edges text, facilities text, radius float8, snap float8 = 0)
RETURNS TABLE (edge_id text, from_fraction float8, to_fraction float8, covered boolean, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_coverage' LANGUAGE c;

COMMENT ON FUNCTION staloc.edge_coverage_text IS
    'As staloc.edge_coverage, with ids of any type, returned as text. '
    'The stretches of each edge that are, and are not, within the radius of facilities(edge_id, fraction | geom). '
    'Geometry: geom LineString.';

COMMENT ON FUNCTION staloc.edge_cover_candidates IS
    'The nodes, network intersection points and exact coverage points, among which one facility covers most. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.edge_cover_candidates_text(edges text, radius float8, snap float8 = 0)
RETURNS TABLE (edge_id text, fraction float8, kind text, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_cover_candidates' LANGUAGE c;

COMMENT ON FUNCTION staloc.edge_cover_candidates_text IS
    'As staloc.edge_cover_candidates, with ids of any type, returned as text. '
    'The nodes, network intersection points and exact coverage points, among which one facility covers most. '
    'Geometry: geom Point.';

COMMENT ON FUNCTION staloc.place_chargers IS
    'The sites to open, and a route within range for each of trips(id, stops, range [, weight]), at least cost. '
    'Geometry: geom Point, hop LineString.';

CREATE FUNCTION staloc.place_chargers_text(
    trips text, sites text, edges text = NULL, stops text = NULL, directed boolean = false,
    hops text = 'paths', detour float8 = 1, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, trip_id text, path_seq integer, stop_id text, site_id text, length float8,
               cost float8, site_cost float8, range_used float8, geom geometry, hop geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_chargers' LANGUAGE c;

COMMENT ON FUNCTION staloc.place_chargers_text IS
    'As staloc.place_chargers, with ids of any type, returned as text. '
    'The sites to open, and a route within range for each of trips(id, stops, range [, weight]), at least cost. '
    'Geometry: geom Point, hop LineString.';

COMMENT ON FUNCTION staloc.airport_forest IS
    'The cheapest trees of railways over cities(id, cost [, geom] [, load]), each with one airport. '
    'Geometry: geom Point, railway LineString.';

CREATE FUNCTION staloc.airport_forest_text(
    cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
    cost_per_length float8 = 1, epsilon float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, id text, component integer, is_airport boolean, next_id text,
               airport_cost float8, railway_cost float8, geom geometry, railway geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_airport_forest' LANGUAGE c;

COMMENT ON FUNCTION staloc.airport_forest_text IS
    'As staloc.airport_forest, with ids of any type, returned as text. '
    'The cheapest trees of railways over cities(id, cost [, geom] [, load]), each with one airport. '
    'Geometry: geom Point, railway LineString.';

COMMENT ON FUNCTION staloc.airport_paths IS
    'The cheapest paths of railways over cities(id, cost [, geom] [, load]), with an airport at each end. '
    'Geometry: geom Point, railway LineString.';

CREATE FUNCTION staloc.airport_paths_text(
    cities text, capacity float8 = NULL, components integer = NULL, railways text = NULL,
    cost_per_length float8 = 1, epsilon float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, id text, component integer, is_airport boolean, next_id text,
               airport_cost float8, railway_cost float8, geom geometry, railway geometry,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_airport_paths' LANGUAGE c;

COMMENT ON FUNCTION staloc.airport_paths_text IS
    'As staloc.airport_paths, with ids of any type, returned as text. '
    'The cheapest paths of railways over cities(id, cost [, geom] [, load]), with an airport at each end. '
    'Geometry: geom Point, railway LineString.';

COMMENT ON FUNCTION staloc.cover_points IS
    'The cheapest sites such that every demand point has `times` of them within the radius. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.cover_points_text(
    sites text, demand text, radius float8, times integer = 1,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, cost float8, covers text[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_cover_points' LANGUAGE c;

COMMENT ON FUNCTION staloc.cover_points_text IS
    'As staloc.cover_points, with ids of any type, returned as text. '
    'The cheapest sites such that every demand point has `times` of them within the radius. '
    'Geometry: geom Point, links MultiLineString.';

COMMENT ON FUNCTION staloc.max_cover_points IS
    'The sites that bring the most weight within the radius, within max_sites and the budget. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.max_cover_points_text(
    sites text, demand text, radius float8, max_sites integer = NULL, budget float8 = NULL,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, cost float8, covers text[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_max_cover_points' LANGUAGE c;

COMMENT ON FUNCTION staloc.max_cover_points_text IS
    'As staloc.max_cover_points, with ids of any type, returned as text. '
    'The sites that bring the most weight within the radius, within max_sites and the budget. '
    'Geometry: geom Point, links MultiLineString.';

COMMENT ON FUNCTION staloc.p_median IS
    'The p sites with the least sum of weight times distance. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.p_median_text(
    sites text, demand text, p integer,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, cost float8, covers text[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_median' LANGUAGE c;

COMMENT ON FUNCTION staloc.p_median_text IS
    'As staloc.p_median, with ids of any type, returned as text. '
    'The p sites with the least sum of weight times distance. '
    'Geometry: geom Point, links MultiLineString.';

COMMENT ON FUNCTION staloc.p_center IS
    'The p sites with the least largest distance. '
    'Geometry: geom Point, links MultiLineString.';

CREATE FUNCTION staloc.p_center_text(
    sites text, demand text, p integer,
    edges text = NULL, distances text = NULL, snap float8 = 0,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, cost float8, covers text[], weight float8,
               links geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_center' LANGUAGE c;

COMMENT ON FUNCTION staloc.p_center_text IS
    'As staloc.p_center, with ids of any type, returned as text. '
    'The p sites with the least largest distance. '
    'Geometry: geom Point, links MultiLineString.';

COMMENT ON FUNCTION staloc.assign IS
    'Each demand point''s nearest site and the line to it, or NULL if none is within the radius. '
    'Geometry: geom LineString.';

CREATE FUNCTION staloc.assign_text(
    sites text, demand text, radius float8 = NULL, edges text = NULL, distances text = NULL, snap float8 = 0)
RETURNS TABLE (demand_id text, site_id text, distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_assign' LANGUAGE c;

COMMENT ON FUNCTION staloc.assign_text IS
    'As staloc.assign, with ids of any type, returned as text. '
    'Each demand point''s nearest site and the line to it, or NULL if none is within the radius. '
    'Geometry: geom LineString.';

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

CREATE FUNCTION staloc.locate_text(
    sites text, demand text, goal text, radius float8 = NULL,
    max_sites integer = NULL, max_new integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    cost_per_distance float8 = 1, split boolean = false, min_spacing float8 = NULL, quotas text = NULL,
    edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, is_new boolean, cost float8, capacity float8, load float8,
               weight float8, mean_distance float8, max_distance float8, covers text[], shares float8[],
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_locate' LANGUAGE c;

COMMENT ON FUNCTION staloc.locate_text IS
    'As staloc.locate, with ids of any type, returned as text. '
    'The best sites for the goal cost, cover, max_cover or backup, under capacities, limits, quotas and a spacing. '
    'Geometry: geom Point.';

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

CREATE FUNCTION staloc.allocate_text(
    sites text, demand text, radius float8 = NULL, split boolean = false,
    edges text = NULL, distances text = NULL, routes boolean = false,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (seq integer, demand_id text, site_id text, share float8, weight float8, distance float8,
               geom geometry, way geometry, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_allocate' LANGUAGE c;

COMMENT ON FUNCTION staloc.allocate_text IS
    'As staloc.allocate, with ids of any type, returned as text. '
    'Who goes where: the most weight that radius and capacities allow, at the least weighted distance, or as a plan says. '
    'Geometry: geom Point, way LineString.';

COMMENT ON TYPE staloc.layout IS
    'The sites and links that an aggregate chose. '
    'Geometry: sites MultiPoint, links MultiLineString.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, bigint, bigint[]) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, bigint, bigint[]) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, bigint, bigint[], float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, bigint, bigint[], float8) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, bigint, bigint) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, bigint, bigint) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, geometry, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, geometry, float8) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, geography, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, geography, float8) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, geometry, float8, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, geometry, float8, float8) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._collect_row(internal, geography, float8, float8) RETURNS internal
AS 'MODULE_PATHNAME', 'staloc_collect_row' LANGUAGE c IMMUTABLE PARALLEL SAFE;

COMMENT ON FUNCTION staloc._collect_row(internal, geography, float8, float8) IS 'Internal: collects a row.';

CREATE OR REPLACE FUNCTION staloc._set_cover_final(internal) RETURNS staloc.cover
AS 'MODULE_PATHNAME', 'staloc_set_cover_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;

COMMENT ON FUNCTION staloc._set_cover_final IS 'Internal: solves for the collected rows.';

CREATE OR REPLACE AGGREGATE staloc.set_cover_agg(id bigint, covers bigint[]) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._set_cover_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.set_cover_agg(bigint, bigint[]) IS
    'The cheapest sets of the group that cover all its elements.';

CREATE OR REPLACE AGGREGATE staloc.set_cover_agg(id bigint, covers bigint[], cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._set_cover_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.set_cover_agg(bigint, bigint[], float8) IS
    'The cheapest sets of the group that cover all its elements.';

CREATE OR REPLACE FUNCTION staloc._covering_matrix_final(internal) RETURNS staloc.covering_matrix
AS 'MODULE_PATHNAME', 'staloc_covering_matrix_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;

COMMENT ON FUNCTION staloc._covering_matrix_final IS 'Internal: solves for the collected rows.';

CREATE OR REPLACE AGGREGATE staloc.covering_matrix_agg(demand_id bigint, site_id bigint) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._covering_matrix_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.covering_matrix_agg(bigint, bigint) IS
    'The covering matrix of the group''s pairs, with ids ascending.';

CREATE OR REPLACE FUNCTION staloc._place_stops_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_place_stops_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;

COMMENT ON FUNCTION staloc._place_stops_final IS 'Internal: solves for the collected rows.';

CREATE OR REPLACE AGGREGATE staloc.place_stops_agg(geom geometry, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._place_stops_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.place_stops_agg(geometry, float8) IS
    'The fewest stops on the group''s lines that bring its points within the radius.';

CREATE OR REPLACE AGGREGATE staloc.place_stops_agg(geom geography, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._place_stops_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.place_stops_agg(geography, float8) IS
    'The fewest stops on the group''s lines that bring its points within the radius.';

CREATE OR REPLACE FUNCTION staloc._cover_edges_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_cover_edges_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;

COMMENT ON FUNCTION staloc._cover_edges_final IS 'Internal: solves for the collected rows.';

CREATE OR REPLACE AGGREGATE staloc.cover_edges_agg(geom geometry, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._cover_edges_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.cover_edges_agg(geometry, float8) IS
    'The fewest facilities within the radius, along the group''s lines, of every point on them.';

CREATE OR REPLACE AGGREGATE staloc.cover_edges_agg(geom geography, radius float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._cover_edges_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.cover_edges_agg(geography, float8) IS
    'The fewest facilities within the radius, along the group''s lines, of every point on them.';

CREATE OR REPLACE FUNCTION staloc._airport_forest_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_airport_forest_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;

COMMENT ON FUNCTION staloc._airport_forest_final IS 'Internal: solves for the collected rows.';

CREATE OR REPLACE AGGREGATE staloc.airport_forest_agg(geom geometry, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_forest_agg(geometry, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE OR REPLACE AGGREGATE staloc.airport_forest_agg(geom geometry, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_forest_agg(geometry, float8, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE OR REPLACE AGGREGATE staloc.airport_forest_agg(geom geography, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_forest_agg(geography, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE OR REPLACE AGGREGATE staloc.airport_forest_agg(geom geography, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_forest_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_forest_agg(geography, float8, float8) IS
    'The cheapest trees of railways over the group''s points, each with one airport.';

CREATE OR REPLACE FUNCTION staloc._airport_paths_final(internal) RETURNS staloc.layout
AS 'MODULE_PATHNAME', 'staloc_airport_paths_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;

COMMENT ON FUNCTION staloc._airport_paths_final IS 'Internal: solves for the collected rows.';

CREATE OR REPLACE AGGREGATE staloc.airport_paths_agg(geom geometry, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_paths_agg(geometry, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE OR REPLACE AGGREGATE staloc.airport_paths_agg(geom geometry, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_paths_agg(geometry, float8, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE OR REPLACE AGGREGATE staloc.airport_paths_agg(geom geography, cost float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_paths_agg(geography, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE OR REPLACE AGGREGATE staloc.airport_paths_agg(geom geography, cost float8, capacity float8) (
    STYPE = internal, SFUNC = staloc._collect_row, FINALFUNC = staloc._airport_paths_final, PARALLEL = SAFE,
    COMBINEFUNC = staloc._combine_rows, SERIALFUNC = staloc._serialize_rows, DESERIALFUNC = staloc._deserialize_rows);

COMMENT ON AGGREGATE staloc.airport_paths_agg(geography, float8, float8) IS
    'The cheapest paths of railways over the group''s points, with an airport at each end.';

CREATE FUNCTION staloc._entry(relation regclass, name text) RETURNS staloc._catalog
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
BEGIN
    SELECT * INTO entry FROM staloc._catalog WHERE publication = relation;
    IF NOT FOUND THEN
        RAISE 'there is no publication "%"', name USING ERRCODE = 'undefined_table',
            HINT = 'staloc.publications lists them. A publication''s view and tables must have one owner.';
    END IF;
    RETURN entry;
END $$;

COMMENT ON FUNCTION staloc._entry IS 'Internal: the publication of this view, or an error with the name.';

CREATE OR REPLACE FUNCTION staloc._find(name text) RETURNS staloc._catalog LANGUAGE sql
RETURN (SELECT staloc._entry(to_regclass(concat_ws('.', quote_ident(parts[1]), quote_ident(parts[2]))), name)
        FROM staloc._name_parts(name) AS parts);

CREATE FUNCTION staloc._declared_shapes() RETURNS TABLE (declarer text, name text, shape text) LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(proname, typname)::text, declaration[1], declaration[2]
    FROM pg_catalog.pg_extension AS extension
    JOIN pg_catalog.pg_depend AS member
      ON refclassid = 'pg_catalog.pg_extension'::regclass AND refobjid = extension.oid AND deptype = 'e'
    JOIN pg_catalog.pg_description ON classoid = member.classid AND objoid = member.objid
    LEFT JOIN pg_catalog.pg_proc AS function ON classoid = 'pg_catalog.pg_proc'::regclass AND function.oid = objoid
    LEFT JOIN pg_catalog.pg_type AS type ON classoid = 'pg_catalog.pg_type'::regclass AND type.oid = objoid,
         regexp_matches(substring(description FROM ' Geometry: (.*)$'), '(\w+) (\w+)', 'g') AS declaration
    WHERE extname = 'staloc';
END;

COMMENT ON FUNCTION staloc._declared_shapes IS 'Internal: the declared type of each geometry column of a result.';

CREATE FUNCTION staloc._expected_shape(column_name text, last_function text) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT coalesce(min(shape) FILTER (WHERE declarer = last_function AND name = column_name),
                    mode() WITHIN GROUP (ORDER BY shape) FILTER (WHERE name = column_name),
                    min(shape) FILTER (WHERE declarer = last_function AND name = 'geom'),
                    'Point')
    FROM staloc._declared_shapes();
END;

COMMENT ON FUNCTION staloc._expected_shape IS 'Internal: the type for a column that has no geometry to look at.';

CREATE OR REPLACE FUNCTION staloc._type_geometry(stored regclass, name text, last_function text, last_srid integer)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    declared record := (SELECT col FROM staloc._columns(stored) AS col WHERE col.name = $2);
    shapes text[];
    srids integer[];
    dimensions integer;
    shape text;
BEGIN
    EXECUTE format('SELECT array_agg(DISTINCT substr(%1$s.st_geometrytype(shape), 4)), '
                   'array_agg(DISTINCT %1$s.st_srid(shape)), max(%1$s.st_zmflag(shape)) '
                   'FROM (SELECT %2$I::%1$s.geometry FROM %3$s) AS col (shape) WHERE shape IS NOT NULL',
                   staloc._postgis(), name, stored) INTO shapes, srids, dimensions;
    IF cardinality(srids) > 1 THEN
        RAISE 'column "%" mixes the SRIDs %', name, array_to_string(srids, ' and ')
            USING ERRCODE = 'invalid_parameter_value', HINT = 'Use ST_Transform to bring them to one.';
    END IF;
    shape := CASE
        WHEN declared.shape <> 'Geometry' THEN declared.shape
        WHEN shapes IS NULL THEN staloc._expected_shape(name, last_function)
        ELSE concat(CASE WHEN cardinality(shapes) = 1 THEN shapes[1]
                         WHEN cardinality(shapes) = 2 AND 'Multi' || shapes[1] = shapes[2] THEN shapes[2]
                         WHEN cardinality(shapes) = 2 AND 'Multi' || shapes[2] = shapes[1] THEN shapes[1]
                         ELSE 'Geometry' END, (ARRAY['M', 'Z', 'ZM'])[dimensions]) END;
    EXECUTE format('ALTER TABLE %s ALTER %I TYPE %s.geometry(%s, %s) USING %s', stored, name, staloc._postgis(),
                   shape, coalesce(srids[1], nullif(declared.srid, 0), last_srid),
                   staloc._as_shape(quote_ident(name), shape));
    EXECUTE format('CREATE INDEX ON %s USING gist (%I)', stored, name);
END $$;

CREATE OR REPLACE FUNCTION staloc._fit(value anyelement, name text, shape text, srid integer,
                            value_type text, value_dimensions integer, value_srid integer)
RETURNS anyelement LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    dimensions text := concat((ARRAY['M', 'Z', 'ZM'])[value_dimensions]);
    value_shape text := substr(value_type, 4) || dimensions;
BEGIN
    IF value_srid <> srid OR shape NOT IN (value_shape, 'Geometry' || dimensions) THEN
        RAISE 'column "%" is published as % with SRID %, but the query now gives % with SRID %',
              name, shape, srid, value_shape, value_srid
            USING ERRCODE = 'datatype_mismatch',
                  HINT = 'Convert the geometry in the query, or unpublish and publish again to change the type.';
    END IF;
    RETURN value;
END $$;

CREATE FUNCTION staloc._write_plain_table(target regclass, statement text) RETURNS void
AS 'MODULE_PATHNAME', 'staloc_write_plain_table' LANGUAGE c STRICT;

COMMENT ON FUNCTION staloc._write_plain_table IS 'Internal: runs a statement on a table, unless that has code attached.';

CREATE FUNCTION staloc._set_styles_in(styles regclass, layers regclass[], wanted boolean) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    layer record;
    of_layer text;
BEGIN
    FOR layer IN SELECT nspname, relname, col.name, staloc._style(shape) AS style
                 FROM pg_class AS class JOIN pg_namespace AS schema ON schema.oid = relnamespace,
                      staloc._columns(class.oid) AS col
                 WHERE class.oid = ANY (layers) AND staloc._style(shape) IS NOT NULL LOOP
        of_layer := format('FROM ONLY %s WHERE f_table_catalog = current_database() AND f_table_schema = %L '
                           'AND f_table_name = %L', styles, layer.nspname, layer.relname);
        PERFORM staloc._write_plain_table(styles, CASE WHEN wanted THEN format(
            'INSERT INTO %s (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, stylename, styleqml, '
            'useasdefault) SELECT current_database(), %L, %L, %L, ''staloc'', %L, true WHERE NOT EXISTS (SELECT %s)',
            styles, layer.nspname, layer.relname, layer.name, layer.style, of_layer)
            ELSE format('DELETE %s AND stylename = ''staloc''', of_layer) END);
    END LOOP;
EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception OR integrity_constraint_violation THEN
    RAISE NOTICE 'the QGIS styles were left as they are: %', SQLERRM;
END $$;

COMMENT ON FUNCTION staloc._set_styles_in IS 'Internal: adds or removes default styles in one table.';

CREATE OR REPLACE FUNCTION staloc._set_styles(layers regclass[], wanted boolean) RETURNS void LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT count(staloc._set_styles_in(styles, layers, wanted))
    FROM (SELECT class.oid
          FROM pg_catalog.pg_class AS class JOIN pg_catalog.pg_namespace AS schema ON schema.oid = relnamespace,
               array_position(current_schemas(false) || 'public'::name, nspname) AS place
          WHERE relname = 'layer_styles' AND relpersistence <> 't'
            AND (place IS NOT NULL OR (NOT wanted AND has_table_privilege(class.oid, 'DELETE')))
          ORDER BY place, class.oid LIMIT CASE WHEN wanted THEN 1 END) AS tables (styles);
END;

CREATE FUNCTION staloc._execute(statement text, path text DEFAULT current_setting('search_path')) RETURNS bigint
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    row_count bigint;
BEGIN
    PERFORM set_config('search_path', path, true);
    EXECUTE statement;
    GET DIAGNOSTICS row_count = ROW_COUNT;
    RETURN row_count;
END $$;

COMMENT ON FUNCTION staloc._execute IS 'Internal: runs a statement on a search path, and counts its rows.';

CREATE OR REPLACE FUNCTION staloc._fill(stored regclass, query text) RETURNS bigint LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT count(*) FROM staloc._take_tally();
    -- DELETE, unlike TRUNCATE, lets readers see the old rows until the commit.
    SELECT staloc._execute(format('DELETE FROM %s', stored));
    -- OFFSET keeps an expression of the query from being computed for each mention of its column.
    SELECT staloc._execute(format(
        E'INSERT INTO %s SELECT pg_catalog.row_number() OVER ()%s FROM (SELECT * FROM (%s\n) AS result OFFSET 0) AS result',
        stored, string_agg(', ' || staloc._fitted(name, shape, srid), '' ORDER BY place), query))
    FROM staloc._columns(stored) WHERE place > 1;
END;

CREATE OR REPLACE FUNCTION staloc._record(entry staloc._catalog, started timestamptz, row_count bigint, tally anyelement)
RETURNS void LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('INSERT INTO %s (started, seconds, run_by, row_count, solves, problem, status, objective, bound) '
                   'VALUES ($1, extract(epoch FROM clock_timestamp() - $1), session_user, $2, $3, $4, $5, $6, $7)',
                   entry.history)
    USING started, row_count, tally.solves, tally.problem, tally.status, tally.objective, tally.bound;
    PERFORM pg_notify('qgis', relname) FROM pg_catalog.pg_class WHERE oid = entry.publication;
END $$;

CREATE OR REPLACE FUNCTION staloc._refresh(publication regclass) RETURNS bigint LANGUAGE plpgsql STRICT
SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
    started timestamptz;
    query text;
    path text;
    row_count bigint;
    tally record;
BEGIN
    SELECT * INTO STRICT entry FROM staloc._catalog AS listed WHERE listed.publication = $1;
    -- Refreshes take turns; readers are not held up.
    EXECUTE format('LOCK TABLE %s IN SHARE ROW EXCLUSIVE MODE', entry.history);
    started := clock_timestamp();
    EXECUTE (SELECT 'SELECT ' || string_agg(pg_get_expr(adbin, adrelid), ', ' ORDER BY adnum)
             FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum
             WHERE adrelid = entry.history AND attname IN ('query', 'search_path')) INTO query, path;
    -- From here on the path is the owner's: only qualified names, and no operators.
    PERFORM set_config('search_path', path, true);
    row_count := staloc._fill(entry.stored, query);
    SELECT * INTO tally FROM staloc._take_tally();
    PERFORM staloc._record(entry, started, row_count, tally);
    PERFORM staloc._set_styles(entry.layers, true);
    RETURN row_count;
END $$;

CREATE OR REPLACE FUNCTION staloc._refresh_as_owner(publication regclass) RETURNS bigint
AS 'MODULE_PATHNAME', 'staloc_refresh_for_caller' LANGUAGE c;

CREATE OR REPLACE FUNCTION staloc.refresh(name text) RETURNS bigint LANGUAGE sql
RETURN staloc._refresh_as_owner((staloc._find(name)).publication);

CREATE OR REPLACE FUNCTION staloc._define(history regclass, query text) RETURNS void LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._execute(format(
        'ALTER TABLE %s ALTER query SET DEFAULT %L::pg_catalog.text, ALTER search_path SET DEFAULT %L::pg_catalog.text',
        history, query,
        array_to_string(ARRAY(SELECT quote_ident(schema) FROM unnest(current_schemas(false)) AS schema
                              WHERE schema NOT LIKE 'pg\_temp\_%') || 'pg_temp'::text, ', ')));
END;

CREATE FUNCTION staloc._add_key(stored regclass) RETURNS regclass
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    key text := 'fid';
BEGIN
    IF NOT EXISTS (SELECT FROM staloc._columns(stored) AS col WHERE col.name = key) THEN
        EXECUTE format('ALTER TABLE %s RENAME staloc_fid TO %I', stored, key);
    ELSE
        key := 'staloc_fid';
    END IF;
    EXECUTE format('ALTER TABLE %s ADD PRIMARY KEY (%I)', stored, key);
    RETURN stored;
END $$;

COMMENT ON FUNCTION staloc._add_key IS 'Internal: makes staloc_fid the key, as fid if that name is free.';

CREATE OR REPLACE FUNCTION staloc._create_stored(name text, query text) RETURNS regclass LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._execute(format(E'CREATE TABLE %s AS SELECT 0 AS staloc_fid, * FROM (%s\n) AS result WITH NO DATA',
                                  name, query));
    SELECT staloc._add_key(name::regclass);
END;

CREATE FUNCTION staloc._match_columns(entry staloc._catalog, wanted regclass) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    difference record;
BEGIN
    SELECT coalesce(quote_ident(old.name) || ' ' || old.type_name, 'no column') AS published,
           coalesce(quote_ident(new.name) || ' ' || new.type_name, 'no column') AS given INTO difference
    FROM staloc._columns(entry.stored) AS old FULL JOIN staloc._columns(wanted) AS new USING (place)
    WHERE (old.name, old.type_name) IS DISTINCT FROM (new.name, new.type_name) ORDER BY place LIMIT 1;
    IF FOUND THEN
        RAISE 'the query''s columns differ from those of the publication %', entry.publication
            USING ERRCODE = 'invalid_table_definition', HINT = 'Unpublish it first, or use another name.',
                  DETAIL = format('It has %s where the query has %s.', difference.published, difference.given);
    END IF;
    EXECUTE format('DROP TABLE %s', wanted);
END $$;

COMMENT ON FUNCTION staloc._match_columns IS 'Internal: checks that a scratch table has the stored columns, and drops it.';

CREATE OR REPLACE FUNCTION staloc._replace_query(entry staloc._catalog, scratch text, query text) RETURNS void
LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._define((entry).history, query);
    SELECT staloc._match_columns(entry, staloc._create_stored(scratch, query));
    SELECT staloc._refresh_as_owner((entry).publication);
END;

CREATE FUNCTION staloc._complete(schema text, name text, query text, path text, started timestamptz, stored regclass,
                                 row_count bigint)
RETURNS regclass LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    entry staloc._catalog;
    history text;
    tally record;
BEGIN
    entry.stored := stored;
    SELECT * INTO tally FROM staloc._take_tally();
    PERFORM staloc._type_geometry(entry.stored, col.name, tally.last_function, tally.last_srid)
    FROM staloc._columns(entry.stored) AS col WHERE is_geometry;
    entry.layers := staloc._create_layers(entry.stored, schema, name);
    entry.publication := entry.layers[1];

    history := staloc._free_name(schema, name, 'runs');
    EXECUTE format('CREATE TABLE %s OF staloc.run (publication DEFAULT %L::regclass, stored DEFAULT %L::regclass, '
                   'layers DEFAULT ARRAY[%s])', history, entry.publication, entry.stored,
                   (SELECT string_agg(format('%L::regclass', layer), ', ') FROM unnest(entry.layers) AS layer));
    entry.history := history;
    -- From here on the path is the caller's: only qualified names, and no operators.
    PERFORM set_config('search_path', path, true);
    PERFORM staloc._define(entry.history, query);
    PERFORM staloc._record(entry, started, row_count, tally);
    PERFORM staloc._set_styles(entry.layers, true);
    RETURN entry.publication;
END $$;

COMMENT ON FUNCTION staloc._complete IS 'Internal: gives stored rows their layers and their history.';

CREATE OR REPLACE FUNCTION staloc._create(schema text, name text, query text) RETURNS regclass LANGUAGE sql STRICT
BEGIN ATOMIC
    SELECT staloc._complete(schema, name, query, current_setting('search_path'), started, stored,
                            staloc._fill(stored, query))
    FROM clock_timestamp() AS started,
         staloc._create_stored(staloc._free_name(schema, name, 'stored'), query) AS stored;
END;

CREATE FUNCTION staloc._publish(name text, query text, default_schema text, path text) RETURNS regclass
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    parts text[] := staloc._name_parts(name);
    schema text := coalesce(parts[1], default_schema);
    scratch text := 'pg_temp.staloc_new';
    existing regclass;
    entry staloc._catalog;
BEGIN
    IF schema IS NULL OR schema ~ '^pg_temp(_\d+)?$' THEN
        RAISE 'a publication needs a permanent schema' USING ERRCODE = 'invalid_schema_name',
            HINT = 'Put a schema before its name.';
    ELSIF parts[2]::name::text <> parts[2] THEN
        RAISE 'the name "%" is longer than % bytes', parts[2], current_setting('max_identifier_length')
            USING ERRCODE = 'name_too_long';
    END IF;
    existing := to_regclass(format('%I.%I', schema, parts[2]));
    IF existing IS NULL THEN
        PERFORM set_config('search_path', path, true);
        RETURN staloc._create(schema, parts[2], query);
    END IF;
    SELECT * INTO entry FROM staloc._catalog WHERE publication = existing;
    IF NOT FOUND THEN
        RAISE '% exists and is not a publication', existing USING ERRCODE = 'duplicate_table';
    END IF;
    IF has_schema_privilege(schema, 'CREATE') THEN
        scratch := staloc._free_name(schema, parts[2], 'new');
    END IF;
    PERFORM set_config('search_path', path, true);
    PERFORM staloc._replace_query(entry, scratch, query);
    RETURN existing;
END $$;

COMMENT ON FUNCTION staloc._publish IS 'Internal: makes a publication or replaces its query, on a search path.';

CREATE OR REPLACE FUNCTION staloc.publish(name text, query text) RETURNS regclass LANGUAGE sql
RETURN staloc._publish(name, staloc._only_query(query), current_schema(), current_setting('search_path'));

CREATE FUNCTION staloc._drop(entry staloc._catalog) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- In the order in which a refresh locks them.
    EXECUTE format('LOCK TABLE %s, %s', entry.publication, entry.history);
    EXECUTE format('DROP TABLE %s', entry.history);
    PERFORM staloc._set_styles(entry.layers, false);
    EXECUTE format('DROP VIEW %s', array_to_string(entry.publication || entry.layers, ', '));
    EXECUTE format('DROP TABLE %s', entry.stored);
END $$;

COMMENT ON FUNCTION staloc._drop IS 'Internal: removes a publication.';

CREATE OR REPLACE FUNCTION staloc.unpublish(name text) RETURNS void LANGUAGE sql
RETURN staloc._drop(staloc._find(name));
