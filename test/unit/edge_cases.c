#include "edge_cases.h"

/* Each unit of length has two samples, and each sample is one of 64 bits. */
enum { LONGEST_NETWORK = 32 };

/* Floyd-Warshall. */
static void find_distances(EdgeCase *instance)
{
    int nodes = instance->graph.node_count;
    double(*between)[MOST_NODES] = instance->between;
    for (int from = 0; from < nodes; from++)
        for (int to = 0; to < nodes; to++)
            between[from][to] = from == to ? 0 : INFINITY;
    for (int index = 0; index < instance->graph.edges.count; index++) {
        Edge edge = instance->graph.edges.items[index];
        int from = edge.ends[0], to = edge.ends[1];
        between[from][to] = fmin(between[from][to], edge.length);
        between[to][from] = between[from][to];
    }
    for (int via = 0; via < nodes; via++)
        for (int from = 0; from < nodes; from++)
            for (int to = 0; to < nodes; to++)
                between[from][to] = fmin(between[from][to], between[from][via] + between[via][to]);
}

EdgeCase *random_edge_case(Random *random, int longest, bool is_plain)
{
    EdgeCase *instance = NEW(EdgeCase, 1);
    int nodes = random_between(random, 1, MOST_NODES), total = 0;
    instance->graph.node_count = nodes;
    bool all_demand = is_plain || random_below(random, 2);
    int count = random_between(random, 1, MOST_EDGES);
    for (int edge = 0; edge < count; edge++) {
        int from = random_below(random, nodes);
        int to = random_below(random, nodes);
        int length = random_between(random, is_plain ? 1 : 0, longest);
        total += MAX(length, 1);
        if (total > LONGEST_NETWORK)
            break;
        PUSH(instance->graph.edges, (Edge){.ends = {from, to}, .length = length});
        instance->is_demand[edge] = all_demand || random_below(random, 2);
    }
    find_distances(instance);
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
    double to_first[2] = {a.offset, first.length - a.offset},
           to_second[2] = {b.offset, second.length - b.offset};
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            best = fmin(best, to_first[i] + to_second[j] + instance->between[first.ends[i]][second.ends[j]]);
    return best;
}

uint64_t samples_reached(const EdgeCase *instance, const GraphPoint *point)
{
    uint64_t samples = 0, bit = 1;
    for (int edge = 0; edge < instance->graph.edges.count; edge++) {
        double length = instance->graph.edges.items[edge].length;
        if (!instance->is_demand[edge])
            continue;
        for (int half = 0; half < MAX(2 * length, 1); half++) {
            GraphPoint sample = {edge, fmin(half / 2.0 + 0.25, length)};
            if (!point || distance(instance, *point, sample) <= instance->radius + 1e-7)
                samples |= bit;
            bit <<= 1;
        }
    }
    return samples;
}

Streets *doubled_ring(Random *random, int nodes, int fewest)
{
    Edges edges = {0};
    double around = 0;
    for (int node = 0; node < nodes; node++) {
        Edge edge = {.ends = {node, (node + 1) % nodes}, .length = 0.5 + random_share(random) / 2};
        PUSH(edges, edge);
        PUSH(edges, edge);
        around += edge.length;
    }
    Graph graph = graph_of_edges(&edges, nodes);
    bool *is_demand = NEW(bool, edges.count);
    memset(is_demand, true, (size_t)edges.count);
    return streets_new(&graph, is_demand, around / (2 * fewest - 0.5));
}
