/* Better first medians for a large problem, from a small copy of it. */
#ifndef STALOC_SITES_MEDIAN_COARSE_H
#define STALOC_SITES_MEDIAN_COARSE_H

#include "sites/median/solver.h"

/* With a copy of at most so many sites, among them the medians. */
void start_from_coarse_of(MedianSolver *whole, int size);

/* Does nothing where that would save no time. */
void start_from_coarse(MedianSolver *whole);

#endif
