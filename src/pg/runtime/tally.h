/* The sums over a query's calls, which a publication records. Calls inside sources do not count. */
#ifndef STALOC_PG_RUNTIME_TALLY_H
#define STALOC_PG_RUNTIME_TALLY_H

#include "pg/runtime/call.h"

typedef struct {
    int solves;
    const char *problem; /* NULL if they differ, as their objectives do not add up then */
    bool has_gap;
    Outcome sums;
    Oid last_function; /* of those that know an SRID */
    int last_srid;
} Tally;

void tally_add(const Call *call);

/* Returns the sums, and starts them afresh. */
Tally tally_take(void);

#endif
