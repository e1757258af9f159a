#include "pg/entry/entry.h"

#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "mip/mip.h"
#include "pg/io/arguments.h"
#include "pg/io/rows.h"
#include "pg/runtime/last_run.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/settings.h"
#include "pg/runtime/tally.h"

static void read_options(Call *call)
{
    static const char *const choices[] = {"warn", "error", "ignore", NULL};
    Run *run = &call->run;
    call->time_limit = argument_number_or(call, "time_limit", MAY_BE_INFINITE, setting_time_limit);
    run->deadline = run->started + call->time_limit;
    run->gap = argument_number_or(call, "gap", 0, 0);
    run->seed = argument_given(call, "seed") ? (uint32_t)DatumGetInt32(argument(call, "seed")) : 0;
    call->on_unreachable = argument_choice(call, "on_unreachable", choices);
}

static void perform(Call *call, void (*body)(Call *))
{
    arguments_begin(call);
    read_options(call);
    rows_begin(call);
    run_phase("read");
    body(call);
    /* After an error, the abort drops it. */
    if (call->has_snapshot)
        PopActiveSnapshot();
    run_phase(NULL);
    if (call->problem)
        last_run_record(call);
}

Datum entry_run(FunctionCallInfo fcinfo, const char *problem, void (*body)(Call *))
{
    /* A source may itself call staloc. */
    Call *outer = current_call;
    MemoryContext caller = CurrentMemoryContext;
    MemoryContext scratch = AllocSetContextCreate(caller, "staloc call", ALLOCSET_DEFAULT_SIZES);
    Call *call = MemoryContextAlloc(scratch, sizeof *call);
    *call = (Call){.fcinfo = fcinfo, .problem = problem, .caller_memory = caller, .method = "exact"};
    call->is_nested = outer != NULL;
    call->solver_memory = AllocSetContextCreate(scratch, "staloc solver", ALLOCSET_DEFAULT_SIZES);

    PG_TRY();
    {
        current_call = call;
        MemoryContextSwitchTo(scratch);
        run_begin(&call->run, (size_t)setting_memory_limit_kb * 1024);
        perform(call, body);
    }
    PG_FINALLY();
    {
        mip_reset();
        MemoryContextDelete(call->solver_memory);
        current_call = outer;
        run_resume(outer ? &outer->run : NULL);
        if (problem)
            progress_show(outer && outer->problem ? outer : NULL);
    }
    PG_END_TRY();

    if (!outer)
        tally_add(call);
    Datum result = call->result;
    MemoryContextSwitchTo(caller);
    MemoryContextDelete(scratch);
    return result;
}
