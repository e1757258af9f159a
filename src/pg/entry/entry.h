/* How a C function becomes an SQL function: the life of one call. */
#ifndef STALOC_PG_ENTRY_ENTRY_H
#define STALOC_PG_ENTRY_ENTRY_H

#include "pg/runtime/call.h"

/* Runs the body with its own memory, the common options and room for rows, and records the outcome. */
Datum entry_run(FunctionCallInfo fcinfo, const char *problem, void (*body)(Call *));

/* Defines the C symbol staloc_<name>, whose body follows and sees `call`. */
#define DEFINE_ENTRY(name, problem)                                                                          \
    static void name##_body(Call *call);                                                                     \
    PG_FUNCTION_INFO_V1(staloc_##name);                                                                      \
    Datum staloc_##name(PG_FUNCTION_ARGS)                                                                    \
    {                                                                                                        \
        return entry_run(fcinfo, problem, name##_body);                                                      \
    }                                                                                                        \
    static void name##_body(Call *call)

/* A solver's rows carry seq, status, objective and bound, and it is recorded for last_run(). */
#define SQL_SOLVER(name) DEFINE_ENTRY(name, #name)
#define SQL_FUNCTION(name) DEFINE_ENTRY(name, NULL)

#endif
