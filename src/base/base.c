#include "base/base.h"

#include <stdarg.h>
#include <stdio.h>

void *vector_grow(void *items, int *capacity, int64_t needed, size_t size)
{
    if (needed > INT_MAX)
        fail(FAILURE_LIMIT, "Use less input or a smaller radius.",
             "the problem needs a list of more than %d entries", INT_MAX);
    int64_t grown = MAX(needed, MIN((int64_t)*capacity * 3 / 2 + 8, INT_MAX));
    items = memory_resize(items, (size_t)grown, size);
    *capacity = (int)grown;
    return items;
}

Ints ints_with_room(int capacity)
{
    return (Ints){.items = memory_resize(NULL, (size_t)capacity, sizeof(int)), .capacity = capacity};
}

Ints flagged_indices(const bool *flags, int count)
{
    Ints indices = ints_with_room(0);
    for (int i = 0; i < count; i++)
        if (!flags || flags[i])
            PUSH(indices, i);
    return indices;
}

bool *flags_of(const Ints *indices, int count)
{
    bool *flags = NEW(bool, count);
    for (int i = 0; i < indices->count; i++)
        flags[indices->items[i]] = true;
    return flags;
}

int *ints_inverse(const int *order, int count)
{
    int *positions = NEW(int, count);
    for (int i = 0; i < count; i++)
        positions[order[i]] = i;
    return positions;
}

int *ints_filled(int count, int value)
{
    int *values = NEW(int, count);
    for (int i = 0; i < count; i++)
        values[i] = value;
    return values;
}

int *ints_identity(int count)
{
    int *values = NEW(int, count);
    for (int i = 0; i < count; i++)
        values[i] = i;
    return values;
}

double *doubles_filled(int count, double value)
{
    double *values = NEW(double, count);
    for (int i = 0; i < count; i++)
        values[i] = value;
    return values;
}

double doubles_sum(const double *values, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

void fail(Failure failure, const char *hint, const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    host_fail(failure, message, hint);
}

void verify(bool holds, const char *claim)
{
    if (!holds)
        fail(FAILURE_INTERNAL, "This is a fault in staloc. Please report it with the input.",
             "the solution failed its check that %s", claim);
}

void verify_objective(double claimed, double recomputed)
{
    if (!isfinite(recomputed) || !(fabs(claimed - recomputed) <= CHECK_TOLERANCE * fabs(recomputed)))
        fail(FAILURE_INTERNAL, NULL, "the solution's objective is %.17g, but its rows give %.17g", claimed,
             recomputed);
}

void invariant_failed(const char *file, int line, const char *condition)
{
    fail(FAILURE_INTERNAL, NULL, "%s:%d: the invariant %s does not hold", file, line, condition);
}
