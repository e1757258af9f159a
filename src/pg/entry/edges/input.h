/* What the functions on covering edges share. */
#ifndef STALOC_PG_ENTRY_EDGES_INPUT_H
#define STALOC_PG_ENTRY_EDGES_INPUT_H

#include "pg/io/edges_source.h"

#include "edges/streets.h"

/* Reads `edges`, and says if scraps are left out. `demand` may be NULL. */
EdgesSource read_streets(Call *call, Column *demand);

/* Bare edges have no scraps to leave out. */
static inline bool is_left_out(const EdgesSource *edges, int edge)
{
    return edges->is_described && edges->roads.kinds[edge] == ROAD_SCRAP;
}

/* Facilities that stand already. */
typedef struct {
    GraphPoints points;
    Doubles access_costs; /* beside them, or empty if they stand on the edges */
} Standing;

/* Leaves out, with a warning, those beyond max_access. */
Standing attach_facilities(EdgesSource *edges, const char *source, const Points *points, double radius);

/* `row_is_demand` may be NULL for all. Attach points first, as their rounding adds to the tolerance. */
Streets *streets_of(const Call *call, const EdgesSource *edges, const bool *row_is_demand, double radius);
/* How much of the streets' radius, which may be less than the given one, each facility's access takes; or
 * NULL. */
const double *setbacks_of(const Standing *standing, const Streets *streets, double radius);

void put_edge_id(Call *call, const EdgesSource *edges, int edge);

#endif
