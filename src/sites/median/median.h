/* The p-median problem: the least sum of weight times distance. */
#ifndef STALOC_SITES_MEDIAN_MEDIAN_H
#define STALOC_SITES_MEDIAN_MEDIAN_H

#include "sites/problem.h"

SitePlan solve_p_median(const SiteProblem *problem, int p, SiteMethod method);

#endif
