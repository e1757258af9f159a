/* A call's arguments, by the names that its SQL declaration gives them. */
#ifndef STALOC_PG_IO_ARGUMENTS_H
#define STALOC_PG_IO_ARGUMENTS_H

#include "pg/runtime/call.h"

/* Without these, a number must be finite and at least 0. */
enum { MAY_BE_NEGATIVE = 1, MAY_BE_INFINITE = 2 };

/* What is wrong with a number, to follow "is"; NULL if nothing is. */
const char *number_fault(double value, int flags);
double checked_number(const char *name, double value, int flags);

void arguments_begin(Call *call);

/* Whether the function declares the argument and it is not NULL. */
bool argument_given(const Call *call, const char *name);

/* These fail on NULL. */
Datum argument(const Call *call, const char *name);

double argument_number(const Call *call, const char *name, int flags);
int argument_count(const Call *call, const char *name, int least);

/* These take NULL for a default: the fallback, or the first of the choices, which end in NULL. */
double argument_number_or(const Call *call, const char *name, int flags, double fallback);
int argument_count_or(const Call *call, const char *name, int least, int fallback);
int argument_choice(const Call *call, const char *name, const char *const *choices);
int argument_method(Call *call, const char *const *methods);

/* The share in `coverage`, or 1. Fails if it is given together with `budget` or the named count. */
double argument_coverage(const Call *call, const char *count_name);

#endif
