#include "edges/streets.h"

#include "graph/paths.h"

/* Splitting makes an edge per radius, and their number must stay well within an int. */
enum { MOST_RADII = 100000000 };

Streets *streets_new(const Graph *graph, const bool *is_demand, double radius)
{
    Streets *streets = NEW(Streets, 1);
    double total = 0;
    *streets = (Streets){.graph = *graph};
    for (int edge = 0; edge < graph->edges.count; edge++) {
        PUSH(streets->is_demand, is_demand[edge]);
        total += graph->edges.items[edge].length;
    }
    if (total > MOST_RADII * radius)
        fail(FAILURE_LIMIT, "Check that the radius is in the unit of the lengths.",
             "the network is %g long, which is above the limit of %d times the radius", total, MOST_RADII);
    /* No radius reaches further than all edges together, and a larger one would swamp their lengths. */
    streets->radius = total > 0 && radius > 4 * total ? ceil(4 * total) : radius;
    streets->tolerance = GAP_TOLERANCE * streets->radius + OFFSET_ERROR * total;
    return streets;
}

/* The strictest tests use a quarter of the tolerance. */
void streets_allow_for(Streets *streets, double error)
{
    streets->tolerance += MIN(4 * error, WIDEST_COORDINATE_GAP * streets->radius);
}

Balls streets_balls(const Streets *streets)
{
    return balls_new(&streets->graph, streets->radius + streets->tolerance);
}

Streets *streets_derive(const Streets *parent)
{
    Streets *streets = NEW(Streets, 1);
    *streets = (Streets){.graph = {.node_count = parent->graph.node_count},
                         .radius = parent->radius,
                         .tolerance = parent->tolerance,
                         .parent = parent};
    PUSH(streets->first_segment, 0);
    return streets;
}

/* Returns the new segments' length, by Kahan's sum, as a plain one drifts along many equal edges. */
static double close_segments(Streets *streets)
{
    double length = 0, excess = 0;
    for (int i = LAST(streets->first_segment); i < streets->segments.count; i++) {
        PUSH(streets->segment_starts, length);
        double term = fabs(streets->segments.items[i].to - streets->segments.items[i].from) - excess;
        double sum = length + term;
        excess = (sum - length) - term;
        length = sum;
    }
    PUSH(streets->first_segment, streets->segments.count);
    return length;
}

static void add_edge(Streets *streets, Edge edge, bool is_demand)
{
    poll_at(streets->graph.edges.count);
    PUSH(streets->graph.edges, edge);
    PUSH(streets->is_demand, is_demand);
}

void streets_close_edge(Streets *streets, int from, int to, double length, bool is_demand)
{
    close_segments(streets);
    add_edge(streets, (Edge){.ends = {from, to}, .length = length}, is_demand);
}

void streets_close_chain(Streets *streets, int from, int to, bool is_demand)
{
    add_edge(streets, (Edge){.ends = {from, to}, .length = close_segments(streets)}, is_demand);
}

static GraphPoint lift_once(const Streets *streets, GraphPoint point)
{
    const Segment *segments = streets->segments.items;
    int first = streets->first_segment.items[point.edge];
    int last = streets->first_segment.items[point.edge + 1] - 1;
    if (point.offset >= streets->graph.edges.items[point.edge].length)
        return (GraphPoint){segments[last].edge, segments[last].to};
    while (first < last) {
        int middle = first + (last - first) / 2;
        if (streets->segment_starts.items[middle + 1] < point.offset)
            first = middle + 1;
        else
            last = middle;
    }
    Segment segment = segments[first];
    double along = point.offset - streets->segment_starts.items[first];
    if (segment.from < segment.to)
        return (GraphPoint){segment.edge, MIN(segment.from + along, segment.to)};
    return (GraphPoint){segment.edge, MAX(segment.from - along, segment.to)};
}

void streets_lift(const Streets *streets, const Streets *ancestor, GraphPoints *points)
{
    for (; streets != ancestor; streets = streets->parent)
        for (int i = 0; i < points->count; i++) {
            points->items[i] = lift_once(streets, points->items[i]);
            host_poll();
        }
}

/* Adds what lies between the end of one reach and the start of the next, if that is a gap on the edge. */
static void add_gap(const Streets *streets, int edge, double from, double to, Segments *gaps)
{
    double length = streets->graph.edges.items[edge].length, tolerance = streets->tolerance;
    if (to - from > tolerance && to > tolerance / 2 && from < length - tolerance / 2)
        PUSH(*gaps, (Segment){edge, clamp(from, 0, length), clamp(to, 0, length)});
}

static Paths paths_set_back(const Streets *streets, const GraphPoints *facilities, const double *setbacks)
{
    if (!setbacks)
        return paths_from_points(&streets->graph, facilities, 2 * streets->radius);
    Paths paths = paths_new(&streets->graph);
    for (int i = 0; i < facilities->count; i++) {
        Edge edge = streets->graph.edges.items[facilities->items[i].edge];
        paths_from_node(&paths, edge.ends[0], setbacks[i] + facilities->items[i].offset);
        paths_from_node(&paths, edge.ends[1], setbacks[i] + (edge.length - facilities->items[i].offset));
        poll_at(i);
    }
    paths_finish(&paths, 2 * streets->radius);
    return paths;
}

/* Per edge, its facilities in the order in which their reaches start. */
static Lists reaches_by_edge(const Graph *graph, const GraphPoints *facilities, const double *setbacks)
{
    if (!setbacks)
        return points_by_edge(graph, facilities->items, facilities->count);
    GraphPoint *shifted = COPY(facilities->items, facilities->count);
    for (int i = 0; i < facilities->count; i++)
        shifted[i].offset += setbacks[i];
    return points_by_edge(graph, shifted, facilities->count);
}

Segments streets_gaps_set_back(const Streets *streets, const GraphPoints *facilities, const double *setbacks)
{
    Segments gaps = {0};
    RESERVE(gaps, 1); /* so that they outlive the scope */
    Scope scope = scope_open();
    const Graph *graph = &streets->graph;
    double radius = streets->radius;
    Paths paths = paths_set_back(streets, facilities, setbacks);
    Lists on_edge = reaches_by_edge(graph, facilities, setbacks);

    for (int index = 0; index < graph->edges.count; index++) {
        poll_at(index);
        if (!streets->is_demand.items[index])
            continue;
        Edge edge = graph->edges.items[index];
        double reached = radius - paths.distances[edge.ends[0]];
        double from_far_end = edge.length - radius + paths.distances[edge.ends[1]];
        FOR_ITEMS (facility, &on_edge, index) {
            double reach = setbacks ? radius - setbacks[facility] : radius;
            double start = facilities->items[facility].offset - reach;
            if (reach <= 0 || start > from_far_end)
                continue;
            add_gap(streets, index, reached, start, &gaps);
            reached = MAX(reached, start + 2 * reach);
        }
        add_gap(streets, index, reached, from_far_end, &gaps);
    }
    scope_close(scope);
    return gaps;
}

Segments streets_gaps(const Streets *streets, const GraphPoints *facilities)
{
    return streets_gaps_set_back(streets, facilities, NULL);
}

/* Adds the next stretch of a parent's edge, from the node where the last one ended. Returns its end node. */
static int add_stretch(Streets *streets, Segment stretch, int from, bool is_demand, bool is_last)
{
    int to = streets->parent->graph.edges.items[stretch.edge].ends[1];
    if (!is_last)
        to = streets->graph.node_count++;
    PUSH(streets->segments, stretch);
    streets_close_edge(streets, from, to, stretch.to - stretch.from, is_demand);
    return to;
}

Streets *streets_cut_to(const Streets *streets, const Segments *gaps)
{
    Streets *rest = streets_derive(streets);
    for (int index = 0, gap = 0; index < streets->graph.edges.count; index++) {
        Edge edge = streets->graph.edges.items[index];
        int node = edge.ends[0];
        double reached = 0;
        bool is_done = false;
        for (; gap < gaps->count && gaps->items[gap].edge == index; gap++) {
            if (gaps->items[gap].from > reached)
                node =
                    add_stretch(rest, (Segment){index, reached, gaps->items[gap].from}, node, false, false);
            reached = gaps->items[gap].to;
            is_done = reached >= edge.length;
            node = add_stretch(rest, gaps->items[gap], node, true, is_done);
        }
        if (!is_done)
            add_stretch(rest, (Segment){index, reached, edge.length}, node, false, true);
    }
    graph_link(&rest->graph);
    return rest;
}

Streets *streets_less(const Streets *streets, const GraphPoints *facilities)
{
    Segments gaps = streets_gaps(streets, facilities);
    Streets *rest = streets_cut_to(streets, &gaps);
    memory_free(gaps.items);
    return rest;
}

Streets *streets_split(const Streets *streets, Splitting splitting)
{
    Streets *split = streets_derive(streets);
    for (int index = 0; index < streets->graph.edges.count; index++) {
        Edge edge = streets->graph.edges.items[index];
        int parts = MAX((int)ceil(edge.length / streets->radius), 1), node = edge.ends[0];
        double step = splitting == AT_MULTIPLES ? streets->radius : edge.length / parts;
        for (int part = 1; part <= parts; part++) {
            bool is_last = part == parts;
            Segment stretch = {
                .edge = index, .from = (part - 1) * step, .to = is_last ? edge.length : part * step};
            node = add_stretch(split, stretch, node, streets->is_demand.items[index], is_last);
        }
    }
    graph_link(&split->graph);
    return split;
}

bool streets_are_split(const Streets *streets)
{
    for (int edge = 0; edge < streets->graph.edges.count; edge++)
        if (streets->graph.edges.items[edge].length > streets->radius + streets->tolerance)
            return false;
    return true;
}
