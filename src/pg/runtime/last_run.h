/* The session's record of its latest solve. */
#ifndef STALOC_PG_RUNTIME_LAST_RUN_H
#define STALOC_PG_RUNTIME_LAST_RUN_H

#include "pg/runtime/call.h"

void last_run_record(const Call *call);

#endif
