#include "graph/balls.h"

enum {
    LARGEST_POOL = 8000000,     /* entries; a larger one costs more in fresh memory than it saves */
    POOLS_IN_MEMORY = 4,        /* the pool leaves the rest of the memory to the solver */
    SAMPLED_BALLS = 32,         /* for their mean size, which need only be roughly right */
    WORK_PER_SETTLED_NODE = 30, /* where reading a kept entry is 1 */
};

Balls balls_new(const Graph *graph, double radius)
{
    int nodes = graph->node_count;
    Balls balls = {.graph = graph,
                   .radius = radius,
                   .paths = paths_new(graph),
                   .starts = NEW(int, nodes),
                   .counts = NEW(int, nodes),
                   .merged_at = NEW(int, nodes)};
    balls.pool_limit = (int)MIN(memory_available() / POOLS_IN_MEMORY / sizeof(Keyed), (size_t)LARGEST_POOL);
    RESERVE(balls.pool, 16);
    RESERVE(balls.merged, nodes + 1);
    return balls;
}

static void add_to_pool(Balls *balls, int node)
{
    if (balls->pool.count > balls->pool_limit) {
        memset(balls->counts, 0, sizeof(int) * (size_t)balls->graph->node_count);
        balls->pool.count = 0;
    }
    Paths *paths = &balls->paths;
    balls->starts[node] = balls->pool.count;
    paths_clear(paths);
    paths_from_node(paths, node, 0);
    for (int near = paths_next(paths, balls->radius); near != NONE; near = paths_next(paths, balls->radius))
        PUSH(balls->pool, (Keyed){paths->distances[near], near});
    balls->counts[node] = balls->pool.count - balls->starts[node];
    balls->work += WORK_PER_SETTLED_NODE * (int64_t)balls->counts[node];
}

Ball ball_of_node(Balls *balls, int node)
{
    if (balls->counts[node] == 0)
        add_to_pool(balls, node);
    balls->work += balls->counts[node];
    return (Ball){.items = balls->pool.items + balls->starts[node], .count = balls->counts[node]};
}

double balls_mean_size(Balls *balls)
{
    double nodes = 0;
    for (int64_t i = 0; i < SAMPLED_BALLS; i++)
        nodes += ball_of_node(balls, (int)(i * balls->graph->node_count / SAMPLED_BALLS)).count;
    return nodes / SAMPLED_BALLS;
}

Ball ball_of_point(Balls *balls, GraphPoint point)
{
    Edge edge = balls->graph->edges.items[point.edge];
    Keyed *merged = balls->merged.items;
    int count = 0;
    host_poll();
    for (int end = 0; end < 2; end++) {
        double lead = end ? edge.length - point.offset : point.offset;
        if (lead == edge.length && lead > 0)
            continue; /* the point is on the other end */
        Ball ball = ball_of_node(balls, edge.ends[end]);
        for (int i = 0; i < ball.count && ball.items[i].key + lead <= balls->radius; i++) {
            const Keyed *near = &ball.items[i];
            /* merged_at is never cleared, so an entry counts only if it leads back to its node. */
            int at = balls->merged_at[near->index];
            if (at < count && merged[at].index == near->index) {
                merged[at].key = MIN(merged[at].key, near->key + lead);
            } else {
                balls->merged_at[near->index] = count;
                merged[count++] = (Keyed){near->key + lead, near->index};
            }
        }
    }
    return (Ball){.items = merged, .count = count};
}
