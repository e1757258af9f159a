/* Which techniques each method runs under a spacing, and with how much effort. */
#ifndef STALOC_STOPS_WALKING_SPACING_STRATEGY_H
#define STALOC_STOPS_WALKING_SPACING_STRATEGY_H

#include "cover/cover.h"
#include "stops/walking/spacing/spaced.h"

/* How far a search came that ended without a plan. */
typedef struct {
    const int *coverage; /* per row, by stops that keep the spacing */
    int hardest_row;     /* if all rows are needed */
} LastTry;

/* Starts from the stops and the bound of the problem without a spacing between new stops. */
LastTry spaced_search(Spaced *spaced, const Stands *start, double bound, CoverMethod method);

/* What a quick plan serves, under a quota for the most weight. */
double spaced_greedy_weight(Ground *ground, const Quota *quota);

#endif
