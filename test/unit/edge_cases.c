#include "edge_cases.h"

EdgeCase *random_edge_case(Random *random, int longest, bool is_plain)
{
    EdgeCase *instance = NEW(EdgeCase, 1);
    int nodes = instance->graph.node_count = random_between(random, 1, MOST_NODES), total = 0;
    bool all_demand = is_plain || random_below(random, 2);
    for (int i = 0; i < nodes * nodes; i++)
        instance->between[i / nodes][i % nodes] = i / nodes == i % nodes ? 0 : INFINITY;
    for (int count = random_between(random, 1, MOST_EDGES), edge = 0; edge < count; edge++) {
        int from = random_below(random, nodes), to = random_below(random, nodes),
            length = random_between(random, is_plain, longest);
        if ((total += MAX(length, 1)) > 32)
            break;
        PUSH(instance->graph.edges, (Edge){{from, to}, length});
        instance->is_demand[edge] = all_demand || random_below(random, 2);
        instance->between[from][to] = instance->between[to][from] = fmin(instance->between[from][to], length);
    }
    for (int via = 0; via < nodes; via++)
        for (int i = 0; i < nodes * nodes; i++)
            instance->between[i / nodes][i % nodes] =
                fmin(instance->between[i / nodes][i % nodes],
                     instance->between[i / nodes][via] + instance->between[via][i % nodes]);
    graph_link(&instance->graph);
    /* A radius of 1 on a longer network would take the brute force too long. */
    instance->radius = random_between(random, total <= 14 ? 1 : 2, 5);
    if (!is_plain && random_below(random, 4) == 0)
        PUSH(instance->existing,
             (GraphPoint){0, random_below(random, (int)instance->graph.edges.items[0].length + 1)});
    return instance;
}

static double distance(const EdgeCase *instance, GraphPoint a, GraphPoint b)
{
    Edge first = instance->graph.edges.items[a.edge], second = instance->graph.edges.items[b.edge];
    double best = a.edge == b.edge ? fabs(a.offset - b.offset) : INFINITY;
    for (int i = 0; i < 4; i++)
        best = fmin(best, (i / 2 ? first.length - a.offset : a.offset) +
                              (i % 2 ? second.length - b.offset : b.offset) +
                              instance->between[first.ends[i / 2]][second.ends[i % 2]]);
    return best;
}

uint64_t samples_reached(const EdgeCase *instance, const GraphPoint *point)
{
    uint64_t samples = 0, bit = 1;
    for (int edge = 0; edge < instance->graph.edges.count; edge++) {
        double length = instance->graph.edges.items[edge].length;
        for (int half = 0; instance->is_demand[edge] && half < MAX(2 * length, 1); half++, bit *= 2)
            samples |=
                !point || distance(instance, *point, (GraphPoint){edge, fmin(half / 2.0 + 0.25, length)}) <=
                              instance->radius + 1e-7
                    ? bit
                    : 0;
    }
    return samples;
}
