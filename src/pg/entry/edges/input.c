#include "pg/entry/edges/input.h"

#include "pg/io/rows.h"

static double positive_radius(const Call *call, double radius)
{
    if (radius == 0)
        fail(FAILURE_INPUT, NULL, "argument \"radius\" is 0, but must be positive");
    frame_check_distance(&call->frame, "radius", radius);
    return radius;
}

Streets *streets_of(const Call *call, const Network *network, const bool *row_is_demand, double radius)
{
    bool *is_demand = NEW(bool, network->graph.edges.count);
    for (int edge = 0; edge < network->graph.edges.count; edge++)
        is_demand[edge] = !row_is_demand || row_is_demand[network->origins[edge].row];
    Streets *streets = streets_new(&network->graph, is_demand, positive_radius(call, radius));
    streets_allow_for(streets, network->length_error);
    return streets;
}

void put_edge_id(Call *call, const EdgesSource *edges, int edge)
{
    put_id(call, edges->ids.ids.items[edges->network->origins[edge].row]);
}
