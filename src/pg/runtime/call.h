/* The life of one SQL call: its memory, limits and options, and the outcome that it records. */
#ifndef STALOC_PG_RUNTIME_CALL_H
#define STALOC_PG_RUNTIME_CALL_H

#include "pg/io/frame.h"

#include "base/run.h"
#include "pg/io/ewkb.h"

typedef enum { UNREACHABLE_WARN, UNREACHABLE_ERROR, UNREACHABLE_IGNORE } OnUnreachable;

typedef struct Rows Rows;

typedef struct {
    FunctionCallInfo fcinfo;
    const char *problem; /* NULL for a function that solves nothing */
    char **argument_names;
    int argument_count;
    MemoryContext caller_memory, solver_memory;
    Run run;
    Frame frame;
    bool is_nested; /* in a source of another call */
    bool has_snapshot;

    double time_limit;
    int64_t rows_read;
    double next_notice; /* in seconds from the start */

    const char *method;
    OnUnreachable on_unreachable;
    Ids unreachable;
    Outcome outcome;
    const char *more_details; /* members of a JSON object, or NULL */

    Rows *rows;
    Bytes ewkb;   /* scratch for result geometries */
    Datum result; /* of a function that does not return a set; allocated in caller_memory */
} Call;

extern Call *current_call;

Datum call_run(FunctionCallInfo fcinfo, const char *problem, void (*body)(Call *));

/* Defines the C symbol staloc_<name>, whose body follows and sees `call`. */
#define DEFINE_ENTRY(name, problem)                                                                          \
    static void name##_body(Call *call);                                                                     \
    PG_FUNCTION_INFO_V1(staloc_##name);                                                                      \
    Datum staloc_##name(PG_FUNCTION_ARGS)                                                                    \
    {                                                                                                        \
        return call_run(fcinfo, problem, name##_body);                                                       \
    }                                                                                                        \
    static void name##_body(Call *call)

/* A solver's rows carry seq, status, objective and bound, and it is recorded for last_run(). */
#define SQL_SOLVER(name) DEFINE_ENTRY(name, #name)
#define SQL_FUNCTION(name) DEFINE_ENTRY(name, NULL)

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

const char *call_status(const Call *call);

#endif
