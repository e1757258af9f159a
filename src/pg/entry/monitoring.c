/* SQL entry points: solves under way, and those that have finished. */
#include "pg/entry/entry.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/io/rows.h"
#include "pg/runtime/last_run.h"
#include "pg/runtime/progress.h"
#include "pg/runtime/tally.h"

static void put_unreachable(Call *call, const RunRecord *record)
{
    if (record->has_text_ids) {
        put_null(call);
        return;
    }
    int64_t *ids = palloc(sizeof *ids * (size_t)record->unreachable_count);
    for (int i = 0; i < record->unreachable_count; i++)
        ids[i] = id_of_number(record->unreachable[i]);
    put_datum(call, id_array(ids, record->unreachable_count));
}

SQL_FUNCTION(last_run)
{
    const RunRecord *latest = last_run_latest();
    if (!latest)
        return;
    Outcome outcome = latest->outcome;
    double difference = fabs(outcome.objective - outcome.bound);
    put_text(call, latest->problem);
    put_text(call, latest->method);
    put_text(call, latest->status);
    put_number(call, outcome.objective);
    put_number(call, outcome.bound);
    put_number(call, difference > 0 ? difference / fabs(outcome.objective) : 0);
    put_number(call, latest->seconds);
    put_unreachable(call, latest);
    put_datum(call, DirectFunctionCall1(jsonb_in, CStringGetDatum(latest->details)));
}

static void put_known(Call *call, double value)
{
    if (isfinite(value))
        put_number(call, value);
    else
        put_null(call);
}

SQL_FUNCTION(progress)
{
    for (int backend = 0; backend < progress_backend_count(); backend++) {
        int pid;
        ShownSolve shown;
        if (!progress_read(backend, &pid, &shown))
            continue;
        put_integer(call, pid);
        put_text(call, shown.problem);
        put_text(call, shown.phase);
        put_number(call, host_clock() - shown.started);
        put_known(call, shown.best.objective);
        put_known(call, shown.best.bound);
    }
}

SQL_FUNCTION(take_tally)
{
    Tally taken = tally_take();
    put_integer(call, taken.solves);
    if (taken.problem) {
        put_text(call, taken.problem);
        put_text(call, taken.has_gap ? "feasible" : "optimal");
        put_number(call, taken.sums.objective);
        put_number(call, taken.sums.bound);
    } else {
        put_null(call);
        put_null(call);
        put_null(call);
        put_null(call);
    }
    const char *name = get_func_name(taken.last_function);
    put_text(call, name ? name : "");
    put_integer(call, taken.last_srid);
}
