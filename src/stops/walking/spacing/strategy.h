/* Which techniques each method runs under a spacing, and with how much effort. */
#ifndef STALOC_STOPS_WALKING_SPACING_STRATEGY_H
#define STALOC_STOPS_WALKING_SPACING_STRATEGY_H

#include "cover/cover.h"
#include "stops/walking/spacing/spaced.h"

/*
 * Starts from the stops and the bound of the problem without a spacing between new stops. If it ends without
 * a plan though all rows are needed, it returns the row that was hardest to serve; else NONE.
 */
int spaced_search(Spaced *spaced, const Stands *start, double bound, CoverMethod method);

#endif
