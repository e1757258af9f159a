/* Long chains of edges, shortened by what whole facilities cover. */
#ifndef STALOC_EDGES_REDUCE_SHORTEN_H
#define STALOC_EDGES_REDUCE_SHORTEN_H

#include "edges/streets.h"

typedef struct {
    const Streets *joined; /* with one edge for each chain of alike edges, and no unused nodes */
    Streets *shortened;    /* the same edges, less a multiple of twice the radius where they are demand */
    int *removed;          /* per edge, that multiple */
    int saved;             /* their sum: the optimum of `joined` is that much higher */
} Shortening;

Shortening shorten_chains(const Streets *streets);

/* Turns a cover of the shortened streets into one of the joined ones. */
GraphPoints lengthen_cover(const Shortening *shortening, const GraphPoints *facilities);

#endif
