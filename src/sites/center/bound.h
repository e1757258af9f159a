/* Radii that are impossible, by packing and by the linear relaxation. */
#ifndef STALOC_SITES_CENTER_BOUND_H
#define STALOC_SITES_CENTER_BOUND_H

#include "sites/center/fractions.h"

/* Starts the subset, and takes a quick bound from it. */
void bound_by_packing(Centers *centers);

typedef struct {
    Centers *centers;
    Fractions fractions;
    double radius; /* the next to try; 0 at first */
    int steps;     /* for each radius */
} RadiusBound;

RadiusBound radius_bound_new(Centers *centers);
TurnResult radius_bound_improve(RadiusBound *bound, int64_t work);

#endif
