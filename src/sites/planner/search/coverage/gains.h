/* What each closed site would add to a settled flow, estimated from above. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_GAINS_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_GAINS_H

#include "base/random.h"
#include "sites/planner/search/coverage/flow.h"

typedef struct {
    double *worths; /* per site */

    double *relieved_load, *relieved_worth, *in_reach;
    int *parents;
    Ints touched;
    KeyedVector by_bottleneck;
} CoverageGains;

CoverageGains coverage_gains_new(int site_count);

/* The worth of groups that wait for room is multiplied by `crowding`. */
void estimate_coverage_gains(CoverageGains *gains, CoverageFlow *flow, double crowding, Random *random);

#endif
