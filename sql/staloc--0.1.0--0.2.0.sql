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

CREATE FUNCTION staloc.locate_stops(
    routes text, demand text, radius float8, edges text = NULL, existing text = NULL, corridor float8 = 15,
    max_stops integer = NULL, budget float8 = NULL, coverage float8 = NULL, min_spacing float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, route_id bigint, fraction float8, geom geometry, cost float8, covers bigint[],
               weight float8, mean_distance float8, max_distance float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_locate_stops' LANGUAGE c;

COMMENT ON FUNCTION staloc.locate_stops IS
    'Stops on the streets along routes(id, geom [, cost]) that bring demand(id, geom [, weight]) within a walk. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.locate_stops_text(
    routes text, demand text, radius float8, edges text = NULL, existing text = NULL, corridor float8 = 15,
    max_stops integer = NULL, budget float8 = NULL, coverage float8 = NULL, min_spacing float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, route_id text, fraction float8, geom geometry, cost float8, covers text[],
               weight float8, mean_distance float8, max_distance float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_locate_stops' LANGUAGE c;

COMMENT ON FUNCTION staloc.locate_stops_text IS
    'As staloc.locate_stops, with ids of any type, returned as text. '
    'Stops on the streets along routes(id, geom [, cost]) that bring demand(id, geom [, weight]) within a walk. '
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

CREATE FUNCTION staloc.edge_cycle_points(edges text, radius float8, max_length float8 = NULL, snap float8 = 0)
RETURNS TABLE (edge_id bigint, fraction float8, kind text, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_cycle_points' LANGUAGE c;

COMMENT ON FUNCTION staloc.edge_cycle_points IS
    'The points as far from a simple cycle as one of the fewest facilities that cover it can be. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.edge_cycle_points_text(edges text, radius float8, max_length float8 = NULL, snap float8 = 0)
RETURNS TABLE (edge_id text, fraction float8, kind text, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_edge_cycle_points' LANGUAGE c;

COMMENT ON FUNCTION staloc.edge_cycle_points_text IS
    'As staloc.edge_cycle_points, with ids of any type, returned as text. '
    'The points as far from a simple cycle as one of the fewest facilities that cover it can be. '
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

CREATE FUNCTION staloc.place_refuelling_text(
    flows text, sites text, edges text, range float8,
    max_sites integer = NULL, budget float8 = NULL, coverage float8 = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, cost float8, covers text[], weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_place_refuelling' LANGUAGE c;

COMMENT ON FUNCTION staloc.place_refuelling_text IS
    'As staloc.place_refuelling, with ids of any type, returned as text. '
    'The stations that let the most of flows(id, origin, destination [, weight]) drive there and back within range. '
    'Geometry: geom Point.';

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

CREATE FUNCTION staloc.coverage_curve(
    sites text, demand text, radius float8, max_new integer, edges text = NULL, distances text = NULL,
    time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (new_sites integer, chosen bigint[], share float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_coverage_curve' LANGUAGE c;

COMMENT ON FUNCTION staloc.coverage_curve IS
    'The most weight within the radius of 0, 1, ... max_new sites beside the required ones, each with its own bound.';

CREATE FUNCTION staloc.coverage_curve_text(
    sites text, demand text, radius float8, max_new integer, edges text = NULL, distances text = NULL,
    time_limit float8 = NULL, gap float8 = 0, seed integer = 0)
RETURNS TABLE (new_sites integer, chosen text[], share float8, status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_coverage_curve' LANGUAGE c;

COMMENT ON FUNCTION staloc.coverage_curve_text IS
    'As staloc.coverage_curve, with ids of any type, returned as text. '
    'The most weight within the radius of 0, 1, ... max_new sites beside the required ones, each with its own bound.';

CREATE FUNCTION staloc.catchments(sites text, edges text, radius float8 = NULL)
RETURNS TABLE (site_id bigint, edge_id bigint, from_fraction float8, to_fraction float8, from_distance float8,
               to_distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_catchments' LANGUAGE c;

COMMENT ON FUNCTION staloc.catchments IS
    'Each stretch of street with its nearest site, as far as the radius. '
    'Geometry: geom LineString.';

CREATE FUNCTION staloc.catchments_text(sites text, edges text, radius float8 = NULL)
RETURNS TABLE (site_id text, edge_id text, from_fraction float8, to_fraction float8, from_distance float8,
               to_distance float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_catchments' LANGUAGE c;

COMMENT ON FUNCTION staloc.catchments_text IS
    'As staloc.catchments, with ids of any type, returned as text. '
    'Each stretch of street with its nearest site, as far as the radius. '
    'Geometry: geom LineString.';

CREATE FUNCTION staloc.spread_demand(areas text, spacing float8)
RETURNS TABLE (id bigint, area_id bigint, weight float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_spread_demand' LANGUAGE c;

COMMENT ON FUNCTION staloc.spread_demand IS
    'Points on a grid, at least one inside each polygon, whose weights follow area and sum to the polygon''s. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.spread_demand_text(areas text, spacing float8)
RETURNS TABLE (id bigint, area_id text, weight float8, geom geometry)
AS 'MODULE_PATHNAME', 'staloc_spread_demand' LANGUAGE c;

COMMENT ON FUNCTION staloc.spread_demand_text IS
    'As staloc.spread_demand, with ids of any type, returned as text. '
    'Points on a grid, at least one inside each polygon, whose weights follow area and sum to the polygon''s. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.market_share(
    sites text, demand text, max_new integer = NULL, budget float8 = NULL, target float8 = NULL,
    decay text = 'power', beta float8 = 2, radius float8 = NULL, edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id bigint, geom geometry, is_new boolean, cost float8, weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_market_share' LANGUAGE c;

COMMENT ON FUNCTION staloc.market_share IS
    'The sites that capture the most demand from competitors under Huff or logit choice, or a target share at least cost. '
    'Geometry: geom Point.';

CREATE FUNCTION staloc.market_share_text(
    sites text, demand text, max_new integer = NULL, budget float8 = NULL, target float8 = NULL,
    decay text = 'power', beta float8 = 2, radius float8 = NULL, edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, is_new boolean, cost float8, weight float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_market_share' LANGUAGE c;

COMMENT ON FUNCTION staloc.market_share_text IS
    'As staloc.market_share, with ids of any type, returned as text. '
    'The sites that capture the most demand from competitors under Huff or logit choice, or a target share at least cost. '
    'Geometry: geom Point.';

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

CREATE FUNCTION staloc.p_dispersion_text(
    sites text, p integer, edges text = NULL, distances text = NULL,
    method text = 'auto', time_limit float8 = NULL, gap float8 = 0, seed integer = 0,
    on_unreachable text = 'warn')
RETURNS TABLE (seq integer, id text, geom geometry, nearest_distance float8,
               status text, objective float8, bound float8)
AS 'MODULE_PATHNAME', 'staloc_p_dispersion' LANGUAGE c;

COMMENT ON FUNCTION staloc.p_dispersion_text IS
    'As staloc.p_dispersion, with ids of any type, returned as text. '
    'The p sites with the greatest least distance between two of them. '
    'Geometry: geom Point.';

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

CREATE TYPE staloc._legend_entry AS (label text, filter text, colour text, size float8, marker text);

COMMENT ON TYPE staloc._legend_entry IS
    'Internal: a rule of a style. The filter is a QGIS expression, as is a colour that does not start with #. '
    'The size is in millimetres.';

CREATE FUNCTION staloc._symbol_type(shape text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN shape LIKE '%Point%' THEN 'marker' WHEN shape LIKE '%LineString%' THEN 'line'
            WHEN shape LIKE '%Polygon%' THEN 'fill' END;

COMMENT ON FUNCTION staloc._symbol_type IS 'Internal: the kind of QGIS symbol that draws a geometry type.';

CREATE FUNCTION staloc._xml_text(value text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN replace(replace(replace(regexp_replace(value, '[[:cntrl:]]', ' ', 'g'), '&', '&amp;'), '<', '&lt;'),
               '"', '&quot;');

COMMENT ON FUNCTION staloc._xml_text IS 'Internal: text for an XML attribute, also on a server without libxml.';

CREATE FUNCTION staloc._symbol(symbol_type text, entry staloc._legend_entry, place bigint, level bigint) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    outlined_from CONSTANT float8 := 2; -- on smaller markers, an outline would hide the colour
    opaque_from CONSTANT float8 := 0.3; -- thinner lines come in fans, which must not hide the map
    is_computed boolean := entry.colour NOT LIKE '#%';
    colour text := CASE WHEN is_computed THEN '#999999' ELSE entry.colour END;
    options text[];
    computed text;
BEGIN
    options := CASE symbol_type
        WHEN 'marker' THEN ARRAY['name', coalesce(entry.marker, 'circle'), 'size', entry.size::text, 'color', colour,
                                 'outline_color', '#1a1a1a', 'outline_width', '0.35',
                                 'outline_style', CASE WHEN entry.size < outlined_from THEN 'no' ELSE 'solid' END]
        WHEN 'line' THEN ARRAY['line_color', colour, 'line_width', entry.size::text, 'capstyle', 'flat',
                               'joinstyle', 'round']
        ELSE ARRAY['color', colour, 'outline_color', '#666666', 'outline_width', '0.1'] END;
    IF is_computed THEN
        computed := format(
            '<data_defined_properties><Option type="Map"><Option name="type" type="QString" value="collection"/>'
            '<Option name="properties" type="Map"><Option name="%s" type="Map">'
            '<Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/>'
            '<Option name="expression" type="QString" value="%s"/></Option></Option></Option></data_defined_properties>',
            CASE symbol_type WHEN 'line' THEN 'outlineColor' ELSE 'fillColor' END, staloc._xml_text(entry.colour));
    END IF;
    RETURN format('<symbol name="%s" type="%s" alpha="%s"><layer class="Simple%s" pass="%s"><Option type="Map">%s'
                  '</Option>%s</layer></symbol>',
                  place, symbol_type, CASE WHEN symbol_type = 'fill' OR entry.size < opaque_from THEN 0.7 ELSE 1 END,
                  initcap(symbol_type COLLATE "C"), level,
                  (SELECT string_agg(format('<Option type="QString" name="%s" value="%s"/>', key, value), '')
                   FROM json_each_text(json_object(options))), computed);
END $$;

COMMENT ON FUNCTION staloc._symbol IS 'Internal: the symbol of a rule in QML.';

CREATE FUNCTION staloc._qml(symbol_type text, legend staloc._legend_entry[]) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT format('<qgis styleCategories="Symbology"><renderer-v2 type="RuleRenderer"><rules key="root">%s</rules>'
                  '<symbols>%s</symbols></renderer-v2></qgis>',
                  string_agg(format('<rule key="%1$s" symbol="%1$s" label="%2$s" filter="%3$s"/>', place,
                                    staloc._xml_text((legend[place]).label), staloc._xml_text((legend[place]).filter)),
                             '' ORDER BY place),
                  string_agg(staloc._symbol(symbol_type, legend[place], place, cardinality(legend) - place), ''
                             ORDER BY place))
    FROM generate_subscripts(legend, 1) AS place;
END;

COMMENT ON FUNCTION staloc._qml IS 'Internal: a QGIS style with these rules.';

CREATE OR REPLACE FUNCTION staloc._style(shape text) RETURNS text LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT staloc._qml(symbol_type, ARRAY[(NULL, NULL, colour, size, NULL)::staloc._legend_entry])
    FROM (VALUES ('marker', '#ffb000', 3.2), ('line', '#2166ac', 0.5), ('fill', '#ffb000', 0))
         AS plain (symbol_type, colour, size)
    WHERE symbol_type = staloc._symbol_type(shape);
END;

COMMENT ON FUNCTION staloc._style IS 'Internal: the QGIS style for a geometry type, when the columns suggest none.';

CREATE FUNCTION staloc._classes(layer regclass, measure text, unit text) RETURNS staloc._legend_entry[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    colours CONSTANT text[] := '{#8fd694, #35b8b0, #1d86c0, #2a4b9f, #2b0a57}';
    field CONSTANT text := '"' || measure || '"';
    usual numeric;
    step numeric;
    class_count integer;
    low numeric;
    high numeric;
    entry staloc._legend_entry := ROW(NULL, NULL, NULL, 1.5, NULL);
    legend staloc._legend_entry[];
BEGIN
    EXECUTE format('SELECT percentile_disc(0.95) WITHIN GROUP (ORDER BY %1$I) FROM %2$s '
                   'WHERE %1$I::float8 BETWEEN 1e-9 AND 1e15', measure, layer) INTO usual;
    usual := coalesce(usual, 1);
    SELECT min(trim_scale(candidate)) INTO step
    FROM unnest('{1, 2, 3, 5, 6, 10, 20}'::numeric[]) AS digit,
         LATERAL (SELECT digit * 10.0 ^ (floor(log(usual)) - 1)) AS steps (candidate)
    WHERE candidate * cardinality(colours) >= usual;
    class_count := ceil(usual / step);
    FOR i IN 1..class_count LOOP
        low := trim_scale((i - 1) * step);
        high := trim_scale(i * step);
        IF i = 1 THEN
            entry.label := concat_ws(' ', 'Up to', high, unit);
            entry.filter := format('%s <= %s', field, high);
        ELSIF i < class_count THEN
            entry.label := concat_ws(' ', low, 'to', high, unit);
            entry.filter := format('%1$s > %2$s AND %1$s <= %3$s', field, low, high);
        ELSE
            entry.label := concat_ws(' ', 'Over', low, unit);
            entry.filter := format('%s > %s', field, low);
        END IF;
        entry.colour := colours[1 + round((i - 1.0) / (class_count - 1) * (cardinality(colours) - 1))];
        legend := legend || entry;
    END LOOP;
    RETURN legend;
END $$;

COMMENT ON FUNCTION staloc._classes IS 'Internal: rules that colour a layer from light to dark by a number.';

CREATE FUNCTION staloc._groups(layer regclass, key text, noun text, size float8, may_name boolean)
RETURNS staloc._legend_entry[] LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    colours CONSTANT text[] := '{#1f78b4, #33a02c, #8e44ad, #b15928, #17becf, #e377c2, #a6a800, #08306b, #00695c,
                                 #9e9ac8, #525252, #8e0152}';
    derived CONSTANT text := format('color_hsv(rand(45, 320, "%1$s"), 75, rand(50, 90, concat(''v'', "%1$s")))', key);
    ids text[];
BEGIN
    IF may_name THEN
        EXECUTE format('SELECT array_agg(id ORDER BY length(id), id) '
                       'FROM (SELECT DISTINCT %1$I::text FROM %2$s WHERE %1$I::text IS NOT NULL LIMIT %3$s) AS ids (id)',
                       key, layer, cardinality(colours) + 1) INTO ids;
    END IF;
    IF ids IS NULL OR cardinality(ids) > cardinality(colours) THEN
        RETURN ARRAY[('A colour per ' || lower(noun), 'ELSE', derived, size, NULL)::staloc._legend_entry];
    END IF;
    RETURN ARRAY(SELECT (CASE WHEN id ~ '^[0-9]+$' THEN noun || ' ' || id ELSE id END,
                         format('"%s" = ''%s''', key, replace(replace(id, chr(92), repeat(chr(92), 2)), '''', '''''')),
                         colours[place], size, NULL)::staloc._legend_entry
                 FROM unnest(ids) WITH ORDINALITY AS listed (id, place) ORDER BY place)
           || ('Other', 'ELSE', derived, size, NULL)::staloc._legend_entry;
END $$;

COMMENT ON FUNCTION staloc._groups IS 'Internal: rules that give each value of a column its own colour.';

CREATE FUNCTION staloc._layer_kind(layer regclass, symbol_type text) RETURNS text LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT kind
    FROM (VALUES (1, 'demand', 'marker fill', '{site_id, distance number}'::text[]),
                 (2, 'new and existing', 'marker fill', '{is_new boolean}'),
                 (3, 'hubs', 'marker', '{is_airport boolean}'),
                 (4, 'visits', 'marker', '{site_id, stop_id}'),
                 (5, 'spread demand', 'marker', '{area_id, weight number}'),
                 (6, 'chosen', 'marker', '{status}'),
                 (7, 'candidates', 'marker', '{fraction, kind}'),
                 (8, 'candidates', 'marker', '{fraction, id, track_id}'),
                 (9, 'coverage', 'line', '{covered boolean}'),
                 (10, 'faults', 'line', '{kind, note}'),
                 (11, 'trips', 'line', '{trip_id}'),
                 (12, 'networks', 'line', '{component}'),
                 (13, 'catchments', 'line', '{site_id, edge_id}'),
                 (14, 'ways', 'line fill', '{site_id}'),
                 (15, 'links', 'line', '{id, covers}')) AS kinds (place, kind, symbol_types, needed)
    WHERE strpos(symbol_types, symbol_type) > 0 AND needed <@ ARRAY(
        SELECT unnest(ARRAY[name::text, name || ' ' || regexp_replace(
            type_name, '^(smallint|integer|bigint|real|double precision|numeric(\(.*\))?)$', 'number')]) COLLATE "default"
        FROM staloc._columns(layer))
    ORDER BY place LIMIT 1;
END;

COMMENT ON FUNCTION staloc._layer_kind IS 'Internal: what a layer shows, to judge by its columns.';

CREATE FUNCTION staloc._fixed_legend(layer_kind text) RETURNS staloc._legend_entry[] LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT array_agg((label, filter, colour, size, marker)::staloc._legend_entry ORDER BY place)
    FROM (VALUES ('demand', 1, 'Unserved', '"site_id" IS NULL', '#e31a1c', 1.8, 'diamond'),
                 ('new and existing', 1, 'New', '"is_new"', '#ffb000', 3.8, 'circle'),
                 ('new and existing', 2, 'Existing', 'ELSE', '#ffffff', 3.2, 'square'),
                 ('hubs', 1, 'Hub', '"is_airport"', '#ffb000', 3.8, 'circle'),
                 ('hubs', 2, 'Linked place', 'ELSE', '#404040', 1.5, 'circle'),
                 ('visits', 1, 'Charger', '"site_id" IS NOT NULL', '#ffb000', 3.8, 'circle'),
                 ('visits', 2, 'Stop', 'ELSE', '#ffffff', 3.2, 'square'),
                 ('candidates', 1, 'Candidate', NULL, '#2166ac', 1.5, 'circle'),
                 ('coverage', 1, 'Not covered', 'NOT "covered"', '#e31a1c', 0.7, NULL),
                 ('coverage', 2, 'Covered', 'ELSE', '#1d86c0', 0.45, NULL),
                 ('faults', 1, 'Just misses a line', $$"kind" = 'near_miss'$$, '#e31a1c', 1.1, NULL),
                 ('faults', 2, 'One-way trap', $$"kind" = 'one_way_trap'$$, '#8e44ad', 1.1, NULL),
                 ('faults', 3, 'Cut off from the network', $$"kind" = 'scrap'$$, '#ff8c00', 0.9, NULL),
                 ('faults', 4, 'Drawn twice (harmless)', $$"kind" = 'twin'$$, '#1d86c0', 0.3, NULL))
         AS entries (kind, place, label, filter, colour, size, marker)
    WHERE kind = layer_kind;
END;

COMMENT ON FUNCTION staloc._fixed_legend IS 'Internal: the rules of a kind of layer that do not depend on its rows.';

CREATE FUNCTION staloc._layer_style(layer regclass, shape text, unit text, may_name boolean) RETURNS text
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT CASE WHEN legend IS NULL THEN staloc._style(shape) ELSE staloc._qml(symbol_type, legend) END
    FROM staloc._symbol_type(shape) AS symbol_type, staloc._layer_kind(layer, symbol_type) AS kind,
         array_cat(staloc._fixed_legend(kind), CASE kind
             WHEN 'demand' THEN staloc._classes(layer, 'distance', unit)
             WHEN 'spread demand' THEN staloc._classes(layer, 'weight', NULL)
             WHEN 'trips' THEN staloc._groups(layer, 'trip_id', 'Trip', 0.8, may_name)
             WHEN 'networks' THEN staloc._groups(layer, 'component', 'Network', 0.6, may_name)
             WHEN 'catchments' THEN staloc._groups(layer, 'site_id', 'Site', 0.6, may_name)
             WHEN 'ways' THEN staloc._groups(layer, 'site_id', 'Site', 0.25, may_name)
             WHEN 'links' THEN staloc._groups(layer, 'id', 'Site', 0.2, may_name) END) AS legend;
END;

COMMENT ON FUNCTION staloc._layer_style IS 'Internal: the QGIS style of a layer, which may name its sites or not.';

CREATE FUNCTION staloc.qgis_style(layer regclass, geometry_column text = NULL, unit text = NULL) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    shown record;
    shape text;
BEGIN
    IF layer IS NULL THEN
        RAISE 'layer must not be NULL' USING ERRCODE = 'null_value_not_allowed';
    END IF;
    SELECT * INTO shown FROM staloc._columns(layer) AS col
    WHERE is_geometry AND col.name = coalesce(geometry_column, col.name) ORDER BY col.name <> 'geom', place LIMIT 1;
    IF NOT FOUND THEN
        RAISE 'layer % has no %', layer, coalesce('geometry_column "' || geometry_column || '"', 'geometry')
            USING ERRCODE = 'undefined_column';
    END IF;
    shape := shown.shape;
    IF staloc._symbol_type(shape) IS NULL THEN
        EXECUTE format('SELECT %1$s.st_geometrytype(%2$I::%1$s.geometry) FROM %3$s WHERE %2$I IS NOT NULL LIMIT 1',
                       staloc._postgis(), shown.name, layer) INTO shape;
    END IF;
    RETURN staloc._layer_style(layer, coalesce(shape, staloc._expected_shape(shown.name, NULL)), unit, true);
END $$;

COMMENT ON FUNCTION staloc.qgis_style IS
    'The QGIS style, as QML, for a table or view that holds a result. The legend puts the unit after distances.';

CREATE FUNCTION staloc._write_plain_table(target regclass, statement text) RETURNS void
AS 'MODULE_PATHNAME', 'staloc_write_plain_table' LANGUAGE c STRICT;

COMMENT ON FUNCTION staloc._write_plain_table IS 'Internal: runs a statement on a table, unless that has code attached.';

CREATE FUNCTION staloc._has_other_readers(styles regclass, layer regclass) RETURNS boolean LANGUAGE sql STABLE
RETURN EXISTS (
    SELECT FROM pg_catalog.pg_roles AS role, pg_catalog.pg_class AS class
    WHERE class.oid = styles AND NOT has_table_privilege(role.oid, layer, 'SELECT')
      AND (has_any_column_privilege(role.oid, styles, 'SELECT') OR pg_has_role(role.oid, relowner, 'USAGE')));

COMMENT ON FUNCTION staloc._has_other_readers IS 'Internal: whether some role may read the styles but not the layer.';

CREATE FUNCTION staloc._set_styles_in(styles regclass, layers regclass[], wanted boolean) RETURNS void
LANGUAGE plpgsql STRICT SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    layer record;
    of_layer text;
    style text;
BEGIN
    FOR layer IN SELECT class.oid, nspname, relname, col.name, shape
                 FROM pg_class AS class JOIN pg_namespace AS schema ON schema.oid = relnamespace,
                      staloc._columns(class.oid) AS col
                 WHERE class.oid = ANY (layers) AND staloc._symbol_type(shape) IS NOT NULL LOOP
        of_layer := format('f_table_catalog = current_database() AND f_table_schema = %L AND f_table_name = %L',
                           layer.nspname, layer.relname);
        IF NOT wanted THEN
            PERFORM staloc._write_plain_table(styles, format(
                'DELETE FROM ONLY %s WHERE %s AND stylename = ''staloc''', styles, of_layer));
            CONTINUE;
        END IF;
        style := staloc._layer_style(layer.oid, layer.shape, NULL, NOT staloc._has_other_readers(styles, layer.oid));
        PERFORM staloc._write_plain_table(styles, format(
            'INSERT INTO %1$s (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, stylename, styleqml, '
            'useasdefault) SELECT current_database(), %2$L, %3$L, %4$L, ''staloc'', %5$L, true '
            'WHERE NOT EXISTS (SELECT FROM ONLY %1$s WHERE %6$s)',
            styles, layer.nspname, layer.relname, layer.name, style, of_layer));
        IF has_table_privilege(styles, 'UPDATE') THEN
            PERFORM staloc._write_plain_table(styles, format(
                'UPDATE ONLY %1$s SET styleqml = %2$L WHERE %3$s AND stylename = ''staloc'' '
                'AND starts_with(styleqml::text, ''<qgis styleCategories="Symbology"><renderer'') '
                'AND styleqml::text <> %2$L::text', styles, style, of_layer));
        END IF;
    END LOOP;
EXCEPTION WHEN syntax_error_or_access_rule_violation OR data_exception OR integrity_constraint_violation THEN
    RAISE NOTICE 'the QGIS styles were left as they are: %', SQLERRM;
END $$;

COMMENT ON FUNCTION staloc._set_styles_in IS 'Internal: adds, renews or removes default styles in one table.';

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

CREATE FUNCTION staloc.create_layer_styles(schema text = 'public') RETURNS regclass
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    namespace regnamespace := (SELECT oid FROM pg_namespace WHERE nspname = coalesce(schema, 'public'));
    styles text := namespace || '.layer_styles';
BEGIN
    IF namespace IS NULL OR namespace::text ~ '^pg_' THEN
        RAISE 'there is no schema "%" for layer_styles', coalesce(schema, 'public')
            USING ERRCODE = 'invalid_schema_name', HINT = 'Name a permanent schema on the search path, without quotes.';
    ELSIF to_regclass(styles) IS NOT NULL THEN
        RAISE NOTICE '% exists already', styles;
    ELSIF NOT has_schema_privilege(namespace, 'CREATE') THEN
        RAISE 'permission denied to create %', styles USING ERRCODE = 'insufficient_privilege',
            HINT = 'Ask the owner of the schema to call this, or name a schema of your own on the search path.';
    ELSE
        EXECUTE format(
            'CREATE TABLE %s (id serial PRIMARY KEY, f_table_catalog varchar, f_table_schema varchar, '
            'f_table_name varchar, f_geometry_column varchar, stylename text, styleqml xml, stylesld xml, '
            'useasdefault boolean, description text, owner varchar(63) DEFAULT CURRENT_USER, ui xml, '
            'update_time timestamp DEFAULT CURRENT_TIMESTAMP, type varchar)', styles);
    END IF;
    PERFORM staloc._set_styles_in(styles::regclass, entry.layers, true)
    FROM staloc._catalog AS entry JOIN pg_class AS class ON class.oid = entry.publication
    WHERE pg_get_userbyid(relowner) = current_user AND has_schema_privilege(relnamespace, 'USAGE');
    RETURN styles::regclass;
END $$;

COMMENT ON FUNCTION staloc.create_layer_styles IS
    'Creates QGIS''s table layer_styles if the schema has none, and styles the current role''s publications in it.';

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
