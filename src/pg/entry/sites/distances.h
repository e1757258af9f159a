/* The user's own table of distances. */
#ifndef STALOC_PG_ENTRY_SITES_DISTANCES_H
#define STALOC_PG_ENTRY_SITES_DISTANCES_H

#include "pg/entry/sites/located.h"
#include "travel/table.h"

/* Reads `distances`, and says so where it probably lacks pairs, or marks missing ones with a number. */
Travel *read_distances(Call *call, const Located *sites, const Located *demand);

/* A notice if the longest distance is within the radius, and looks like a mark for "no route". */
void check_marks(Call *call, const Column *column, const Pair *pairs, int count, double radius);

#endif
