#include "edges/paper/greedy.h"

#include "edges/reduce/trees.h"
#include "graph/balls.h"

/*
 * Along a host edge the newly covered length is piecewise linear, and its corners are the candidates of the
 * paper's Lemma 4.2. A host's best gain only falls, so hosts wait in a heap and are evaluated when they lead.
 */
typedef struct {
    double rest[2]; /* how far beyond this node a facility at each end of the host would reach */
    int visit;
} Near;

typedef struct {
    const Streets *streets;
    Balls balls;
    double *reaches; /* per node, how far beyond it the facilities reach; negative if they do not */
    int *open_edges; /* per node */
    bool *is_open;
    Near *near;
    Ints near_nodes;
    int visit;
    KeyedVector corners; /* along the host; the index is the change of slope */
} Greedy;

static double open_length(const Greedy *greedy, Edge edge)
{
    return edge.length - MAX(greedy->reaches[edge.ends[0]], 0) - MAX(greedy->reaches[edge.ends[1]], 0);
}

static void find_near_nodes(Greedy *greedy, Edge host)
{
    greedy->visit++;
    greedy->near_nodes.count = greedy->corners.count = 0;
    for (int end = 0; end < 2; end++) {
        Ball ball = ball_of_node(&greedy->balls, host.ends[end]);
        for (const Keyed *item = ball.items; item < ball.items + ball.count; item++) {
            double rest = greedy->streets->radius - item->key;
            if (!greedy->open_edges[item->index] || rest <= greedy->reaches[item->index])
                continue;
            Near *near = &greedy->near[item->index];
            if (near->visit != greedy->visit) {
                *near = (Near){{0, 0}, greedy->visit};
                PUSH(greedy->near_nodes, item->index);
            }
            near->rest[end] = rest - MAX(greedy->reaches[item->index], 0);
        }
    }
}

/* One gap. From offset t, the host gains max(0, a - t, b - (length - t)) through each of its two ends. */
typedef struct {
    double a[2], b[2], open, length;
} Gain;

static inline double gain_at(const Gain *gain, double t)
{
    double total = 0;
    for (int end = 0; end < 2; end++) {
        double through = MAX(gain->a[end] - t, gain->b[end] - (gain->length - t));
        total += MAX(through, 0);
    }
    return total;
}

/* Adds the corners of min(open, gain_at), and returns its value at 0. */
static double add_corners(Greedy *greedy, const Gain *gain)
{
    double knots[6], length = gain->length;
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
        int rise = (int)clamp(rint((next - value) / (to - from)), -2, 2), now = value < gain->open ? rise : 0;
        if (now != slope)
            PUSH(greedy->corners, (Keyed){from, now - slope});
        slope = next < gain->open ? rise : 0;
        if (now != slope)
            PUSH(greedy->corners, (Keyed){clamp(from + (gain->open - value) / rise, from, to), slope - now});
        from = to;
        value = next;
    }
    return first;
}

static double add_gap(Greedy *greedy, Edge edge, double host_length)
{
    Gain gain = {.open = open_length(greedy, edge), .length = host_length};
    for (int end = 0; end < 2; end++) {
        const Near *near = &greedy->near[edge.ends[end]];
        gain.a[end] = near->visit == greedy->visit ? near->rest[0] : 0;
        gain.b[end] = near->visit == greedy->visit ? near->rest[1] : 0;
    }
    double most = MAX(MAX(gain.a[0], gain.a[1]), MAX(gain.b[0], gain.b[1]));
    return most - host_length >= gain.open ? gain.open : add_corners(greedy, &gain);
}

/* Returns the most that a facility on the host newly covers, and sets where. */
static double evaluate(Greedy *greedy, int index, double *offset)
{
    const Graph *graph = &greedy->streets->graph;
    Edge host = graph->edges.items[index];
    double value = 0;
    host_poll();
    find_near_nodes(greedy, host);
    for (int i = 0; i < greedy->near_nodes.count; i++) {
        int node = greedy->near_nodes.items[i], last_loop = NONE;
        FOR_ARCS (arc, graph, node) {
            bool is_counted = arc->head == node
                                  ? arc->edge == last_loop
                                  : arc->head < node && greedy->near[arc->head].visit == greedy->visit;
            last_loop = arc->edge;
            if (greedy->is_open[arc->edge] && !is_counted)
                value += add_gap(greedy, graph->edges.items[arc->edge], host.length);
        }
    }
    PUSH(greedy->corners, (Keyed){host.length, 0});
    sort_keyed(greedy->corners.items, greedy->corners.count);
    double best = value, at = *offset = 0;
    for (int i = 0, slope = 0; i < greedy->corners.count; slope += greedy->corners.items[i++].index) {
        value += slope * (greedy->corners.items[i].key - at);
        at = greedy->corners.items[i].key;
        *offset = value > best ? at : *offset;
        best = MAX(best, value);
    }
    return best;
}

static void place(Greedy *greedy, GraphPoint at)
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
    RESERVE(facilities, 8);
    Scope scope = scope_open();
    const Graph *graph = &streets->graph;
    int nodes = graph->node_count;
    Greedy greedy = {streets,
                     balls_new(graph, streets->radius),
                     doubles_filled(nodes, -1),
                     NEW(int, nodes),
                     COPY(streets->is_demand.items, graph->edges.count),
                     NEW(Near, nodes)};
    Heap hosts = heap_new();
    for (int edge = 0; edge < graph->edges.count; edge++) {
        for (int end = 0; end < 2; end++)
            greedy.open_edges[graph->edges.items[edge].ends[end]] += greedy.is_open[edge];
        heap_push(&hosts, -INFINITY, edge);
    }
    while (hosts.count && !out_of_time()) {
        GraphPoint at = {heap_pop(&hosts).index};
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
