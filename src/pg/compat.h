/* postgres.h, and what differs between PostgreSQL 14 and 18, under the newest server's names. */
#ifndef STALOC_PG_COMPAT_H
#define STALOC_PG_COMPAT_H

#include "postgres.h"

#include "utils/array.h"
#include "utils/memutils.h"

#if PG_VERSION_NUM < 140000
#error "staloc needs PostgreSQL 14 or later"
#endif

#if PG_VERSION_NUM < 150000
#define MarkGUCPrefixReserved EmitWarningsOnPlaceholders
#endif

#if PG_VERSION_NUM < 160000
#define pgstat_get_local_beentry_by_index pgstat_fetch_stat_local_beentry
#else
#include "varatt.h"
#endif

/* Early minor releases of 14 and 15 keep this to themselves. */
#ifndef MaxArraySize
#define MaxArraySize ((Size)(MaxAllocSize / sizeof(Datum)))
#endif

#endif
