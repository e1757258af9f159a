/* Stops and sites on a network. */
#ifndef STALOC_PG_ENTRY_CHARGERS_ROADS_H
#define STALOC_PG_ENTRY_CHARGERS_ROADS_H

#include "graph/driveways.h"
#include "pg/entry/chargers/terminals.h"

typedef struct {
    Roads roads;
    const Subdivision *cut;    /* with a node for each terminal */
    const Driveway *driveways; /* per terminal; NULL if all stand on their nodes */
} TerminalRoads;

/* An access at which no hop can end is moved to a node; with `moves_all`, every one is. */
TerminalRoads put_on_roads(Terminals *terminals, bool moves_all);

/* Whether the edge is a whole row of no length, such as a ferry. Offsets then say nothing about its line. */
bool is_lengthless_row(const Network *network, int edge);

#endif
