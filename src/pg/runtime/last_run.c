#include "pg/runtime/last_run.h"

#include "lib/stringinfo.h"
#include "utils/json.h"
#include "utils/memutils.h"

#include "pg/runtime/ids.h"

enum { DIGITS_OF_SECONDS = 4, DIGITS_OF_DETAILS = 15 };

static RunRecord *latest;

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
    if (call_is_optimal(call))
        return "optimal";
    if (call->run.gap > 0 && outcome_suffices(call->outcome) &&
        !(call->is_provisional && call->run.hit_deadline))
        return "gap";
    return call->run.hit_deadline ? "time_limit" : "method_finished";
}

static void append_unreachable(StringInfo json, const Ids *ids)
{
    appendStringInfoString(json, ", \"unreachable_ids\": [");
    for (int i = 0; i < ids->count; i++) {
        appendStringInfoString(json, i ? ", " : "");
        escape_json(json, id_text(ids->items[i]));
        poll_at(i);
    }
    appendStringInfoChar(json, ']');
}

static StringInfo details_json(const Call *call)
{
    const Run *run = &call->run;
    StringInfo json = makeStringInfo();
    appendStringInfo(json,
                     "{\"stopped\": \"%s\", \"peak_memory_bytes\": %zu, \"best_found_seconds\": %.4g, "
                     "\"phase_seconds\": {",
                     reason_for_stop(call), run->memory.peak, run->improved_at - run->started);
    append_details(json, &run->phase_seconds, DIGITS_OF_SECONDS);
    appendStringInfoString(json, run->details.count ? "}, " : "}");
    append_details(json, &run->details, DIGITS_OF_DETAILS);
    append_unreachable(json, &call->unreachable);
    if (call->more_details)
        appendStringInfo(json, ", %s", call->more_details);
    appendStringInfoChar(json, '}');
    return json;
}

void last_run_record(const Call *call)
{
    StringInfo json = details_json(call);
    int count = call->unreachable.count;
    RunRecord *record = MemoryContextAllocHuge(
        TopMemoryContext, sizeof *record + sizeof(int64_t) * (size_t)count + (size_t)json->len + 1);
    *record = (RunRecord){.problem = call->problem,
                          .method = call->method,
                          .status = call_status(call),
                          .outcome = call->outcome,
                          .seconds = host_clock() - call->run.started,
                          .details = (char *)(record->unreachable + count),
                          .unreachable_count = count};
    for (int i = 0; i < count; i++)
        if (!id_to_number(call->unreachable.items[i], &record->unreachable[i]))
            record->has_text_ids = true;
    strlcpy(record->details, json->data, (size_t)json->len + 1);
    if (latest)
        pfree(latest);
    latest = record;
}

const RunRecord *last_run_latest(void)
{
    return latest;
}
