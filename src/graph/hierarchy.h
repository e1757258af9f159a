/* A contraction hierarchy: a graph in which every shortest path first climbs, and then descends. */
#ifndef STALOC_GRAPH_HIERARCHY_H
#define STALOC_GRAPH_HIERARCHY_H

#include "base/heap.h"
#include "graph/graph.h"

typedef enum { ALONG_ARCS, AGAINST_ARCS } Bearing;

/* Lists of lengths and indices, end to end. */
typedef struct {
    Ints starts; /* per list, and one past the last */
    KeyedVector items;
} KeyedLists;

#define FOR_KEYED(item, lists, list) /* NOLINTBEGIN(bugprone-macro-parentheses) */                           \
    for (const Keyed *item = (lists)->items.items + (lists)->starts.items[list],                             \
                     *item##_end = (lists)->items.items + (lists)->starts.items[(list) + 1];                 \
         item < item##_end; item++) /* NOLINTEND(bugprone-macro-parentheses) */

/*
 * Nodes go by their rank, and 0 is the top. The core is the top that was too dense to contract, and a path
 * may cross it in any order. All is kept in vectors, so that it can be built later, inside any scope.
 */
typedef struct {
    Ints ranks; /* per node of the graph; empty until it is built */
    int core_count;
    KeyedLists arcs[2]; /* per bearing and rank: those to higher ranks, or within the core */
    double slack;       /* more than the rounding of any path */

    KeyedVector hubs; /* of the last climb: distances and ranks */
    int64_t work;     /* arcs read by all climbs */
    Doubles distances;
    Ints touched;
    VECTOR(uint64_t) pending[2]; /* a bit per rank, and a bit per word of those */
    Heap heap;
} Hierarchy;

KeyedLists keyed_lists_new(void);

Hierarchy hierarchy_new(void);

/* The last step of hierarchy_build, once the ranks and arcs are there. */
void hierarchy_prepare_climbs(Hierarchy *hierarchy, const Graph *graph);

typedef struct {
    int node;
    Bearing bearing;
    double limit;
    bool crosses_core;
} Climb;

/*
 * Sets `hubs`. The distance from one node to another is the least sum at a hub that a climb from the first
 * along the arcs shares with one from the second against them, if either crosses the core. A limit only
 * drops the hubs beyond it.
 */
void hierarchy_climb(Hierarchy *hierarchy, Climb climb);

typedef struct {
    int tail, head;
    double length;
} DescentArc;

/* The part of a hierarchy that leads down to some targets. */
typedef struct {
    Ints slots; /* per rank, or NONE; empty until it is prepared */
    VECTOR(DescentArc) arcs;
    Ints target_slots;
    Doubles distances; /* per slot */
} Descent;

Descent descent_new(void);
void descent_prepare(Descent *descent, const Hierarchy *hierarchy, const int *targets, int count);

/* Per target, its distance from the node. */
void descent_from(Descent *descent, Hierarchy *hierarchy, int node, double *distances);

#endif
