/* The techniques that improve medians and their bound, and which of them each method runs. */
#ifndef STALOC_SITES_MEDIAN_STRATEGY_H
#define STALOC_SITES_MEDIAN_STRATEGY_H

#include "sites/median/solver.h"

/* For at most so many rounds. */
void improve_medians(MedianSolver *solver, SiteMethod method, int rounds);

#endif
