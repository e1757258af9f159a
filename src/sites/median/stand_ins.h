/* Demand at any kind of distance, gathered around sites. In each group one point stands for all. */
#ifndef STALOC_SITES_MEDIAN_STAND_INS_H
#define STALOC_SITES_MEDIAN_STAND_INS_H

#include "sites/problem.h"

typedef struct {
    SiteProblem problem; /* with a demand point per group */
    double displacement; /* no sites cost more there than in the whole problem plus this; may be INFINITY */
} StandIns;

/* A group is the demand that has the same site in `nearest`, which must give every point one. */
StandIns stand_ins_new(const SiteProblem *whole, const Keyed *nearest);

/* Per demand point, its site among about `count` that follow the demand, or else its closest. */
Keyed *nearest_of_sample(Travel *travel, int count);

/* A bound for the whole problem, from one for the stand-ins. */
double stand_ins_bound(const StandIns *stand_ins, double bound);

#endif
