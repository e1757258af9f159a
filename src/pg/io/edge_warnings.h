/* Warnings that edges are read in another way than their columns suggest. */
#ifndef STALOC_PG_IO_EDGE_WARNINGS_H
#define STALOC_PG_IO_EDGE_WARNINGS_H

#include "pg/io/edge_costs.h"

const char *hint_to_use(const Description *suggestion);
void warn_of_edges(const char *message, const char *hint);

/* Returns the description that the hints propose: one for all, so that following any of them is enough. */
Description warn_of_reading(const Call *call, const EdgeTable *table, const EdgeCosts *costs);

#endif
