/* Local search with discs that are a little wider than the best solution allows. */
#ifndef STALOC_SITES_DISPERSION_SEARCH_PACKING_H
#define STALOC_SITES_DISPERSION_SEARCH_PACKING_H

#include "sites/dispersion/few/exact.h"
#include "sites/dispersion/search/discs.h"

/* It starts with its first two fields. The others are made on first use, in the scope of that call. */
typedef struct {
    Dispersal *dispersal;
    ExactSearch *polisher; /* or NULL */

    Discs coarse;  /* on an even sample of the sites, or on all if they are not many more */
    Discs fine;    /* on all, if there is a sample and no polisher */
    Discs *discs;  /* those in use */
    double excess; /* the share by which they are wider than the objective */
    int hops_per_disc;

    /* The present run, which has one diameter. */
    int *best_spots;
    int64_t least_energy;
    int64_t patience; /* the hops that are left, */
    double goal;      /* unless the energy falls to this */
} Packing;

TurnResult packing_improve(Packing *packing, int64_t work);

#endif
