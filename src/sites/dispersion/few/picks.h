/* For a node that has all its tiles: a try at a solution, and where to divide the node if that fails. */
#ifndef STALOC_SITES_DISPERSION_FEW_PICKS_H
#define STALOC_SITES_DISPERSION_FEW_PICKS_H

#include "sites/dispersion/few/tiles.h"

typedef struct {
    int tile;      /* NONE if the centres of the picks pass the threshold */
    double extent; /* of its live clusters */
    int coarse;    /* a cluster to split, or NONE to halve the tile */
    int poles[2];  /* two of its clusters that are far apart, if it has two */
} Division;

/* `by_tile` must be up to date, and each live cluster apart from one in every other tile. */
Division improve_picks(TileSearch *search);

#endif
