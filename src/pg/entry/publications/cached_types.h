/* Keeps a role from passing its types to PL/pgSQL functions that run as another role in its session. */
#ifndef STALOC_PG_ENTRY_PUBLICATIONS_CACHED_TYPES_H
#define STALOC_PG_ENTRY_PUBLICATIONS_CACHED_TYPES_H

#include "postgres.h"

typedef struct TypeGuard {
    Oid role;
    void *plugin;
} TypeGuard;

/* Refuses functions that may hold a type from the role's search path. Returns the state to restore, on errors
 * too. */
TypeGuard cached_types_guard(Oid role);
void cached_types_restore(TypeGuard previous);

#endif
