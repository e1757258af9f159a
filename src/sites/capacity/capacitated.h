/* The two models that honour capacities. Each starts from its solution and bound without them. */
#ifndef STALOC_SITES_CAPACITY_CAPACITATED_H
#define STALOC_SITES_CAPACITY_CAPACITATED_H

#include "search/incumbent.h"
#include "sites/problem.h"

/* `start` has the p sites. `longest` is the most sites that a demand point's list may have. */
SitePlan medians_under_capacity(const SiteProblem *problem, const Ints *start, const Incumbent *uncapacitated,
                                Nearby *nearby, int longest, SiteMethod method);

/* `reach` lists each demand point's sites within the radius, nearest first. There must be demand. */
SitePlan cover_under_capacity(const SiteProblem *problem, const Lists *reach, const Ints *start, double bound,
                              SiteMethod method);

#endif
