#include "pg/runtime/call.h"

#include "access/xact.h"
#include "lib/stringinfo.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "base/id_map.h"
#include "mip/mip.h"
#include "pg/io/arguments.h"
#include "pg/io/rows.h"
#include "pg/runtime/last_run.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/settings.h"
#include "pg/runtime/tally.h"

enum { IDS_IN_MESSAGE = 5 };
static const double FINISHING_SECONDS_PER_ROW = 1e-6, TOLERATED_OVERRUN = 0.05;

Call *current_call;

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
    RESERVE(call->ewkb, 64);
    run_phase("read");
    body(call);
    /* After an error, the abort drops it. */
    if (call->has_snapshot)
        PopActiveSnapshot();
    run_phase(NULL);
    if (call->problem)
        last_run_record(call);
}

Datum call_run(FunctionCallInfo fcinfo, const char *problem, void (*body)(Call *))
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
        current_run = outer ? &outer->run : NULL;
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

/*
 * Like a query in a volatile function, a call sees what its own statement has written so far. A nested call
 * sees other transactions as the source around it does. A parallel operation cannot write or take a snapshot,
 * so there the statement's stays.
 */
void call_take_snapshot(Call *call)
{
    if (call->has_snapshot || IsInParallelMode())
        return;
    CommandCounterIncrement();
    PushCopiedSnapshot(call->is_nested ? GetActiveSnapshot() : GetTransactionSnapshot());
    UpdateActiveSnapshotCommandId();
    call->has_snapshot = true;
}

void call_count_rows(Call *call, int count)
{
    call->rows_read += count;
    double finishing = FINISHING_SECONDS_PER_ROW * (double)call->rows_read;
    call->run.deadline =
        call->run.started + MIN(call->time_limit, (1 + TOLERATED_OVERRUN) * call->time_limit - finishing);
}

void call_unreachable(Call *call, const char *what, const int64_t *ids, const Ints *indices)
{
    IdMap distinct = id_map_new(indices->count);
    for (int i = 0; i < indices->count; i++)
        id_map_add(&distinct, ids[indices->items[i]]);
    call->unreachable = distinct.ids;
    int count = distinct.ids.count;
    if (count == 0 || call->on_unreachable == UNREACHABLE_IGNORE)
        return;

    StringInfo first = makeStringInfo();
    for (int i = 0; i < MIN(count, IDS_IN_MESSAGE); i++)
        appendStringInfo(first, "%s%lld", i ? ", " : "", (long long)call->unreachable.items[i]);
    bool is_error = call->on_unreachable == UNREACHABLE_ERROR;
    ereport(is_error ? ERROR : WARNING, errcode(is_error ? ERRCODE_DATA_EXCEPTION : ERRCODE_WARNING),
            errmsg("%d of the %s %s unreachable: %s %s%s", count, what, count == 1 ? "is" : "are",
                   count == 1 ? "id" : "ids", first->data, count > IDS_IN_MESSAGE ? ", ..." : ""),
            errhint("%s", is_error ? "Pass on_unreachable => 'warn' to solve for the rest."
                                   : "The rest is solved. staloc.last_run() lists all that is unreachable."));
}

void call_solved(Call *call, Outcome outcome)
{
    if (outcome_is_optimal(outcome))
        outcome.bound = outcome.objective;
    call->outcome = outcome;
    run_report(outcome);
    run_phase("write");
}

const char *call_status(const Call *call)
{
    return outcome_is_optimal(call->outcome) ? "optimal" : "feasible";
}
