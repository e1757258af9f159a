#include "matrices.h"

typedef enum { ALL_ONE, SMALL_WHOLE, CENTS, IRREGULAR, AMOUNT_KINDS } AmountKind;

static double random_amount(Random *random, AmountKind kind)
{
    switch (kind) {
    case ALL_ONE:
        return 1;
    case SMALL_WHOLE:
        return random_below(random, 8);
    case CENTS:
        return random_between(random, 50, 300) / 100.0;
    default:
        return 1 + random_share(random);
    }
}

double *random_amounts(Random *random, int count)
{
    double *amounts = NEW(double, count);
    AmountKind kind = (AmountKind)random_below(random, AMOUNT_KINDS);
    for (int i = 0; i < count; i++)
        amounts[i] = random_amount(random, kind);
    return amounts;
}

Matrix random_matrix(Random *random, int rows, int columns, int most_per_row)
{
    Lists lists = lists_new();
    int least = random_between(random, 1, most_per_row);
    while (lists.count < rows) {
        for (int count = random_between(random, least, most_per_row); count > 0; count--)
            lists_add(&lists, random_below(random, columns));
        lists_close(&lists);
    }
    return matrix_from_rows(&lists, columns, random_amounts(random, columns));
}

Matrix shuffled_intervals(Random *random, int rows, int columns, int strays)
{
    int *order = ints_identity(columns);
    Lists lists = lists_new();
    random_shuffle(random, order, columns);
    while (lists.count < rows) {
        int first = random_below(random, columns);
        if (lists.count < strays)
            lists_add(&lists, random_below(random, columns));
        lists_append(&lists, order + first, 1 + random_below(random, columns - first));
    }
    return matrix_from_rows(&lists, columns, random_amounts(random, columns));
}

uint64_t *subset_coverage(const Matrix *matrix)
{
    uint64_t *covered = NEW(uint64_t, 1 << matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        uint64_t own = 0;
        FOR_ITEMS (row, &matrix->columns, column)
            own |= UINT64_C(1) << row;
        for (int subset = 0; subset < 1 << column; subset++)
            covered[subset | 1 << column] = covered[subset] | own;
    }
    return covered;
}

double *subset_costs(const Matrix *matrix)
{
    double *costs = NEW(double, 1 << matrix->columns.count);
    for (int subset = 1; subset < 1 << matrix->columns.count; subset++)
        costs[subset] = costs[subset & (subset - 1)] + matrix->costs[__builtin_ctz((unsigned)subset)];
    return costs;
}
