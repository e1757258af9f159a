/* Edge covering: the fewest facilities within a radius of every point of every demand edge. */
#ifndef STALOC_EDGES_EDGES_H
#define STALOC_EDGES_EDGES_H

#include "edges/streets.h"

typedef enum {
    EDGES_AUTO,
    EDGES_GREEDY,
    EDGES_HALF_GRID,
    EDGES_DOMINATING_SET,
    EDGES_MIP,
    EDGES_NODAL
} EdgeMethod;

/* By EdgeMethod, ending in NULL. */
extern const char *const EDGE_METHODS[];

/* Each reduction may use up the tolerance once, so a solution's gaps may be this many times as long. */
enum { SOLUTION_TOLERANCES = 8 };

typedef struct {
    const Streets *streets;
    GraphPoints existing;
    bool at_nodes_only;
    const double
        *setbacks; /* per existing facility, how much of the radius it uses to reach the streets; or NULL */
} EdgeProblem;

/* The demand that no facility could reach, which can only happen at nodes. */
Segments unreachable_stretches(const EdgeProblem *problem);

/* The new facilities, checked and in edge order. */
GraphPoints cover_edges(const EdgeProblem *problem, EdgeMethod method, Outcome *outcome);

#endif
