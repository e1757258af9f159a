/* What must close so that the rules let a site open. */
#ifndef STALOC_SITES_PLANNER_SEARCH_BLOCKERS_H
#define STALOC_SITES_PLANNER_SEARCH_BLOCKERS_H

#include "base/random.h"
#include "sites/planner/core/rules.h"

/*
 * Finds such sites among `open`, which the tally counts, at random where there is a choice. False if it found
 * none that keep to all rules. The tally ends as it was.
 */
bool find_blockers(RuleTally *tally, const Ints *open, int site, Random *random, Ints *blockers);

bool meets_least_quotas(const RuleTally *tally);

#endif
