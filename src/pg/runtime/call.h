/* The state of one SQL call: its memory, limits and options, and the outcome that it records. */
#ifndef STALOC_PG_RUNTIME_CALL_H
#define STALOC_PG_RUNTIME_CALL_H

#include "pg/runtime/frame.h"

#include "base/run.h"

typedef enum { UNREACHABLE_WARN, UNREACHABLE_ERROR, UNREACHABLE_IGNORE } OnUnreachable;

typedef struct Rows Rows;
typedef struct IdTexts IdTexts;

typedef struct {
    FunctionCallInfo fcinfo;
    const char *problem;  /* NULL for a function that solves nothing */
    const char *function; /* its SQL name; for a twin, that of the plain function */
    bool is_twin;         /* it ends in _text, and returns ids as text */
    char **argument_names;
    int argument_count;
    MemoryContext caller_memory, solver_memory;
    Run run;
    Frame frame;
    bool is_nested; /* in a source of another call */
    bool has_snapshot;
    bool is_provisional; /* the outcome rests on an unproven first stage, and so is not optimal */

    double time_limit;
    int64_t rows_read;
    double next_notice; /* in seconds from the start */

    const char *method;
    OnUnreachable on_unreachable;
    Ids unreachable;
    Outcome outcome;
    const char *more_details; /* members of a JSON object, or NULL */

    bool has_capacities;           /* the sites have, so weights count against a limit */
    struct PlannedCovers *planned; /* see io/advice.h; or NULL */

    IdTexts *id_texts; /* see ids.h; or NULL */

    Rows *rows;   /* see io/rows.h */
    Datum result; /* of a function that does not return a set; allocated in caller_memory */
} Call;

extern Call *current_call;

/* Makes the call's one snapshot the active one until the call ends. Only the first use does anything. */
void call_take_snapshot(Call *call);

/* Ends the search early enough for the result on so many more rows to be checked and written about in time.
 */
void call_count_rows(Call *call, int count);

/* Applies on_unreachable to ids[i] for the given i; ids may repeat. `what` is a plural such as "demand
 * points". */
void call_unreachable(Call *call, const char *what, const int64_t *ids, const Ints *indices);

/* Ends the solve; rows may be written after it. */
void call_solved(Call *call, Outcome outcome);

bool call_is_optimal(const Call *call);
const char *call_status(const Call *call);

#endif
