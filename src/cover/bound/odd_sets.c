#include "cover/bound/odd_sets.h"

#include <stdlib.h>

#include "base/kernel.h"
#include "base/sort.h"
#include "cover/bound/products.h"

/* A short tabu search starts from tight rows. Weights are whole multiples of 1 / ONE, which vectorises
 * exactly. */
enum { FLIPS_PER_SEARCH = 24, TABU_FLIPS = 2, ONE = 1 << 14, HEAVIEST_ROW = 1 << 26, TABU = 1 << 29 };
static const double LOOSEST_ROW = 0.15, SMALLEST_SHARE = 0.004, HEAVIEST_SET = 0.85;

/* Only the tight rows take part, numbered anew. */
typedef struct {
    const double *needs;
    Ints origins, slacks;
    Ints weights;                /* of each row alone */
    Lists odd_columns, odd_rows; /* only columns with a share */
    int *shares;                 /* per column; negated while the set holds it an odd number of times */
    int *changes;                /* per row: in weight, if it were flipped */
    bool *in_set;
    int64_t work;
} Search;

static void add_row(Search *search, const Matrix *matrix, const double *shares, int row)
{
    Ints *odd = &search->odd_columns.entries;
    double slack = MAX(sum_over(&matrix->rows, row, shares) - search->needs[row], 0);
    if (slack > LOOSEST_ROW)
        return;
    int first = odd->count;
    int64_t weight = (int64_t)(slack * ONE);
    RESERVE(*odd, list_size(&matrix->rows, row));
    FOR_ITEMS (column, &matrix->rows, row) {
        bool cancels = odd->count > first && LAST(*odd) == column;
        weight += cancels ? -search->shares[column] : search->shares[column];
        odd->items[odd->count] = column;
        odd->count += cancels ? -1 : search->shares[column] > 0;
    }
    if (weight > HEAVIEST_ROW) {
        odd->count = first;
        return;
    }
    lists_close(&search->odd_columns);
    PUSH(search->origins, row);
    PUSH(search->slacks, (int)(slack * ONE));
    PUSH(search->weights, (int)weight);
}

static Search search_new(const Matrix *matrix, const Relaxation *relaxation)
{
    Search search = {relaxation->needs, .odd_columns = lists_new(),
                     .shares = NEW(int, matrix->columns.count)};
    for (int column = 0; column < matrix->columns.count; column++)
        search.shares[column] =
            relaxation->shares[column] < SMALLEST_SHARE ? 0 : (int)(MIN(relaxation->shares[column], 1) * ONE);
    for (int row = 0; row < matrix->rows.count; row++) {
        add_row(&search, matrix, relaxation->shares, row);
        host_poll();
    }
    search.odd_rows = lists_transpose_repeats(&search.odd_columns, matrix->columns.count);
    search.changes = NEW(int, search.origins.count);
    search.in_set = NEW(bool, search.origins.count);
    search.work = 4 * matrix_size(matrix);
    return search;
}

static void flip(Search *search, int row)
{
    int *changes = search->changes;
    changes[row] += (search->in_set[row] ? 2 : -2) * search->slacks.items[row];
    search->in_set[row] = !search->in_set[row];
    FOR_ITEMS (column, &search->odd_columns, row) {
        int shift = 2 * (search->shares[column] = -search->shares[column]);
        FOR_ITEMS (other, &search->odd_rows, column)
            changes[other] += shift;
        search->work += list_size(&search->odd_rows, column) + 10;
    }
}

VECTOR_KERNEL static int position_of_least(const int *values, int count)
{
    enum { BLOCK = 128 };
    int least = INT_MAX, position = 0;
    for (int first = 0; first < count; first += BLOCK) {
        int own = INT_MAX;
        for (int i = first, end = MIN(first + BLOCK, count); i < end; i++)
            own = MIN(own, values[i]);
        position = own < least ? first : position;
        least = MIN(least, own);
    }
    while (values[position] != least)
        position++;
    return position;
}

/* Empties the set, and leaves in `best` what it was after the first `kept` flips. */
static void undo_flips(Search *search, const int *flips, int count, int kept, Ints *best)
{
    best->count = 0;
    for (int i = count - 1; i >= kept; i--)
        search->in_set[flips[i]] = !search->in_set[flips[i]];
    for (int i = 0; i < count; i++) {
        if (search->in_set[flips[i]])
            PUSH(*best, search->origins.items[flips[i]]);
        search->in_set[flips[i]] = false;
        FOR_ITEMS (column, &search->odd_columns, flips[i])
            search->shares[column] = abs(search->shares[column]);
    }
}

/* Leaves the lightest odd set that it met in `best`, and returns its weight. */
static double search_from(Search *search, int seed, Ints *best)
{
    int flips[FLIPS_PER_SEARCH], count = 0, kept = 0, rows = search->origins.count,
                                 *changes = search->changes;
    int64_t weight = 0, lightest = (int64_t)(HEAVIEST_SET * ONE), need = 0;
    memcpy(changes, search->weights.items, sizeof *changes * (size_t)rows);
    for (int row = seed; count < FLIPS_PER_SEARCH && changes[row] < TABU / 2;
         row = position_of_least(changes, rows)) {
        weight += changes[row];
        need += (int64_t)search->needs[search->origins.items[row]];
        flip(search, flips[count++] = row);
        changes[row] += TABU;
        /* The seed never leaves. */
        if (count > TABU_FLIPS + 1)
            changes[flips[count - 1 - TABU_FLIPS]] -= TABU;
        if (need % 2 && weight < lightest) {
            lightest = weight;
            kept = count;
        }
        search->work += rows / 12 + 30;
    }
    undo_flips(search, flips, count, kept, best);
    return (double)lightest / ONE;
}

static Lists spread_out(const Lists *found, KeyedVector ranking, int row_count)
{
    Lists kept = lists_new();
    bool *used = NEW(bool, row_count);
    sort_keyed(ranking.items, ranking.count);
    for (int i = 0; i < ranking.count; i++) {
        int index = ranking.items[i].index, shared = 0;
        FOR_ITEMS (row, found, index)
            shared += used[row];
        if (2 * shared > list_size(found, index))
            continue;
        FOR_ITEMS (row, found, index)
            used[row] = true;
        lists_append(&kept, list_items(found, index), list_size(found, index));
    }
    return kept;
}

Lists find_odd_sets(const Matrix *matrix, const Relaxation *relaxation, Random *random, int64_t *work)
{
    Search search = search_new(matrix, relaxation);
    Lists found = lists_new();
    KeyedVector ranking = {0};
    Ints set = {0};
    for (int row = 0; row < search.origins.count; row++) {
        if (list_size(&search.odd_columns, row) < 2 || random_below(random, 2))
            continue;
        if (out_of_time())
            break;
        double weight = search_from(&search, row, &set);
        if (set.count) {
            PUSH(ranking, (Keyed){(weight - 1) / sqrt(set.count), found.count});
            lists_append(&found, set.items, set.count);
        }
    }
    *work -= search.work;
    return spread_out(&found, ranking, matrix->rows.count);
}
