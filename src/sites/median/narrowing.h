/* Few medians among many sites: ruling out sites until the pairs of the rest can be listed. */
#ifndef STALOC_SITES_MEDIAN_NARROWING_H
#define STALOC_SITES_MEDIAN_NARROWING_H

#include "sites/median/solver.h"

bool is_worth_narrowing(const Travel *travel, int p);

/* Improves the medians and their bound. Leaves the solver with multipliers, and the sites that remain. */
void narrow_sites(MedianSolver *whole);

#endif
