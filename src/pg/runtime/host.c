/* The host interface inside a backend. */
#include "pg/runtime/call.h"

#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "miscadmin.h"

#include "pg/runtime/progress.h"

/* Page faults on fresh arrays otherwise take much of a short call. The advice covers whole pages, as a
 * mapping that is split cannot grow in place. */
static void prefer_huge_pages(char *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t least_bytes = (size_t)4 << 20; /* holds a whole 2 MB page wherever it starts */
    if (!block || bytes < least_bytes)
        return;
    size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    (void)madvise(block - lead, bytes + lead, MADV_HUGEPAGE);
#endif
}

void *host_resize(void *block, size_t bytes)
{
    if (block)
        block = repalloc_huge(block, bytes);
    else
        block = MemoryContextAllocExtended(current_call->solver_memory, bytes,
                                           MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
    prefer_huge_pages(block, bytes);
    return block;
}

void host_release(void *block)
{
    pfree(block);
}

void host_fail(Failure failure, const char *message, const char *hint)
{
    static const int codes[] = {
        [FAILURE_INPUT] = ERRCODE_INVALID_PARAMETER_VALUE,
        [FAILURE_UNSUPPORTED] = ERRCODE_FEATURE_NOT_SUPPORTED,
        [FAILURE_LIMIT] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        [FAILURE_MEMORY] = ERRCODE_OUT_OF_MEMORY,
        [FAILURE_INTERNAL] = ERRCODE_INTERNAL_ERROR,
    };
    ereport(ERROR, errcode(codes[failure]), errmsg("%s", message), hint ? errhint("%s", hint) : 0);
}

void host_notice(const char *message, const char *hint)
{
    ereport(NOTICE, errmsg("%s", message), hint ? errhint("%s", hint) : 0);
}

void host_false_bound(double bound, double objective)
{
    elog(IS_CHECKED_BUILD ? ERROR : LOG, "staloc discards the bound %.17g, as a solution has %.17g", bound,
         objective);
}

void host_poll(void)
{
    CHECK_FOR_INTERRUPTS();
}

double host_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void host_progress(void)
{
    if (!current_call->problem)
        return;
    progress_show(current_call);
    progress_notify(current_call);
}
