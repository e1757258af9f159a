/* Who goes where, when all sites are open. */
#ifndef STALOC_SITES_ALLOCATION_ALLOCATION_H
#define STALOC_SITES_ALLOCATION_ALLOCATION_H

#include "sites/goals/core/answer.h"

/* The caller may add radii, loads and split. Unlike in other questions, points may be out of reach. */
Question allocation_question(const SiteProblem *problem, const int64_t *site_ids);

/*
 * The most weight, at the least weighted distance, which is the objective. The answer is checked. It is
 * provisional unless its weight is proven the most.
 */
Answer solve_allocation(const Question *question, SiteMethod method);

/* Per site, what the visits take of its capacity. */
double *loads_of_sites(const Question *question, const Visits *visits);

#endif
