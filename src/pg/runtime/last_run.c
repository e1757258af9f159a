#include "pg/runtime/last_run.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/memutils.h"

#include "pg/io/rows.h"

/* One allocation, which the details' JSON text ends. The names are string literals. */
typedef struct {
    const char *problem, *method, *status;
    Outcome outcome;
    double seconds;
    char *details;
    int unreachable_count;
    int64_t unreachable[];
} Record;

static Record *latest;

static void append_details(StringInfo json, const Details *details, int digits)
{
    for (int i = 0; i < details->count; i++) {
        const Detail *detail = &details->items[i];
        appendStringInfo(json, "%s\"%s\": ", i ? ", " : "", detail->name);
        if (detail->text)
            escape_json(json, detail->text);
        else if (isfinite(detail->number))
            appendStringInfo(json, "%.*g", digits, detail->number);
        else
            appendStringInfoString(json, "null");
    }
}

static const char *reason_for_stop(const Call *call)
{
    if (outcome_is_optimal(call->outcome))
        return "optimal";
    if (outcome_suffices(call->outcome))
        return "gap";
    return call->run.hit_deadline ? "time_limit" : "method_finished";
}

static StringInfo details_json(const Call *call)
{
    const Run *run = &call->run;
    StringInfo json = makeStringInfo();
    appendStringInfo(json,
                     "{\"stopped\": \"%s\", \"peak_memory_bytes\": %zu, \"best_found_seconds\": %.4g, "
                     "\"phase_seconds\": {",
                     reason_for_stop(call), run->memory.peak, run->improved_at - run->started);
    append_details(json, &run->phase_seconds, 4);
    appendStringInfoString(json, run->details.count ? "}, " : "}");
    append_details(json, &run->details, 15);
    if (call->more_details)
        appendStringInfo(json, ", %s", call->more_details);
    appendStringInfoChar(json, '}');
    return json;
}

void last_run_record(const Call *call)
{
    StringInfo json = details_json(call);
    int count = call->unreachable.count;
    Record *record = MemoryContextAllocHuge(
        TopMemoryContext, sizeof *record + sizeof(int64_t) * (size_t)count + (size_t)json->len + 1);
    *record = (Record){call->problem,
                       call->method,
                       call_status(call),
                       call->outcome,
                       host_clock() - call->run.started,
                       (char *)(record->unreachable + count),
                       count};
    for (int i = 0; i < count; i++)
        record->unreachable[i] = call->unreachable.items[i];
    strlcpy(record->details, json->data, (size_t)json->len + 1);
    if (latest)
        pfree(latest);
    latest = record;
}

SQL_FUNCTION(last_run)
{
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
    put_datum(call, id_array(latest->unreachable, latest->unreachable_count));
    put_datum(call, DirectFunctionCall1(jsonb_in, CStringGetDatum(latest->details)));
}
