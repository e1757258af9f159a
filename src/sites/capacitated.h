/* The classic models under capacities, which must not be NULL. Each point goes whole to one site. */
#ifndef STALOC_SITES_CAPACITATED_H
#define STALOC_SITES_CAPACITATED_H

#include "sites/covering.h"

/* As their namesakes without capacities. Only sites that are used or required are chosen. */
SitePlan medians_under_capacity(const SiteProblem *problem, int p, SiteMethod method);
SitePlan cover_under_capacity(const SiteProblem *problem, const Lists *reach, double radius, int times,
                              CoverMethod method);
SitePlan max_cover_under_capacity(const SiteProblem *problem, double radius, int max_sites, double budget,
                                  CoverMethod method);

#endif
