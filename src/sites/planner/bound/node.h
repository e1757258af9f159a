/* Bounding one node of the branching, and choosing how to divide it. */
#ifndef STALOC_SITES_PLANNER_BOUND_NODE_H
#define STALOC_SITES_PLANNER_BOUND_NODE_H

#include "sites/planner/bound/division.h"

typedef struct {
    Restriction restriction;
    double *multipliers; /* to start from */
    double bound;
    bool has_flow_bound; /* its sites are all decided, and their flow was solved */
    Division origin;     /* of its parent */
    bool takes;          /* its side of that */
    double rise;         /* of its bound when it was explored, up to what rules it out */
} FacilityNode;

/* Narrows the node, and raises its bound. Unless that rules it out, the dual is left at its multipliers. */
Division explore_node(FacilityDual *dual, const SiteGroups *groups, FacilityNode *node);

#endif
