/* Opening sites one by one, each time the one that gives most for what it takes. */
#ifndef STALOC_SITES_PLANNER_SEARCH_CONSTRUCTION_GREEDY_H
#define STALOC_SITES_PLANNER_SEARCH_CONSTRUCTION_GREEDY_H

#include "sites/planner/core/planning.h"
#include "sites/planner/search/customers.h"

typedef struct {
    double thrift;         /* 1 weighs a site by its cost, and 0 by what it takes of the rules' limits */
    double usable;         /* the share of each capacity that is counted on */
    double noise;          /* a site's merit is multiplied by up to 1 + noise */
    bool fills_up;         /* in the end it opens whatever the rules allow */
    const double *urgency; /* per point, how much it counts that it gets the service that it needs */
    Ints seeds;            /* opened first, as far as the rules allow */
} GreedyStyle;

/* The sites need not keep to least quotas, nor be able to serve the demand. */
typedef struct {
    Ints open;
    Servings servings; /* of the points that a site took whole */
    double *unserved;  /* per point, the share that no site took */
    double estimate;   /* of the cost */
    int64_t work;
} GreedyChoice;

GreedyChoice choose_sites_greedily(Planning *planning, const Customers *customers, GreedyStyle style);

#endif
