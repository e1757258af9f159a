/* The stops and sites of place_chargers on a network. */
#ifndef STALOC_PG_ENTRY_CHARGERS_ROADS_H
#define STALOC_PG_ENTRY_CHARGERS_ROADS_H

#include "pg/entry/chargers/input.h"

/* Sets the problem's roads, nodes and driveways. It moves the accesses at which no hop can end to nodes. */
void put_on_roads(ChargerInput *input, const EdgesSource *edges, Access *accesses);

/* Whether the edge is a whole row of no length, such as a ferry. Offsets then say nothing about its line. */
bool is_lengthless_row(const Network *network, int edge);

#endif
