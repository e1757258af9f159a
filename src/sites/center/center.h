/* The p-center problem: the least largest distance. */
#ifndef STALOC_SITES_CENTER_CENTER_H
#define STALOC_SITES_CENTER_CENTER_H

#include "sites/problem.h"

SitePlan solve_p_center(const SiteProblem *problem, int p, SiteMethod method);

#endif
