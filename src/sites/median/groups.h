/*
 * Much demand at straight distances, gathered into groups of neighbours. The p-median problem over their
 * centroids is far smaller, and both its medians and its multipliers suit the whole.
 */
#ifndef STALOC_SITES_MEDIAN_GROUPS_H
#define STALOC_SITES_MEDIAN_GROUPS_H

#include "geo/index.h"
#include "sites/problem.h"

typedef struct {
    int first, count; /* its entries in the index */
    double weight;
    Vec3 centroid;
    double radius; /* the longest chord from there */
} DemandGroup;

typedef struct {
    const SiteProblem *whole;
    SiteProblem problem; /* with a demand point per group */
    PointIndex index;
    VECTOR(DemandGroup) groups;
} Groups;

/* About `count` groups, which are smaller where the weight is dense. */
Groups groups_new(const SiteProblem *whole, int count);
/* Shares out each group's multiplier among its points by weight. */
double *groups_spread(const Groups *groups, const double *multipliers);
/* The Lagrangian bound of the whole problem at those shares. -INFINITY if time runs out. */
double groups_bound(const Groups *groups, const double *multipliers, int p);

#endif
