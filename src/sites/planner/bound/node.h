/* Bounding one node of the branching, and choosing how to divide it. */
#ifndef STALOC_SITES_PLANNER_BOUND_NODE_H
#define STALOC_SITES_PLANNER_BOUND_NODE_H

#include "sites/planner/bound/dual.h"

typedef struct {
    Restriction restriction;
    double *multipliers; /* to start from */
    double bound;
    bool has_flow_bound; /* its sites are all decided, and their flow was solved */
} FacilityNode;

/* A site to open and to close, or else a pair to take and to ban. Both are NONE if there is nothing to
 * divide. */
typedef struct {
    int site;
    Decision pair;
} Division;

/* Narrows the node, and raises its bound. Unless that rules it out, the dual is left at its multipliers. */
Division explore_node(FacilityDual *dual, FacilityNode *node);

#endif
