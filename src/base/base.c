#include "base/base.h"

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
