/* The sources of place_chargers, as a problem. */
#ifndef STALOC_PG_ENTRY_CHARGERS_INPUT_H
#define STALOC_PG_ENTRY_CHARGERS_INPUT_H

#include "chargers/problem.h"
#include "pg/io/edges_source.h"

typedef struct {
    ChargerProblem problem; /* with the trips in order of their ids */
    int64_t *trip_ids;
    const int64_t *site_ids;
    IdMap stop_ids;
    Point *locations; /* per terminal; NULL without any geometry */

    Network *network; /* NULL for straight hops */
    const Subdivision *roads;
    const Access *accesses; /* per terminal */
} ChargerInput;

ChargerInput *read_charger_input(Call *call);

#endif
