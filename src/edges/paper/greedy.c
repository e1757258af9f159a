/*
 * Always places a facility where it newly covers the most length. Along a host edge that length is piecewise
 * linear, and its corners are the candidates of the paper's Lemma 4.2. It gives no bound.
 *
 * A host's best gain only falls as facilities are placed. So hosts wait in a heap by their last gain, and one
 * that still leads after it was evaluated afresh is the best of all.
 */
#include "edges/paper/greedy.h"

#include "edges/reduce/trees.h"
#include "graph/balls.h"

typedef struct {
    double rest[2]; /* how much further beyond the node a facility at each end of the host would reach */
    int visit;      /* they are for the present host if this is the present visit */
} NearNode;

typedef struct {
    const Streets *streets;
    Balls balls;
    double *reaches; /* per node, how far beyond it the facilities reach; negative if they do not */
    int *open_edges; /* per node */
    bool *is_open;   /* per edge */
    NearNode *near;  /* per node */
    Ints near_nodes;
    int visit;
    KeyedVector corners; /* along the host; the index is the change of slope */
} EdgeGreedy;

static double open_length(const EdgeGreedy *greedy, Edge edge)
{
    return edge.length - MAX(greedy->reaches[edge.ends[0]], 0) - MAX(greedy->reaches[edge.ends[1]], 0);
}

static void find_near_nodes(EdgeGreedy *greedy, Edge host)
{
    greedy->visit++;
    greedy->near_nodes.count = 0;
    for (int end = 0; end < 2; end++) {
        Ball ball = ball_of_node(&greedy->balls, host.ends[end]);
        for (int i = 0; i < ball.count; i++) {
            const Keyed *item = &ball.items[i];
            double rest = greedy->streets->radius - item->key;
            if (!greedy->open_edges[item->index] || rest <= greedy->reaches[item->index])
                continue;
            NearNode *near = &greedy->near[item->index];
            if (near->visit != greedy->visit) {
                *near = (NearNode){.visit = greedy->visit};
                PUSH(greedy->near_nodes, item->index);
            }
            near->rest[end] = rest - MAX(greedy->reaches[item->index], 0);
        }
    }
}

/* One gap. From offset t, the host gains max(0, a - t, b - (length - t)) through each of its two ends. */
typedef struct {
    double a[2], b[2]; /* per end of the gap, the gain from the first and from the second end of the host */
    double open;       /* the length of the gap, which caps the gain */
    double length;     /* of the host */
} GapGain;

static inline double gain_at(const GapGain *gain, double t)
{
    double total = 0;
    for (int end = 0; end < 2; end++) {
        double through = MAX(gain->a[end] - t, gain->b[end] - (gain->length - t));
        total += MAX(through, 0);
    }
    return total;
}

/* Adds the corners of min(open, gain_at), and returns its value at 0. */
static double add_corners(EdgeGreedy *greedy, const GapGain *gain)
{
    /* Through each end of the gap the gain falls, may lie flat at 0, and rises: two knots each. */
    double knots[5], length = gain->length;
    int count = 0, slope = 0;
    for (int end = 0; end < 2; end++) {
        double falls_to = gain->a[end], rises_from = length - gain->b[end];
        knots[count++] = MIN(falls_to, (falls_to + rises_from) / 2);
        knots[count++] = MAX(rises_from, (falls_to + rises_from) / 2);
    }
    knots[count++] = length;
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0 && knots[j] < knots[j - 1]; j--)
            SWAP(double, knots[j], knots[j - 1]);

    double from = 0, value = gain_at(gain, 0), first = MIN(value, gain->open);
    for (int i = 0; i < count; i++) {
        double to = MIN(knots[i], length);
        if (to <= from)
            continue;
        double next = gain_at(gain, to);
        int rise = (int)clamp(rint((next - value) / (to - from)), -2, 2);
        /* The capped gain is flat while the gap is closed, which may begin or end between two knots. */
        int first_slope = value < gain->open ? rise : 0;
        int last_slope = next < gain->open ? rise : 0;
        if (first_slope != slope)
            PUSH(greedy->corners, (Keyed){from, first_slope - slope});
        if (last_slope != first_slope) {
            double capped_at = clamp(from + (gain->open - value) / rise, from, to);
            PUSH(greedy->corners, (Keyed){capped_at, last_slope - first_slope});
        }
        slope = last_slope;
        from = to;
        value = next;
    }
    return first;
}

/* Adds the corners of what the host gains on this edge, and returns that gain at offset 0. */
static double add_gap(EdgeGreedy *greedy, Edge edge, double host_length)
{
    GapGain gain = {.open = open_length(greedy, edge), .length = host_length};
    for (int end = 0; end < 2; end++) {
        const NearNode *near = &greedy->near[edge.ends[end]];
        if (near->visit == greedy->visit) {
            gain.a[end] = near->rest[0];
            gain.b[end] = near->rest[1];
        }
    }
    double most = MAX(MAX(gain.a[0], gain.a[1]), MAX(gain.b[0], gain.b[1]));
    if (most - host_length >= gain.open)
        return gain.open;
    return add_corners(greedy, &gain);
}

/* The same for all open edges at the near nodes. Each is taken once, though it may be seen from both ends. */
static double add_gaps(EdgeGreedy *greedy, double host_length)
{
    const Graph *graph = &greedy->streets->graph;
    double value = 0;
    for (int i = 0; i < greedy->near_nodes.count; i++) {
        int node = greedy->near_nodes.items[i], last_edge = NONE;
        FOR_ARCS (arc, graph, node) {
            bool repeats_loop = arc->edge == last_edge;
            bool is_taken_at_head = arc->head < node && greedy->near[arc->head].visit == greedy->visit;
            last_edge = arc->edge;
            if (greedy->is_open[arc->edge] && !repeats_loop && !is_taken_at_head)
                value += add_gap(greedy, graph->edges.items[arc->edge], host_length);
        }
    }
    return value;
}

/* Returns the most that a facility on the host newly covers, and sets where. */
static double evaluate(EdgeGreedy *greedy, int index, double *offset)
{
    Edge host = greedy->streets->graph.edges.items[index];
    host_poll();
    find_near_nodes(greedy, host);
    greedy->corners.count = 0;
    double value = add_gaps(greedy, host.length);
    PUSH(greedy->corners, (Keyed){host.length, 0});
    sort_keyed(greedy->corners.items, greedy->corners.count);

    double best = value, at = 0;
    int slope = 0;
    *offset = 0;
    for (int i = 0; i < greedy->corners.count; i++) {
        Keyed corner = greedy->corners.items[i];
        value += slope * (corner.key - at);
        at = corner.key;
        slope += corner.index;
        if (value > best) {
            best = value;
            *offset = at;
        }
    }
    return best;
}

static void place(EdgeGreedy *greedy, GraphPoint at)
{
    const Streets *streets = greedy->streets;
    Ball ball = ball_of_point(&greedy->balls, at);
    for (int i = 0; i < ball.count; i++) {
        int node = ball.items[i].index;
        greedy->reaches[node] = MAX(greedy->reaches[node], streets->radius - ball.items[i].key);
        FOR_ARCS (arc, &streets->graph, node)
            if (greedy->is_open[arc->edge] &&
                open_length(greedy, streets->graph.edges.items[arc->edge]) <= streets->tolerance / 2) {
                greedy->is_open[arc->edge] = false;
                greedy->open_edges[node]--;
                greedy->open_edges[arc->head]--;
            }
    }
}

GraphPoints cover_greedily(const Streets *streets)
{
    GraphPoints facilities = {0};
    RESERVE(facilities, 1); /* so that they outlive the scope */
    Scope scope = scope_open();
    const Graph *graph = &streets->graph;
    int nodes = graph->node_count;
    INVARIANT(streets_are_split(streets));
    EdgeGreedy greedy = {.streets = streets,
                         .balls = balls_new(graph, streets->radius),
                         .reaches = doubles_filled(nodes, -1),
                         .open_edges = NEW(int, nodes),
                         .is_open = COPY(streets->is_demand.items, graph->edges.count),
                         .near = NEW(NearNode, nodes)};
    Heap hosts = heap_new();
    for (int edge = 0; edge < graph->edges.count; edge++) {
        if (greedy.is_open[edge]) {
            greedy.open_edges[graph->edges.items[edge].ends[0]]++;
            greedy.open_edges[graph->edges.items[edge].ends[1]]++;
        }
        heap_push(&hosts, -INFINITY, edge);
    }
    while (hosts.count && !out_of_time()) {
        GraphPoint at = {.edge = heap_pop(&hosts).index};
        double gain = evaluate(&greedy, at.edge, &at.offset);
        if (gain <= streets->tolerance / 2)
            continue;
        if (hosts.count == 0 || gain >= -hosts.items[0].key) {
            place(&greedy, at);
            PUSH(facilities, at);
        }
        heap_push(&hosts, -gain, at.edge);
    }

    /* Demand of no length gains nothing, so some may be left even with time to spare. */
    const Streets *rest = streets_less(streets, &facilities);
    GraphPoints last = cover_spanning_tree(rest);
    streets_lift(rest, streets, &last);
    APPEND(facilities, last.items, last.count);
    detail_set("placed_after_greedy", last.count);
    scope_close(scope);
    return facilities;
}
