/* Points inside edges, each kept once to within about the tolerance. */
#ifndef STALOC_EDGES_BOUND_COLLECTION_H
#define STALOC_EDGES_BOUND_COLLECTION_H

#include "base/id_map.h"
#include "edges/streets.h"
#include "graph/paths.h"

/* The most that a method of the paper may collect. */
enum { MOST_SITES = 30000 };

typedef struct {
    const Streets *streets;
    Paths paths;
    GraphPoints points;
    IdMap seen;
} Collection;

Collection collection_new(const Streets *streets);
void collect(Collection *collection, int edge, double offset);
/* Collects the points at exactly this distance from the sources of the search, which may be the point `own`.
 */
void collect_at_distance(Collection *collection, double distance, const GraphPoint *own);
/* Those at the radius from any node. */
void collect_intersections(Collection *collection);

#endif
