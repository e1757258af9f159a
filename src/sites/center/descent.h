/* Lowers the radius by local search. */
#ifndef STALOC_SITES_CENTER_DESCENT_H
#define STALOC_SITES_CENTER_DESCENT_H

#include "base/random.h"
#include "sites/center/centers.h"

typedef struct {
    Centers *centers;
    Random random;
    Ints sites;     /* the free ones, where the search stands */
    Ints weights;   /* beside the subset, as far as it went */
    double stride;  /* the share of the objective by which the radius lies below it */
    double breadth; /* about how many sites the core has for each that is to open */

    /* The core: the sites that the search may use, and the subset's lists of only those. */
    Ints core;
    int *column_of; /* per site, its place in the core, or NONE */
    Lists columns;
    Doubles distances; /* beside the entries of `columns` */
} RadiusDescent;

RadiusDescent radius_descent_new(Centers *centers);
TurnResult radius_descent_improve(RadiusDescent *descent, int64_t work);

#endif
