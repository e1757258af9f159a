/* The state of the search on clusters. */
#ifndef STALOC_SITES_DISPERSION_FEW_TILES_H
#define STALOC_SITES_DISPERSION_FEW_TILES_H

#include "sites/dispersion/few/clusters.h"

/* A tile is a set of clusters that are all in conflict, so it holds at most one site of a solution. */
typedef struct {
    Clusters *clusters; /* nothing else may split them while a search is under way */
    int wanted;

    /* The present node. Each of its tiles holds a site, and each site is in a live cluster. */
    Word *live;
    Word *tiles;
    int tile_count;

    /* The nodes that wait. Their tiles are the first so many of the present node's. */
    VECTOR(Word) waiting;
    Ints waiting_tile_counts;

    Ints sweep;    /* the clusters, from one end to the other */
    int *picks;    /* per tile, the cluster that was last tried */
    int *sites;    /* their centres, once those pass the threshold */
    int *sizes;    /* per tile, its live clusters when its consequences were last drawn */
    Lists by_tile; /* the live clusters */
    Ints loose;    /* those in no tile */
    Word *scratch;
} TileSearch;

static inline Word *tile_at(const TileSearch *search, int tile)
{
    return search->tiles + (size_t)tile * (size_t)search->clusters->stride;
}

#endif
