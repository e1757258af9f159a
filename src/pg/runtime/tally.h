/* The sums over a query's calls, which a publication records. Calls inside sources do not count. */
#ifndef STALOC_PG_RUNTIME_TALLY_H
#define STALOC_PG_RUNTIME_TALLY_H

#include "pg/runtime/call.h"

void tally_add(const Call *call);

#endif
