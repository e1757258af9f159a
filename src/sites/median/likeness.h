/* Medians and a bound for much demand, from a problem with the same sites and far fewer demand points. */
#ifndef STALOC_SITES_MEDIAN_LIKENESS_H
#define STALOC_SITES_MEDIAN_LIKENESS_H

#include "sites/median/groups.h"
#include "sites/median/solver.h"

/* It also leaves the solver with first multipliers. */
void start_from_groups(MedianSolver *whole, const Groups *groups);

/* With at most about `count` of them. */
void start_from_stand_ins(MedianSolver *whole, int count);

#endif
