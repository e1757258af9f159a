/* What a running solve shows to other sessions, and to its own as notices. */
#ifndef STALOC_PG_RUNTIME_PROGRESS_H
#define STALOC_PG_RUNTIME_PROGRESS_H

#include "pg/runtime/call.h"

/* Shows the call's state, or nothing if it is NULL. Cannot fail. */
void progress_show(const Call *call);

void progress_notify(Call *call);

#endif
