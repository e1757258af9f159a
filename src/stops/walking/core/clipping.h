/* The parts of a network that lie in a corridor, each at the price of its nearest route. */
#ifndef STALOC_STOPS_WALKING_CORE_CLIPPING_H
#define STALOC_STOPS_WALKING_CORE_CLIPPING_H

#include "graph/network.h"
#include "stops/walking/core/corridor.h"
#include "stops/walking/core/kerbs.h"

/* In the order of the edges. */
Kerbs corridor_kerbs(const Corridor *corridor, const Network *network);

/* The positions at which an edge starts and ends, on those kerbs. */
Extent edge_extent(const Kerbs *kerbs, const Network *network, int edge);

#endif
