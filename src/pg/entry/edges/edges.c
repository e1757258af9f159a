/* SQL entry points: covering edges. */
#include "pg/entry/edges/input.h"
#include "pg/entry/entry.h"
#include "pg/io/aggregate.h"
#include "pg/io/rows.h"

#include "edges/edges.h"
#include "edges/paper/special_points.h"

#define DEMAND_COLUMN                                                                                        \
    ((Column){.name = "demand", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING, .default_truth = true})

static void put_position(Call *call, const EdgesSource *edges, GraphPoint point)
{
    put_edge_id(call, edges, point.edge);
    put_number(call, network_fraction_on_part(edges->network, point));
}

static void put_location(Call *call, const Network *network, GraphPoint point)
{
    if (network->has_geometry)
        put_point(call, network_location(network, point));
    else
        put_null(call);
}

SQL_SOLVER(cover_edges)
{
    static const char *const placements[] = {"anywhere", "nodes", NULL};
    EdgeMethod method = argument_method(call, EDGE_METHODS);
    EdgeProblem problem = {.at_nodes_only = argument_choice(call, "placement", placements)};
    double radius = argument_number(call, "radius", 0);
    Column demand = DEMAND_COLUMN;
    Column existing = {.name = "geom", .kind = COLUMN_POINTS};
    EdgesSource edges = read_streets(call, &demand);
    Network *network = edges.network;
    if (argument_given(call, "existing"))
        READ_SOURCE(call, "existing", &LABEL_COLUMN, &existing);
    Standing standing = attach_facilities(&edges, "existing", &existing.points, radius);
    problem.streets = streets_of(call, &edges, demand.truths.items, radius);
    problem.existing = standing.points;
    problem.setbacks = setbacks_of(&standing, problem.streets, radius);

    Segments unreachable = unreachable_stretches(&problem);
    Ints rows = {0};
    for (int i = 0; i < unreachable.count; i++)
        PUSH(rows, network->origins[unreachable.items[i].edge].row);
    call_unreachable(call, "edges, in part,", edges.ids.ids.items, &rows);

    Outcome outcome;
    GraphPoints facilities = cover_edges(&problem, method, &outcome);
    call_solved(call, outcome);
    for (int i = 0; i < facilities.count; i++) {
        put_position(call, &edges, facilities.items[i]);
        put_id_at(call, network->node_ids.ids.items,
                  network->has_node_ids ? node_at(&network->graph, facilities.items[i]) : NONE);
        put_location(call, network, facilities.items[i]);
    }
}

static void put_candidates(Call *call, const EdgesSource *edges, const char *kind, GraphPoints points)
{
    for (int i = 0; i < points.count; i++) {
        if (is_left_out(edges, points.items[i].edge))
            continue;
        put_position(call, edges, points.items[i]);
        put_text(call, kind);
        put_location(call, edges->network, points.items[i]);
    }
}

SQL_FUNCTION(edge_cover_candidates)
{
    double radius = argument_number(call, "radius", 0);
    Column demand = DEMAND_COLUMN;
    EdgesSource edges = read_streets(call, &demand);
    const Streets *streets = streets_of(call, &edges, demand.truths.items, radius);
    put_candidates(call, &edges, "node", node_points(&streets->graph));
    put_candidates(call, &edges, "intersection", intersection_points(streets));
    put_candidates(call, &edges, "exact_cover", exact_cover_points(streets));
}

SQL_FUNCTION(edge_cycle_points)
{
    double radius = argument_number(call, "radius", 0);
    double longest = argument_number_or(call, "max_length", 0, INFINITY);
    EdgesSource edges = read_streets(call, NULL);
    put_candidates(call, &edges, "cycle", cycle_points(streets_of(call, &edges, NULL, radius), longest));
}

DEFINE_ENTRY(cover_edges_final, "cover_edges")
{
    Column geom = {.name = "geom", .kind = COLUMN_LINES};
    Column radii = {.name = "radius", .kind = COLUMN_NUMBER, .default_number = 1};
    int count = READ_AGGREGATE(call, "cover_edges_agg", &geom, &radii);
    RoadMap roads = roads_of_lines(call, &geom.lines, count);
    EdgesSource edges = {.network = roads.network, .roads = roads};
    EdgeProblem problem = {.streets = streets_of(call, &edges, NULL, aggregate_constant(&radii))};
    Outcome outcome;
    call->method = EDGE_METHODS[EDGES_AUTO];
    GraphPoints facilities = cover_edges(&problem, EDGES_AUTO, &outcome);
    call_solved(call, outcome);
    Point *sites = NEW(Point, facilities.count);
    for (int i = 0; i < facilities.count; i++)
        sites[i] = network_location(edges.network, facilities.items[i]);
    put_multipoint(call, sites, facilities.count);
    put_links(call, NULL, 0);
}
