/* Market share: the question, and its answer. */
#ifndef STALOC_SITES_MARKET_PROBLEM_H
#define STALOC_SITES_MARKET_PROBLEM_H

#include "travel/travel.h"

typedef enum { DECAY_POWER, DECAY_EXPONENTIAL } Decay;

typedef enum { SITE_CANDIDATE, SITE_REQUIRED, SITE_COMPETITOR } SiteRole;

typedef struct {
    Travel *travel;
    const double *weights;
    const SiteRole *roles;
    const double *attractions, *costs;

    Decay decay;
    double beta;
    double radius; /* may be INFINITY */

    int max_new;     /* may be INT_MAX */
    double budget;   /* the required sites count toward it; may be INFINITY */
    bool has_target; /* then the least cost is sought, and else the most weight */
    double target;   /* a share of the weight that has any site in reach */
} MarketProblem;

typedef struct {
    Ints sites;      /* required and new, ascending */
    double *weights; /* per site of the problem, what it captures */
    double captured; /* by `sites` together */
    Outcome outcome;
} MarketPlan;

#endif
