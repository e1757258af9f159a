#include "pg/runtime/call.h"

#include "access/xact.h"
#include "lib/stringinfo.h"
#include "utils/snapmgr.h"

#include "base/id_map.h"
#include "base/id_name.h"

enum { IDS_IN_MESSAGE = 5 };
/* Checking and writing the result follow the search, and take longer the more rows were read. */
static const double FINISHING_SECONDS_PER_ROW = 1e-6;
/* The share of the time limit that they may add to it, so that small inputs keep all of it for the search. */
static const double TOLERATED_OVERRUN = 0.05;
/* Else millions of rows would leave no time for a search that needs a fraction of a second. */
static const double LONGEST_FINISHING = 0.2;

Call *current_call;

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
    double finishing =
        MIN(FINISHING_SECONDS_PER_ROW * (double)call->rows_read, LONGEST_FINISHING * call->time_limit);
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
        appendStringInfo(first, "%s%s", i ? ", " : "", id_name(call->unreachable.items[i]));
    const char *message =
        psprintf("%d of the %s %s unreachable: %s %s%s", count, what, count == 1 ? "is" : "are",
                 count == 1 ? "id" : "ids", first->data, count > IDS_IN_MESSAGE ? ", ..." : "");
    if (call->on_unreachable == UNREACHABLE_ERROR)
        ereport(ERROR, errcode(ERRCODE_DATA_EXCEPTION), errmsg("%s", message),
                errhint("Pass on_unreachable => 'warn' to solve for the rest."));
    ereport(WARNING, errcode(ERRCODE_WARNING), errmsg("%s", message),
            errhint("The rest is solved. staloc.last_run() lists all that is unreachable."));
}

void call_solved(Call *call, Outcome outcome)
{
    if (outcome_is_optimal(outcome))
        outcome.bound = outcome.objective;
    call->outcome = outcome;
    run_report(outcome);
    run_phase("write");
}

bool call_is_optimal(const Call *call)
{
    /* The least distance among sites is infinite if no two have a way. */
    bool is_unbeatable = call->outcome.objective == INFINITY && call->outcome.bound == INFINITY;
    return (is_unbeatable || outcome_is_optimal(call->outcome)) && !call->is_provisional;
}

const char *call_status(const Call *call)
{
    return call_is_optimal(call) ? "optimal" : "feasible";
}
