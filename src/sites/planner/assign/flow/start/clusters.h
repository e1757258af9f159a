/* A flow's points, merged into ever larger clusters that can stand for them. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_START_CLUSTERS_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_START_CLUSTERS_H

#include "sites/planner/assign/flow/tree.h"

typedef struct {
    Vec3 centre;
    double load, rate, base_cost, unserved_cost; /* sums over its points */
    double unserved_rank;                        /* the highest */
    double blur;     /* its mass times how far that lies from the centre; no half has more */
    int second_half; /* the first follows at once; NONE for a single point */
    int demand;      /* of a single point */
} FlowCluster;

/* The first holds all points that have a load and a site. Each is followed by its halves. */
typedef VECTOR(FlowCluster) FlowClusters;

/* The tree must have an atlas. */
FlowClusters flow_clusters_new(FlowTree *tree);

#endif
