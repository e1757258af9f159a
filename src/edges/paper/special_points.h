/* The finite sets of positions of Fröhlich, Maier and Hamacher. */
#ifndef STALOC_EDGES_PAPER_SPECIAL_POINTS_H
#define STALOC_EDGES_PAPER_SPECIAL_POINTS_H

#include "edges/sites/sites.h"

/* Both list each point once, in edge order, and leave out nodes. */

/* The points at exactly the radius from a node. */
GraphPoints intersection_points(const Streets *streets);
/* The points from which both ends of a demand edge together only just cover it. */
GraphPoints exact_cover_points(const Streets *streets);

#endif
