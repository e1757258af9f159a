/* The finite sets of positions of Fröhlich, Maier and Hamacher. */
#ifndef STALOC_EDGES_PAPER_SPECIAL_POINTS_H
#define STALOC_EDGES_PAPER_SPECIAL_POINTS_H

#include "edges/streets.h"

/* A point on each node that has an edge. */
GraphPoints node_points(const Graph *graph);

/* The next two list each point once, in edge order, and leave out nodes. */

/* The points at exactly the radius from a node. */
GraphPoints intersection_points(const Streets *streets);
/* The points from which both ends of a demand edge together only just cover it. */
GraphPoints exact_cover_points(const Streets *streets);

/* Every multiple of half the unit, which must divide all lengths. Fails if there are more than `most`. */
GraphPoints half_grid_points(const Streets *streets, double unit, int most);

#endif
