/* An exhaustive search for clusters that are all apart. It splits them as it goes, and can be resumed. */
#ifndef STALOC_SITES_DISPERSION_FEW_TILE_SEARCH_H
#define STALOC_SITES_DISPERSION_FEW_TILE_SEARCH_H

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

TileSearch tile_search_new(Clusters *clusters);

/* The clusters must be narrow for their threshold. From then on it may only rise. */
void tile_search_start(TileSearch *search);
/* Searches only the solutions that have one site near each of these. */
void tile_search_start_near(TileSearch *search, const int *sites);

/* It stays open if the work or the room for clusters runs out. After a pass it can go on at a higher
 * threshold. */
Verdict tile_search_run(TileSearch *search, int64_t until);

static inline Word *tile_at(const TileSearch *search, int tile)
{
    return search->tiles + (size_t)tile * (size_t)search->clusters->stride;
}

#endif
