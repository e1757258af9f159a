/* First medians and a first bound. */
#ifndef STALOC_SITES_MEDIAN_START_H
#define STALOC_SITES_MEDIAN_START_H

#include "sites/median/solver.h"

/* Fails if p sites cannot serve all demand. */
MedianSolver start_medians(const SiteProblem *problem, int p, SiteMethod method);

#endif
