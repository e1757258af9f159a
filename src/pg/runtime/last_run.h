/* The session's record of its latest solve. */
#ifndef STALOC_PG_RUNTIME_LAST_RUN_H
#define STALOC_PG_RUNTIME_LAST_RUN_H

#include "pg/runtime/call.h"

/* One allocation, which the details' JSON text ends. The names are string literals. */
typedef struct {
    const char *problem, *method, *status;
    Outcome outcome;
    double seconds;
    char *details;
    bool has_text_ids; /* among the unreachable, which only the details can then list */
    int unreachable_count;
    int64_t unreachable[];
} RunRecord;

void last_run_record(const Call *call);

/* NULL before the first solve. */
const RunRecord *last_run_latest(void);

#endif
