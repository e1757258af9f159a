/* The greedy algorithm of Fröhlich, Maier and Hamacher. */
#ifndef STALOC_EDGES_PAPER_GREEDY_H
#define STALOC_EDGES_PAPER_GREEDY_H

#include "edges/streets.h"

/* No edge may be longer than the radius. If time runs out, a quicker rule covers the rest. */
GraphPoints cover_greedily(const Streets *streets);

#endif
