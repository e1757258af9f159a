/*
 * Each simple cycle is walked from its lowest edge, through higher ones only. It lies within one block, which
 * is a part that no single node cuts. So no walk leaves its block, and a cactus takes linear time.
 *
 * Invariant: the path is simple, and may yet close within the longest length.
 */
#include "edges/paper/cycles.h"

#include "base/union_find.h"
#include "graph/paths.h"

typedef struct {
    int next_arc;  /* to try from its node */
    double length; /* of the path up to there */
} PathStep;

typedef struct {
    const Graph *graph;
    CycleLimits limits;
    int *blocks; /* per edge */
    double *block_lengths;
    bool *starts; /* per edge, whether it is the lowest of some cycle */
    Paths home;   /* from the node where the path closes */
    double reach; /* of that search: half the longest cycle that the block may have */
    bool *on_path;
    Cycle path;
    VECTOR(PathStep) steps;
    int found, step_count;
} CycleWalk;

/* A depth-first forest. Sets each node's parent, or NONE, and returns the nodes in the order of their entry.
 */
static int *enter_depth_first(const Graph *graph, int *parents)
{
    int *order = NEW(int, graph->node_count);
    int *next_arcs = COPY(graph->first_arc, graph->node_count);
    bool *is_entered = NEW(bool, graph->node_count);
    for (int root = 0, entered = 0; root < graph->node_count; root++) {
        for (int node = is_entered[root] ? NONE : root; node != NONE;) {
            if (!is_entered[node])
                order[entered++] = node;
            is_entered[node] = true;
            if (next_arcs[node] == graph->first_arc[node + 1]) {
                node = parents[node];
                continue;
            }
            poll_at(next_arcs[node]);
            int head = graph->arcs[next_arcs[node]++].head;
            if (!is_entered[head]) {
                parents[head] = node;
                node = head;
            }
        }
    }
    return order;
}

/* A node begins a new block if nothing below it links to above its parent. An edge is in that of its lower
 * end. */
static int *blocks_of_edges(const Graph *graph)
{
    int *blocks = NEW(int, graph->edges.count);
    Scope scope = scope_open();
    int count = graph->node_count, *parents = ints_filled(count, NONE);
    const int *order = enter_depth_first(graph, parents), *entries = ints_inverse(order, count);
    int *highest = COPY(entries, count), *node_blocks = ints_identity(count);
    for (int i = count - 1; i >= 0; i--) {
        int node = order[i];
        FOR_ARCS (arc, graph, node)
            highest[node] =
                MIN(highest[node], parents[arc->head] == node ? highest[arc->head] : entries[arc->head]);
        poll_at(i);
    }
    for (int i = 0; i < count; i++) {
        int node = order[i], parent = parents[node];
        if (parent != NONE && highest[node] < entries[parent])
            node_blocks[node] = node_blocks[parent];
    }
    for (int edge = 0; edge < graph->edges.count; edge++) {
        const int *ends = graph->edges.items[edge].ends;
        blocks[edge] = node_blocks[order[MAX(entries[ends[0]], entries[ends[1]])]];
    }
    scope_close(scope);
    return blocks;
}

static bool *lowest_edges(const Graph *graph)
{
    bool *starts = NEW(bool, graph->edges.count);
    int *parts = ints_identity(graph->node_count);
    for (int edge = graph->edges.count - 1; edge >= 0; edge--) {
        starts[edge] = !join_sets(parts, graph->edges.items[edge].ends[0], graph->edges.items[edge].ends[1]);
        poll_at(edge);
    }
    return starts;
}

static void enter_if_near(CycleWalk *walk, int edge, int node, double length)
{
    if (length + MIN(walk->home.distances[node], walk->reach) > walk->limits.longest)
        return;
    walk->on_path[node] = true;
    PUSH(walk->path.nodes, node);
    PUSH(walk->path.edges, edge);
    PUSH(walk->steps, (PathStep){.next_arc = walk->graph->first_arc[node], .length = length});
}

/* False if it passed the limits. `visit` may be NULL. */
static bool walk_from(CycleWalk *walk, int lowest, CycleVisitor visit, void *context)
{
    const Graph *graph = walk->graph;
    Edge first = graph->edges.items[lowest];
    if (isfinite(walk->limits.longest)) {
        walk->reach = MIN(walk->limits.longest, walk->block_lengths[walk->blocks[lowest]]) / 2;
        paths_clear(&walk->home);
        paths_from_node(&walk->home, first.ends[1], 0);
        paths_finish(&walk->home, walk->reach);
    }
    enter_if_near(walk, lowest, first.ends[0], first.length);
    while (walk->steps.count) {
        int node = LAST(walk->path.nodes);
        bool is_closed = node == first.ends[1];
        poll_at(walk->step_count++);
        if (is_closed) {
            walk->found++;
            walk->path.length = LAST(walk->steps).length;
            if (visit)
                visit(context, &walk->path);
        }
        if (walk->found > walk->limits.most_cycles || walk->step_count > walk->limits.most_steps)
            return false;
        if (is_closed || LAST(walk->steps).next_arc == graph->first_arc[node + 1]) {
            walk->on_path[POP(walk->path.nodes)] = false;
            walk->path.edges.count--;
            walk->steps.count--;
            continue;
        }
        const Arc *arc = &graph->arcs[LAST(walk->steps).next_arc++];
        if (arc->edge > lowest && walk->blocks[arc->edge] == walk->blocks[lowest] &&
            !walk->on_path[arc->head])
            enter_if_near(walk, arc->edge, arc->head, LAST(walk->steps).length + arc->length);
    }
    return true;
}

static bool walk_all(CycleWalk *walk, CycleVisitor visit, void *context)
{
    walk->found = 0;
    walk->step_count = 0;
    for (int edge = 0; edge < walk->graph->edges.count; edge++)
        if (walk->starts[edge] && !walk_from(walk, edge, visit, context))
            return false;
    return true;
}

int visit_cycles(const Graph *graph, CycleLimits limits, CycleVisitor visit, void *context)
{
    CycleWalk walk = {.graph = graph,
                      .limits = limits,
                      .blocks = blocks_of_edges(graph),
                      .block_lengths = NEW(double, graph->node_count),
                      .starts = lowest_edges(graph),
                      .home = paths_new(graph),
                      .on_path = NEW(bool, graph->node_count)};
    for (int edge = 0; edge < graph->edges.count; edge++)
        walk.block_lengths[walk.blocks[edge]] += graph->edges.items[edge].length;
    /* Counting is far cheaper than visiting, so a refusal comes soon. */
    if (!walk_all(&walk, NULL, NULL))
        return NONE;
    walk_all(&walk, visit, context);
    return walk.found;
}
