/* The finite dominating set of Fröhlich, Maier and Hamacher, Theorem 2.7. */
#ifndef STALOC_EDGES_PAPER_DOMINATING_SET_H
#define STALOC_EDGES_PAPER_DOMINATING_SET_H

#include "edges/streets.h"

/* No edge may be longer than the radius. Fails past limits on cycles and points. */
GraphPoints dominating_points(const Streets *streets);

#endif
