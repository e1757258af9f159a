/* First choices of p sites, spread out over the demand. */
#ifndef STALOC_SITES_SPREAD_H
#define STALOC_SITES_SPREAD_H

#include "sites/problem.h"

/*
 * Spreads out p sites, or all if there are fewer, that serve every demand point and include the required
 * ones. Each next one is near the demand that is served worst; `by_weight` sums that over a site's demand.
 * Fails, with the numbers, if p is too small.
 */
Ints spread_sites(const SiteProblem *problem, int p, bool by_weight);

/* Adds sites by the same rule until there are p. It hurries after the deadline, but does not stop. */
void spread_further(const SiteProblem *problem, int p, bool by_weight, Ints *sites);

/* The same by weight, where fewer will do: it stops at the deadline, or when no site helps. */
void spread_in_time(const SiteProblem *problem, int most, Ints *sites);

#endif
