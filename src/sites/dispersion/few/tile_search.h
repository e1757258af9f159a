/* An exhaustive search for clusters that are all apart. It splits them as it goes, and can be resumed. */
#ifndef STALOC_SITES_DISPERSION_FEW_TILE_SEARCH_H
#define STALOC_SITES_DISPERSION_FEW_TILE_SEARCH_H

#include "sites/dispersion/few/tiles.h"

TileSearch tile_search_new(Clusters *clusters);

/* The clusters must be narrow for their threshold. From then on it may only rise. */
void tile_search_start(TileSearch *search);
/* Searches only the solutions that have one site near each of these. */
void tile_search_start_near(TileSearch *search, const int *sites);

/* It stays open if the work or the room for clusters runs out. After a pass it can go on at a higher
 * threshold. */
Verdict tile_search_run(TileSearch *search, int64_t until);

#endif
