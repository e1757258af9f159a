/*
 * Searches in a contraction hierarchy; contraction.c builds it. Outside the core they need no heap: a climb
 * takes the nodes from the bottom up and a descent from the top down, so the tail of every arc has its final
 * distance when the arc is read. A node to which a higher one has a shorter way down is on no shortest path
 * from the start, and is no hub.
 */
#include "graph/hierarchy.h"

enum { WORD_BITS = 64 };

KeyedLists keyed_lists_new(void)
{
    KeyedLists lists = {.starts = ints_with_room(1)};
    RESERVE(lists.items, 1);
    return lists;
}

Hierarchy hierarchy_new(void)
{
    Hierarchy hierarchy = {.ranks = ints_with_room(1),
                           .arcs = {keyed_lists_new(), keyed_lists_new()},
                           .touched = ints_with_room(1),
                           .heap = heap_new()};
    RESERVE(hierarchy.hubs, 1);
    RESERVE(hierarchy.pending[0], 1);
    RESERVE(hierarchy.pending[1], 1);
    RESERVE(hierarchy.distances, 1);
    return hierarchy;
}

void hierarchy_prepare_climbs(Hierarchy *hierarchy, const Graph *graph)
{
    for (int rank = 0; rank < graph->node_count; rank++) {
        PUSH(hierarchy->distances, INFINITY);
        if (rank % WORD_BITS == 0)
            PUSH(hierarchy->pending[0], 0);
        if (rank % (WORD_BITS * WORD_BITS) == 0)
            PUSH(hierarchy->pending[1], 0);
    }
    for (int i = 0; i < graph->first_arc[graph->node_count]; i++)
        hierarchy->slack += SUM_ERROR * graph->arcs[i].length;
}

static inline void mark_pending(Hierarchy *hierarchy, unsigned rank)
{
    hierarchy->pending[0].items[rank / WORD_BITS] |= UINT64_C(1) << rank % WORD_BITS;
    hierarchy->pending[1].items[rank / WORD_BITS / WORD_BITS] |= UINT64_C(1) << rank / WORD_BITS % WORD_BITS;
}

static inline int last_bit(uint64_t word)
{
    return WORD_BITS - 1 - __builtin_clzll(word);
}

/* Takes the lowest of the pending ranks, none of which is below `rank`; or NONE. */
static int next_pending(Hierarchy *hierarchy, int rank)
{
    uint64_t *bits = hierarchy->pending[0].items, *words = hierarchy->pending[1].items;
    int group = rank / WORD_BITS / WORD_BITS;
    while (group >= 0 && words[group] == 0)
        group--;
    if (group < 0)
        return NONE;
    int word = group * WORD_BITS + last_bit(words[group]), bit = last_bit(bits[word]);
    bits[word] ^= UINT64_C(1) << bit;
    words[group] ^= (uint64_t)(bits[word] == 0) << word % WORD_BITS;
    return word * WORD_BITS + bit;
}

static inline double distance_from_above(const Hierarchy *hierarchy, Bearing bearing, int rank)
{
    const KeyedLists *opposite = &hierarchy->arcs[bearing == ALONG_ARCS ? AGAINST_ARCS : ALONG_ARCS];
    double least = INFINITY;
    FOR_KEYED (arc, opposite, rank)
        least = MIN(least, hierarchy->distances.items[arc->index] + arc->key);
    return least;
}

/* Leaves the nodes that it reached in `touched`, from the bottom up. */
static void climb_to_core(Hierarchy *hierarchy, Climb climb)
{
    double *distances = hierarchy->distances.items;
    const KeyedLists *arcs = &hierarchy->arcs[climb.bearing];
    int rank = hierarchy->ranks.items[climb.node];
    distances[rank] = 0;
    for (; rank != NONE; rank = next_pending(hierarchy, rank)) {
        double distance = distances[rank];
        if (distance > climb.limit) {
            distances[rank] = INFINITY;
            continue;
        }
        poll_at(hierarchy->touched.count);
        PUSH(hierarchy->touched, rank);
        if (rank < hierarchy->core_count)
            continue;
        double from_above = distance_from_above(hierarchy, climb.bearing, rank);
        if (from_above < distance - hierarchy->slack) {
            distances[POP(hierarchy->touched)] = INFINITY;
            continue;
        }
        FOR_KEYED (arc, arcs, rank) {
            distances[arc->index] = MIN(distances[arc->index], distance + arc->key);
            mark_pending(hierarchy, (unsigned)arc->index);
        }
        hierarchy->work += arcs->starts.items[rank + 1] - arcs->starts.items[rank];
    }
}

/* Dijkstra's algorithm, from where the climb has entered the core. */
static void cross_core(Hierarchy *hierarchy, Climb climb)
{
    double *distances = hierarchy->distances.items;
    const Ints *touched = &hierarchy->touched;
    for (int i = touched->count - 1; i >= 0 && touched->items[i] < hierarchy->core_count; i--)
        heap_push(&hierarchy->heap, distances[touched->items[i]], touched->items[i]);
    while (hierarchy->heap.count) {
        Keyed nearest = heap_pop(&hierarchy->heap);
        if (nearest.key > distances[nearest.index])
            continue;
        FOR_KEYED (arc, &hierarchy->arcs[climb.bearing], nearest.index) {
            double distance = nearest.key + arc->key;
            poll_at(hierarchy->work++);
            if (distance >= distances[arc->index] || distance > climb.limit)
                continue;
            if (distances[arc->index] == INFINITY)
                PUSH(hierarchy->touched, arc->index);
            distances[arc->index] = distance;
            heap_push(&hierarchy->heap, distance, arc->index);
        }
    }
}

/* From the top down, so that a shorter way to one node also rules out those below it. */
static void keep_hubs(Hierarchy *hierarchy, Bearing bearing)
{
    double *distances = hierarchy->distances.items;
    hierarchy->hubs.count = 0;
    for (int i = hierarchy->touched.count - 1; i >= 0; i--) {
        int rank = hierarchy->touched.items[i];
        double from_above =
            rank < hierarchy->core_count ? INFINITY : distance_from_above(hierarchy, bearing, rank);
        if (from_above < distances[rank] - hierarchy->slack)
            distances[rank] = from_above;
        else if (isfinite(distances[rank]))
            PUSH(hierarchy->hubs, (Keyed){.key = distances[rank], .index = rank});
    }
}

void hierarchy_climb(Hierarchy *hierarchy, Climb climb)
{
    host_poll();
    climb_to_core(hierarchy, climb);
    if (climb.crosses_core)
        cross_core(hierarchy, climb);
    keep_hubs(hierarchy, climb.bearing);
    while (hierarchy->touched.count)
        hierarchy->distances.items[POP(hierarchy->touched)] = INFINITY;
}

Descent descent_new(void)
{
    Descent descent = {.slots = ints_with_room(1), .target_slots = ints_with_room(1)};
    RESERVE(descent.arcs, 1);
    RESERVE(descent.distances, 1);
    return descent;
}

static bool *ranks_above(const Hierarchy *hierarchy, const int *targets, int count)
{
    bool *is_above = NEW(bool, hierarchy->ranks.count);
    for (int i = 0; i < count; i++)
        is_above[hierarchy->ranks.items[targets[i]]] = true;
    for (int rank = hierarchy->ranks.count - 1; rank >= hierarchy->core_count; rank--) {
        poll_at(rank);
        if (!is_above[rank])
            continue;
        FOR_KEYED (arc, &hierarchy->arcs[AGAINST_ARCS], rank)
            is_above[arc->index] = true;
    }
    return is_above;
}

void descent_prepare(Descent *descent, const Hierarchy *hierarchy, const int *targets, int count)
{
    bool *is_needed = ranks_above(hierarchy, targets, count);
    for (int rank = 0; rank < hierarchy->ranks.count; rank++) {
        poll_at(rank);
        int slot = is_needed[rank] ? descent->distances.count : NONE;
        PUSH(descent->slots, slot);
        if (slot == NONE)
            continue;
        PUSH(descent->distances, INFINITY);
        if (rank < hierarchy->core_count)
            continue;
        FOR_KEYED (arc, &hierarchy->arcs[AGAINST_ARCS], rank)
            PUSH(descent->arcs,
                 (DescentArc){.tail = descent->slots.items[arc->index], .head = slot, .length = arc->key});
    }
    for (int i = 0; i < count; i++)
        PUSH(descent->target_slots, descent->slots.items[hierarchy->ranks.items[targets[i]]]);
    memory_free(is_needed);
}

void descent_from(Descent *descent, Hierarchy *hierarchy, int node, double *distances)
{
    double *at_slot = descent->distances.items;
    for (int slot = 0; slot < descent->distances.count; slot++)
        at_slot[slot] = INFINITY;
    hierarchy_climb(hierarchy,
                    (Climb){.node = node, .bearing = ALONG_ARCS, .limit = INFINITY, .crosses_core = true});
    for (int i = 0; i < hierarchy->hubs.count; i++) {
        int slot = descent->slots.items[hierarchy->hubs.items[i].index];
        if (slot != NONE)
            at_slot[slot] = hierarchy->hubs.items[i].key;
    }
    /* One flat loop, as a loop over each node's few arcs would end in a mispredicted branch. */
    for (int i = 0; i < descent->arcs.count; i++) {
        DescentArc arc = descent->arcs.items[i];
        at_slot[arc.head] = MIN(at_slot[arc.head], at_slot[arc.tail] + arc.length);
    }
    for (int i = 0; i < descent->target_slots.count; i++)
        distances[i] = at_slot[descent->target_slots.items[i]];
}
