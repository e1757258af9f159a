#include "pg/entry/chargers/roads.h"

bool is_lengthless_row(const Network *network, int edge)
{
    int row = network->origins[edge].row;
    return network->row_lengths[row] == 0 && network->first_edge[row + 1] - network->first_edge[row] == 1;
}

static double distance_to_end(const Network *network, int edge, int end, Point from)
{
    const Space *space = network->lines.path.space;
    Place start = place_of(space, from), reached = network_end_place(network, edge, end);
    double distance = space_distance(space, &start, &reached);
    return distance > space_resolution(space, from, distance) ? distance : 0;
}

/* The nearer end of the point's edge if a hop cannot end inside it, else NONE. */
static int end_for_point(const Network *network, bool moves_all, GraphPoint point, Point at)
{
    if (is_lengthless_row(network, point.edge))
        return distance_to_end(network, point.edge, 1, at) < distance_to_end(network, point.edge, 0, at);
    if (!moves_all)
        return NONE;
    return point.offset > network->graph.edges.items[point.edge].length / 2;
}

static void move_to_end(const EdgesSource *edges, Access *access, int end, Point from)
{
    const Network *network = edges->network;
    int edge = access->point.edge;
    double rate = edges->description.access_cost;
    if (isnan(rate))
        rate = edges->roads.rates[network->origins[edge].row];
    access->node = network->graph.edges.items[edge].ends[end];
    access->at = network_end_place(network, edge, end).at;
    access->length = distance_to_end(network, edge, end, from);
    access->cost = rate * access->length;
}

/* The range that a unit of the geometry uses up, over the whole network. */
static double range_per_unit(const RoadMap *roads)
{
    double given = 0, measured = 0;
    for (int row = 0; row < roads->row_count; row++) {
        if (roads->street_of[row] != row)
            continue;
        given += roads->network->row_lengths[row];
        measured += measured_length(&roads->network->lines, row);
    }
    return measured > 0 ? given / measured : 1;
}

/* Per terminal, the first that was given by the same point, or itself. */
static int *shared_places(const Point *locations, const Access *accesses, int count)
{
    int *places = ints_identity(count);
    IdMap keys = id_map_new(count);
    Ints first_with_key = ints_with_room(count);
    for (int terminal = 0; terminal < count; terminal++) {
        poll_at(terminal);
        if (accesses[terminal].is_named)
            continue;
        Point at = locations[terminal];
        int key = id_map_add(&keys, point_key(at));
        if (key == first_with_key.count)
            PUSH(first_with_key, terminal);
        int first = first_with_key.items[key];
        if (locations[first].x == at.x && locations[first].y == at.y)
            places[terminal] = first;
    }
    return places;
}

static const Driveway *driveways_of(const RoadMap *roads, const Point *locations, const Access *accesses,
                                    int count)
{
    const int *places = shared_places(locations, accesses, count);
    double per_unit = range_per_unit(roads);
    Driveway *driveways = NEW(Driveway, count);
    for (int terminal = 0; terminal < count; terminal++) {
        const Access *access = &accesses[terminal];
        driveways[terminal] = (Driveway){.length = access->is_too_far ? INFINITY : per_unit * access->length,
                                         .cost = access->is_too_far ? INFINITY : access->cost,
                                         .place = places[terminal]};
    }
    return driveways;
}

TerminalRoads put_on_roads(Terminals *terminals, bool moves_all)
{
    const EdgesSource *edges = terminals->edges;
    const Point *locations = terminals->locations.items;
    Access *accesses = terminals->accesses.items;
    int count = terminals->accesses.count;
    for (int terminal = 0; terminal < count; terminal++) {
        poll_at(terminal);
        if (accesses[terminal].is_named)
            continue;
        int end = end_for_point(edges->network, moves_all, accesses[terminal].point, locations[terminal]);
        if (end != NONE)
            move_to_end(edges, &accesses[terminal], end, locations[terminal]);
    }
    CutRoads cut = road_map_cut(&edges->roads, accesses, count);
    TerminalRoads placed = {.cut = COPY(&cut.subdivision, 1)};
    placed.roads = (Roads){.graph = &placed.cut->graph,
                           .costs = {cut.costs[0], cut.costs[1]},
                           .is_directed = edges->roads.is_directed};
    if (edges->is_described && edges->network->has_geometry)
        placed.driveways = driveways_of(&edges->roads, locations, accesses, count);
    return placed;
}
