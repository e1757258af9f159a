/* Decides radii exactly, with the set-cover engine. */
#ifndef STALOC_SITES_CENTER_DECIDE_H
#define STALOC_SITES_CENTER_DECIDE_H

#include "sites/center/centers.h"

typedef enum { RADIUS_POSSIBLE, RADIUS_IMPOSSIBLE, RADIUS_UNDECIDED } RadiusVerdict;

/* With integer programs alone. It halves the range of radii, and takes an undecided one for `presumed`. */
void bisect_radii(Centers *centers, int round, RadiusVerdict presumed);

/* With all techniques, from the bound upwards. `stride` is the share of the gap to try, and is adapted. */
TurnResult climb_radii(Centers *centers, double *stride, int64_t work);

#endif
