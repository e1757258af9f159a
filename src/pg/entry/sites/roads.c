#include "pg/entry/sites/roads.h"

#include "travel/roads.h"

/* Appends a point on the network for each node, else for each point. Returns where they are. */
static const Point *attach(Network *network, const Located *located, GraphPoints *attached)
{
    const Points *points = &located->geom.points;
    if (!located->node.present && !located->geom.present)
        source_lacks(located->source, network->has_node_ids ? "\"geom\" or \"node\"" : "\"geom\"");
    if (!located->node.present) {
        GraphPoints found = attach_all_points(network, located->source, points->items, points->count);
        APPEND(*attached, found.items, found.count);
        return points->items;
    }
    Points locations = {0};
    for (int row = 0; row < located->count; row++) {
        int node = node_of_row(network, located->source, &located->id, &located->node, row);
        PUSH(*attached, node_point(&network->graph, node));
        if (network->has_geometry)
            PUSH(locations, network_location(network, LAST(*attached)));
        poll_at(row);
    }
    return locations.items;
}

/* Measured lengths carry the rounding of the coordinates, which is far more than their own. */
static double measuring_error(const Space *space, const Point *sites, int count)
{
    double error = 0;
    for (int site = 0; site < count; site++)
        error = MAX(error, space_resolution(space, sites[site], 0));
    return error;
}

Travel *travel_on_network(const Space *space, Network *network, const Located *sites, const Located *demand,
                          SiteInput *input)
{
    GraphPoints attached = {0};
    RESERVE(attached, 1);
    input->site_points = attach(network, sites, &attached);
    input->demand_points = attach(network, demand, &attached);
    Subdivision roads = graph_subdivide(&network->graph, attached.items, attached.count);
    const Graph *graph = COPY(&roads.graph, 1);
    TravelRoads ways = {.from_sites = graph,
                        .from_demand = graph,
                        .site_nodes = roads.nodes,
                        .demand_nodes = roads.nodes + sites->count};
    if (network->is_measured)
        ways.path_error = measuring_error(space, input->site_points, sites->count);
    return travel_on_roads(ways, sites->count, attached.count - sites->count);
}
