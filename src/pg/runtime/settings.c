#include "pg/compat.h"

#include <float.h>
#include <limits.h>

#include "fmgr.h"
#include "utils/guc.h"

#include "pg/runtime/settings.h"

PG_MODULE_MAGIC;

double setting_time_limit = 10;
int setting_memory_limit_kb = 4 * 1024 * 1024;
bool setting_progress_notices;

void _PG_init(void); /* NOLINT(bugprone-reserved-identifier,readability-redundant-declaration) */

void _PG_init(void)
{
    DefineCustomRealVariable("staloc.time_limit", "Seconds after which a search returns its best solution.",
                             NULL, &setting_time_limit, setting_time_limit, 0, DBL_MAX, PGC_USERSET,
                             GUC_UNIT_S, NULL, NULL, NULL);
    DefineCustomIntVariable("staloc.memory_limit", "The most memory that one staloc call may use.", NULL,
                            &setting_memory_limit_kb, setting_memory_limit_kb, 64, MAX_KILOBYTES, PGC_USERSET,
                            GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomBoolVariable("staloc.progress_notices", "Sends the progress of each solve as notices.", NULL,
                             &setting_progress_notices, false, PGC_USERSET, 0, NULL, NULL, NULL);
    MarkGUCPrefixReserved("staloc");
}
