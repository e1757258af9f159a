/* The linear relaxation for sites of which some are fixed, solved in rounds that each prove a bound. */
#ifndef STALOC_REFUELLING_BOUND_RELAXATION_H
#define STALOC_REFUELLING_BOUND_RELAXATION_H

#include "refuelling/bound/needs.h"

/* The part of a journey's weight that is put down to one of its needs. */
typedef struct {
    int journey, need;
    double share;
} Blame;

typedef VECTOR(Blame) Blames;

typedef struct {
    RefuelModel *model;
    Needs *needs;
    uint8_t *states; /* per site */
    double *values;  /* per site */
    Blames blames;   /* in order of the journeys */
    double prices[MOST_LIMITS];

    /* Set by refuel_relaxation_survey. */
    Ints free_sites;
    SiteLimits left;
    Ints undecided; /* the journeys that may or may not be served */
    double certain; /* the weight of those that are */
    double reached; /* the weight that the values serve */

    /* Set by refuel_relaxation_improve: no plan serves more than `base` and the scores of its free sites. */
    double base;
    double *scores;

    double *supplies; /* per site, as the needs see it */
    bool *flags;
    Blames spare_blames;
} RefuelRelaxation;

RefuelRelaxation *refuel_relaxation_new(Needs *needs);

/* After the states have been set anew. Later they may only be narrowed. */
void refuel_relaxation_restart(RefuelRelaxation *relaxation);

/*
 * Closes the sites that no longer fit, sorts out the journeys, and adds a blame for each one's weakest need.
 * False if the open sites pass a limit. If time runs out, what it sets is incomplete.
 */
bool refuel_relaxation_survey(RefuelRelaxation *relaxation);

/* After a survey, iterates within these limits on the free sites. */
void refuel_relaxation_improve(RefuelRelaxation *relaxation, SiteLimits limits, int iterations);

#endif
