/* The moves of the search for coverage. Each leaves the flow settled and committed. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_STEPS_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_STEPS_H

#include "sites/planner/search/coverage/state.h"

/* Closes the sites that the flow does not miss. */
void coverage_drop_redundant(Planning *planning);

/* Closes sites until the others are cheap enough, as far as the rules allow. */
void coverage_cut_rent(Planning *planning);

void coverage_step(Planning *planning, double temperature);

/* Makes what must be served, and is not, count for more. */
void coverage_raise_urgency(CoverageSearch *search);

#endif
