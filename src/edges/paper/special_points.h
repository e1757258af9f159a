/* The finite sets of positions of Fröhlich, Maier and Hamacher. */
#ifndef STALOC_EDGES_PAPER_SPECIAL_POINTS_H
#define STALOC_EDGES_PAPER_SPECIAL_POINTS_H

#include "edges/paper/cycles.h"
#include "edges/sites/sites.h"

/* All list each point once, in edge order, and leave out nodes. */

/* The points at exactly the radius from a node. */
GraphPoints intersection_points(const Streets *streets);
/* The points from which both ends of a demand edge together only just cover it. */
GraphPoints exact_cover_points(const Streets *streets);
/* The points off a simple cycle, of at most this length, that are its pull away. Fails past limits on cycles.
 */
GraphPoints cycle_points(const Streets *streets, double longest);

/* How far one of the fewest facilities that cover a cycle can be pulled off it; the radius in place of 0. */
static inline double pull_from_cycle(const Streets *streets, const Cycle *cycle)
{
    return streets->radius - fmod(cycle->length / 2, streets->radius);
}

#endif
