/* Limits on the number of open sites in groups, of which any two are nested or apart. */
#ifndef STALOC_SITES_PLANNER_BOUND_COUNTS_H
#define STALOC_SITES_PLANNER_BOUND_COUNTS_H

#include "sites/planner/bound/restriction.h"

/* The limit that the restriction has on these sites, or one that allows all. */
CountLimit count_limit_on(const Restriction *restriction, const int *sites, int size);

/* Replaces that. */
void set_count_limit(Restriction *restriction, CountLimit limit);

/*
 * Opens the undecided sites that a choice of least value takes, and closes those that it leaves, however many
 * it takes in all. Any number of the rest then keeps to the limits. False if no choice does. `ranked` has
 * room for all sites.
 */
bool apply_count_limits(const CountLimits *limits, const double *values, SiteState *states, Keyed *ranked);

/* A choice of least value among those of `least` to `most` undecided sites that keep to the limits. */
typedef struct {
    const CountLimits *limits;
    const SiteState *states;
    int site_count;
    const double *values;
    const Keyed *ranked; /* the undecided sites, the chosen ones first */
    int count, chosen, least, most;
} CountedChoice;

/* Per undecided site, what the least value grows by if it changes sides. The choice's must be finite. */
void price_changes_of_side(const CountedChoice *choice, double *growths);

#endif
