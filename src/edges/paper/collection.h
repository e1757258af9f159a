/* Points inside edges, each kept once to within about the tolerance. */
#ifndef STALOC_EDGES_PAPER_COLLECTION_H
#define STALOC_EDGES_PAPER_COLLECTION_H

#include "base/id_map.h"
#include "edges/streets.h"
#include "graph/paths.h"

typedef struct {
    const Streets *streets;
    Paths paths;
    GraphPoints points;
    IdMap seen;
    bool *is_barred; /* per edge, whether it takes no points for now; or NULL */
} Collection;

Collection collection_new(const Streets *streets);
void collect(Collection *collection, int edge, double offset);
/* The points at exactly this distance from the sources of `paths`. `own` is a source on an edge, or NULL. */
void collect_at_distance(Collection *collection, double distance, const GraphPoint *own);
/* Those at the radius from any node. */
void collect_intersections(Collection *collection);

#endif
