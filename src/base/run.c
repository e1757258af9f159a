#include "base/run.h"

Run *current_run;

void run_resume(Run *run)
{
    current_run = run;
    current_memory = run ? &run->memory : NULL;
}

void run_begin(Run *run, size_t memory_limit)
{
    double now = host_clock();
    *run = (Run){.memory.limit = memory_limit,
                 .started = now,
                 .deadline = INFINITY,
                 .best = {NAN, NAN},
                 .improved_at = now};
    run_resume(run);
}

bool out_of_time(void)
{
    host_poll();
    if (!current_run->hit_deadline && host_clock() >= current_run->deadline)
        current_run->hit_deadline = true;
    return current_run->hit_deadline;
}

double run_shorten(double share)
{
    double deadline = current_run->deadline;
    current_run->deadline = current_run->started + share * (deadline - current_run->started);
    return deadline;
}

void run_restore(double deadline)
{
    current_run->deadline = deadline;
    current_run->hit_deadline = false;
}

static Detail *find_detail(Details *details, const char *name)
{
    for (int i = 0; i < details->count; i++)
        if (strcmp(details->items[i].name, name) == 0)
            return &details->items[i];
    if (details->count == MOST_DETAILS)
        fail(FAILURE_INTERNAL, NULL, "no room for the detail \"%s\"", name);
    details->items[details->count] = (Detail){.name = name};
    return &details->items[details->count++];
}

void run_phase(const char *name)
{
    double now = host_clock();
    if (current_run->phase)
        find_detail(&current_run->phase_seconds, current_run->phase)->number +=
            now - current_run->phase_started;
    current_run->phase = name;
    current_run->phase_started = now;
    if (name)
        host_progress();
}

void run_report(Outcome best)
{
    Outcome before = current_run->best;
    current_run->best = best;
    if (!outcome_is_optimal((Outcome){before.objective, best.objective}))
        current_run->improved_at = host_clock();
    if (best.objective != before.objective || best.bound != before.bound)
        host_progress();
}

void detail_set(const char *name, double number)
{
    find_detail(&current_run->details, name)->number = number;
}

void detail_add(const char *name, double number)
{
    find_detail(&current_run->details, name)->number += number;
}

void detail_max(const char *name, double number)
{
    Detail *detail = find_detail(&current_run->details, name);
    detail->number = MAX(detail->number, number);
}

void detail_text(const char *name, const char *text)
{
    find_detail(&current_run->details, name)->text = text;
}

static bool within_share(Outcome outcome, double share)
{
    return isfinite(outcome.objective) &&
           fabs(outcome.objective - outcome.bound) <= share * fabs(outcome.objective);
}

bool outcome_is_optimal(Outcome outcome)
{
    return within_share(outcome, OPTIMALITY_TOLERANCE);
}

bool outcome_suffices(Outcome outcome)
{
    return within_share(outcome, MAX(current_run->gap, OPTIMALITY_TOLERANCE));
}
