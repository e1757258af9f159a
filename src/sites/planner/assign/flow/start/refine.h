/* From a flow of clusters to a flow of their parts. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_START_REFINE_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_START_REFINE_H

#include "sites/planner/assign/flow/start/clusters.h"

typedef struct {
    FlowTree *tree;
    Ints clusters; /* per point of the tree, the cluster that it stands for, or NONE */
} FlowLevel;

/* Replaces the finer flow by one that gives every site the load that it has in the coarser. */
void flow_refine(const FlowClusters *clusters, const FlowLevel *coarse, const FlowLevel *fine);

#endif
