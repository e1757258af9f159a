/* What a running solve shows to other sessions, and to its own as notices. */
#ifndef STALOC_PG_RUNTIME_PROGRESS_H
#define STALOC_PG_RUNTIME_PROGRESS_H

#include "pg/runtime/call.h"

typedef struct {
    int64 mark;     /* tells these counters from those of other commands and backends */
    double started; /* by host_clock, which all processes share */
    Outcome best;
    char problem[24], phase[24];
} ShownSolve;

/* Shows the call's state, or nothing if it is NULL. Cannot fail. */
void progress_show(const Call *call);

void progress_notify(Call *call);

int progress_backend_count(void);
/* What the backend of that index, from 0, shows. False if it solves nothing, or the current role may not see
 * it. */
bool progress_read(int index, int *pid, ShownSolve *shown);

#endif
