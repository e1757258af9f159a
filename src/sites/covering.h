/* The covering models over given sites. */
#ifndef STALOC_SITES_COVERING_H
#define STALOC_SITES_COVERING_H

#include "cover/quota/partial.h"
#include "cover/spans.h"
#include "sites/problem.h"

/* Per demand point, its sites within the radius, nearest first. */
Lists sites_in_reach(Travel *travel, double radius);

/* Fails if the method needs a plain set cover, which `reason` rules out. */
void refuse_structured_method(CoverMethod method, const char *reason);

/* `reach` is as above, and gives every point at least `times` sites. For capacities, see capacitated.h. */
SitePlan solve_cover_points(const SiteProblem *problem, const Lists *reach, double radius, int times,
                            CoverMethod method);

/* What each site reaches. */
typedef struct {
    Spans spans;
    double *weights;    /* per row of those */
    bool *is_reachable; /* per demand point */
} WeightedReach;

/* `demand_points` may be NULL. */
WeightedReach weighted_reach(const SiteProblem *problem, const Point *demand_points, double radius);

/* These use up `reach`. Some demand may be beyond every site. */
Choice choose_max_cover(const SiteProblem *problem, WeightedReach reach, int max_sites, double budget,
                        CoverMethod method);
SitePlan solve_max_cover_points(const SiteProblem *problem, WeightedReach reach, double radius, int max_sites,
                                double budget, CoverMethod method);

/* A choice of sites for each count from 0 to `max_new` beside the required ones. It uses up `reach` too. */
Choice *solve_coverage_curve(const SiteProblem *problem, WeightedReach reach, int max_new);

#endif
