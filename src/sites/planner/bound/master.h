/* Choosing the sites of least total value that are few enough, and large enough for the demand together. */
#ifndef STALOC_SITES_PLANNER_BOUND_MASTER_H
#define STALOC_SITES_PLANNER_BOUND_MASTER_H

#include "sites/planner/bound/knapsack.h"
#include "sites/planner/bound/restriction.h"

typedef struct {
    const FacilityModel *model;
    double least_load; /* that any plan serves */
    double *sizes;     /* per site, the most of that which it can take */

    const Restriction *restriction;
    Ints open, undecided;
    int least, most; /* of the undecided sites */
    double need;     /* what the open sites leave of the least load */
    bool sizes_differ;

    SiteState *standings; /* the states, with what the limits on groups decide at the last values */
    Keyed *ranked;
    double *spare_shares;
    Knapsack knapsack; /* counts the work */
} Master;

Master master_new(const FacilityModel *model, const double *capacities);

/* False if no choice is left. */
bool master_restrict(Master *master, const Restriction *restriction);

/* At most the least total, and the shares of the sites that are not closed. A value may be INFINITY. */
double master_solve(Master *master, const double *values, double *shares);

/* The same total for each undecided site, were it open and were it closed. */
void master_probe(Master *master, double *values, double *if_open, double *if_closed);

#endif
