/* A set of open sites, with what opening or closing each site would change. */
#ifndef STALOC_REFUELLING_SEARCH_STATIONS_H
#define STALOC_REFUELLING_SEARCH_STATIONS_H

#include "refuelling/model.h"

/* All the weight together. It leaves room for the lightest journeys to be rounded up to 1. */
#define WHOLE_WEIGHT 0x1p60

/* Weights are whole numbers here, so that no sum drifts however often it is updated. */
typedef struct {
    RefuelModel *model;
    bool *is_open;
    Ints open; /* those that are free to close */
    int64_t served;
    int64_t *stakes;  /* per site, the weight gained by opening it, or lost by closing it */
    bool *is_served;  /* per journey */
    int64_t *weights; /* per journey */

    Lists deciding;       /* per journey, room for the sites that have a stake in it */
    int *deciding_counts; /* per journey */
    Ints found;
    int *votes; /* per site; 0 between calls */
} Stations;

/* With only the sites that the model has open. */
Stations stations_new(RefuelModel *model);

void stations_flip(Stations *stations, int site);
/* Flips the free sites that differ, as time allows. */
void stations_set(Stations *stations, const bool *is_open);

#endif
