/* The Lagrangian bound of bound.h on tiles, for when the pairs are too many to list. */
#ifndef STALOC_SITES_MEDIAN_TILED_BOUND_H
#define STALOC_SITES_MEDIAN_TILED_BOUND_H

#include "base/random.h"
#include "sites/median/tiles.h"

/* With fewer sites than this for each median, lists are as quick. */
enum { FEW_SITES_PER_MEDIAN = 25 };

typedef struct {
    Medians *medians;
    Tiles tiles;
    Random random;
    int steps;            /* so far */
    double gap;           /* at the last pass over all sites, from 0 to 1 */
    bool keeps_all_sites; /* so that the multipliers also suit a similar problem */

    /* Per slot. */
    double *multipliers, *caps, *floors;
    double *averages; /* of the recent multipliers */
    double *served;   /* room to work in */

    Ints remaining; /* the sites that a better solution may have */
    Ints active;    /* those of them that are open in part, but not required */
    Ints required;
    double *openings; /* per site, how far it is open */
    double *shares;   /* their recent average */
    double price;     /* what an open site collects, on average */
    Keyed *ranking;   /* room to work in */
} TiledBound;

/* `start` has a multiplier per demand point, or is NULL. False if time or memory runs out. */
bool tiled_bound_build(TiledBound *bound, Medians *medians, const double *start);

/* They double, but stay few enough for the medians to keep up. */
int tiled_steps_in_round(int round);

/* Raises the bound of the medians by about so many steps, and rules sites out. */
void tiled_bound_improve(TiledBound *bound, int steps);

/* Medians from among these sites, which hold some, as median_bound_sites chooses them. */
Ints tiled_bound_sites(TiledBound *bound, const Ints *sites);

/* Sets one per demand point. */
void tiled_bound_multipliers(const TiledBound *bound, double *multipliers);

#endif
