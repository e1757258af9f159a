#include "pg/entry/edges/input.h"

#include "pg/io/rows.h"

static double positive_radius(const Call *call, double radius)
{
    if (radius == 0)
        fail(FAILURE_INPUT, NULL, "argument \"radius\" is 0, but must be positive");
    frame_check_distance(&call->frame, "radius", radius);
    return radius;
}

EdgesSource read_streets(Call *call, Column *demand)
{
    EdgesSource edges = read_edges_for(call, EDGES_FOR_COVER, demand);
    const Network *network = edges.network;
    Ints rows = {0};
    for (int edge = 0; edge < network->graph.edges.count; edge++) {
        int row = network->origins[edge].row;
        if (is_left_out(&edges, edge) && (rows.count == 0 || LAST(rows) != row))
            PUSH(rows, row);
    }
    if (rows.count == 0)
        return edges;
    detail_set("scrap_rows", rows.count);
    Description with_scraps = edges.description;
    with_scraps.min_part = 0;
    host_notice(
        psprintf("edges: %d %s left out as scraps that are cut off from the main network, starting with %s",
                 rows.count, rows.count == 1 ? "row is" : "rows are", row_name(&edges.ids, rows.items[0])),
        psprintf("staloc.network_report shows them. To keep them, use edges => %s.",
                 description_call(&with_scraps)));
    return edges;
}

Standing attach_facilities(EdgesSource *edges, const char *source, const Points *points, double radius)
{
    Standing standing = {0};
    if (edges->network->has_geometry && edges->network->graph.edges.count == 0)
        return standing;
    AttachedSource attached = {.source = source,
                               .accesses = attach_to_roads(edges, source, points->items, points->count),
                               .count = points->count};
    warn_of_attaching(edges, &attached, 1, radius);
    warn_of_far_points(&attached, "facilities");
    for (int i = 0; i < attached.count; i++) {
        if (attached.accesses[i].is_too_far)
            continue;
        PUSH(standing.points, attached.accesses[i].point);
        if (edges->is_described)
            PUSH(standing.access_costs, attached.accesses[i].cost);
    }
    return standing;
}

/* A street is demand if either of its twin rows is. */
static bool *demand_of_edges(const EdgesSource *edges, const bool *row_is_demand)
{
    const RoadMap *roads = &edges->roads;
    bool *street_is_demand = NEW(bool, roads->row_count);
    for (int row = 0; row < roads->row_count; row++)
        if (roads->street_of[row] != NONE && (!row_is_demand || row_is_demand[row]))
            street_is_demand[roads->street_of[row]] = true;
    bool *is_demand = NEW(bool, roads->network->graph.edges.count);
    for (int edge = 0; edge < roads->network->graph.edges.count; edge++)
        is_demand[edge] = street_is_demand[roads->network->origins[edge].row] && !is_left_out(edges, edge);
    return is_demand;
}

Streets *streets_of(const Call *call, const EdgesSource *edges, const bool *row_is_demand, double radius)
{
    Streets *streets = streets_new(&edges->network->graph, demand_of_edges(edges, row_is_demand),
                                   positive_radius(call, radius));
    streets_allow_for(streets, edges->network->length_error);
    return streets;
}

const double *setbacks_of(const Standing *standing, const Streets *streets, double radius)
{
    if (standing->access_costs.count == 0)
        return NULL;
    double *setbacks = NEW(double, standing->access_costs.count);
    for (int i = 0; i < standing->access_costs.count; i++)
        setbacks[i] = MAX(standing->access_costs.items[i] - (radius - streets->radius), 0);
    return setbacks;
}

void put_edge_id(Call *call, const EdgesSource *edges, int edge)
{
    put_id(call, edges->ids.ids.items[edges->network->origins[edge].row]);
}
