/* What the functions on covering edges share. */
#ifndef STALOC_PG_ENTRY_EDGES_INPUT_H
#define STALOC_PG_ENTRY_EDGES_INPUT_H

#include "pg/io/edges_source.h"

#include "edges/streets.h"

/* `row_is_demand` may be NULL for all. Attach points first, as their rounding adds to the tolerance. */
Streets *streets_of(const Call *call, const Network *network, const bool *row_is_demand, double radius);
void put_edge_id(Call *call, const EdgesSource *edges, int edge);

#endif
