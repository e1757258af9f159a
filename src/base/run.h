/* One solve: its limits, and what it reports about itself. */
#ifndef STALOC_BASE_RUN_H
#define STALOC_BASE_RUN_H

#include "base/bounds.h"

/* A solution's value, and a proven limit on the optimum: below it when minimising, above when maximising. */
typedef struct {
    double objective, bound;
} Outcome;

typedef struct {
    const char *name; /* a string literal */
    double number;
    const char *text; /* replaces the number if not NULL */
} Detail;

enum { MOST_DETAILS = 40 };

typedef struct {
    Detail items[MOST_DETAILS];
    int count;
} Details;

typedef struct {
    Memory memory;
    double started, deadline;
    double gap;
    uint64_t seed;
    bool hit_deadline;

    const char *phase;
    double phase_started;
    Outcome best;       /* NaN until reported */
    double improved_at; /* when best.objective last changed */
    Details details, phase_seconds;
} Run;

extern Run *current_run;

/* Goes back to an outer run, or to none. */
void run_resume(Run *run);

/* Makes `run` current, without a deadline. */
void run_begin(Run *run, size_t memory_limit);

/*
 * Polls, and tells whether the deadline has passed. Searches share out their effort by counting work and
 * use the clock only through this, so that a search that was not cut short is repeatable.
 */
bool out_of_time(void);

/* Brings the deadline forward to a share of the time limit, for a first stage. Returns what to restore after
 * it. */
double run_shorten(double share);
void run_restore(double deadline);

/* Ends the current phase and starts the named one, if not NULL. */
void run_phase(const char *name);
void run_report(Outcome best);

/* Entries of last_run().details. */
void detail_set(const char *name, double number);
void detail_add(const char *name, double number);
void detail_max(const char *name, double number);
void detail_text(const char *name, const char *text);

bool outcome_is_optimal(Outcome outcome);
/* Whether it is optimal, or within the gap that the user accepts. */
bool outcome_suffices(Outcome outcome);

#endif
