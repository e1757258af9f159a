/* The stops and sites of place_chargers on a network. */
#ifndef STALOC_PG_ENTRY_CHARGERS_ROADS_H
#define STALOC_PG_ENTRY_CHARGERS_ROADS_H

#include "chargers/problem.h"
#include "pg/io/edges_source.h"

/*
 * Sets the problem's roads, nodes and driveways, from each terminal's location and access. An access at which
 * no hop can end is moved to a node. Returns the roads as they were cut.
 */
const Subdivision *put_on_roads(ChargerProblem *problem, const EdgesSource *edges, const Point *locations,
                                Access *accesses);

/* Whether the edge is a whole row of no length, such as a ferry. Offsets then say nothing about its line. */
bool is_lengthless_row(const Network *network, int edge);

#endif
