/* The final checks, which know only the problem and the rows that are to be returned. */
#ifndef STALOC_SITES_PLAN_CHECK_H
#define STALOC_SITES_PLAN_CHECK_H

#include "sites/problem.h"

void verify_medians(const SiteProblem *problem, const SitePlan *plan, int p);
void verify_centers(const SiteProblem *problem, const SitePlan *plan, int p);
void verify_site_cover(const SiteProblem *problem, const SitePlan *plan, double radius, int times);
void verify_partial_site_cover(const SiteProblem *problem, const SitePlan *plan, double radius, int max_sites,
                               double budget);

#endif
