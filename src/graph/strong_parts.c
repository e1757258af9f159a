/*
 * Kosaraju's algorithm. If an arc leads from one part to another, a depth-first search finishes the first
 * part later. So the node finished last lies in a part that no other leads to, and the nodes that can reach
 * it are just that part. Taking the parts away in this order finds them all, in linear time.
 */
#include "graph/strong_parts.h"

static Ints finishing_order(const Graph *graph)
{
    Ints finished = ints_with_room(graph->node_count), stack = ints_with_room(graph->node_count);
    int *next_arc = COPY(graph->first_arc, graph->node_count);
    bool *is_seen = NEW(bool, graph->node_count);
    int64_t steps = 0;
    for (int root = 0; root < graph->node_count; root++) {
        if (is_seen[root])
            continue;
        is_seen[root] = true;
        PUSH(stack, root);
        while (stack.count) {
            int node = LAST(stack);
            poll_at(steps++);
            if (next_arc[node] == graph->first_arc[node + 1]) {
                PUSH(finished, POP(stack));
                continue;
            }
            int head = graph->arcs[next_arc[node]++].head;
            if (!is_seen[head])
                PUSH(stack, head);
            is_seen[head] = true;
        }
    }
    INVARIANT(finished.count == graph->node_count);
    return finished;
}

/* Gives the root's part to all nodes without one that it reaches. */
static void spread_part(const Graph *graph, int root, int *part_of, Ints *stack)
{
    PUSH(*stack, root);
    while (stack->count) {
        int node = POP(*stack);
        poll_at(node);
        FOR_ARCS (arc, graph, node) {
            if (part_of[arc->head] != NONE)
                continue;
            part_of[arc->head] = part_of[root];
            PUSH(*stack, arc->head);
        }
    }
}

int *strong_parts(const Graph *graph, const double *const costs[2], int *part_count)
{
    int *part_of = ints_filled(graph->node_count, NONE);
    Scope scope = scope_open();
    Graph forwards = graph_directed(graph, costs, false), turned = graph_directed(graph, costs, true);
    Ints finished = finishing_order(&forwards), stack = {0};
    *part_count = 0;
    while (finished.count) {
        int root = POP(finished);
        if (part_of[root] != NONE)
            continue;
        part_of[root] = (*part_count)++;
        spread_part(&turned, root, part_of, &stack);
    }
    scope_close(scope);
    return part_of;
}
