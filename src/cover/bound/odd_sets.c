/*
 * The shares x violate the parity cut of a set S of rows with odd needs by (1 - weight(S)) / 2, where
 *
 *     weight(S) = sum_{i in S} slack_i + the sum of x_j over the columns that S holds an odd number of times.
 *
 * A column that is rounded down weighs 1 - x_j instead, and takes 1 from the needs.
 *
 * A short tabu search looks for light sets: from one tight row, it flips the row in or out that leaves the
 * set lightest. Any odd set gives a valid cut, so weights may be rough. They are whole multiples of 1 / ONE,
 * which vectorises exactly.
 *
 * Invariant: changes[i] is what flipping row i adds to the weight, plus TABU while it must not be flipped.
 */
#include "cover/bound/odd_sets.h"

#include <stdlib.h>

#include "base/kernel.h"
#include "base/sort.h"
#include "cover/bound/products.h"

enum {
    FLIPS_PER_SEARCH = 24, /* also the largest set; larger ones give dense cuts */
    TABU_FLIPS = 2,        /* for which a flipped row stays as it is */
    ONE = 1 << 14,
    HEAVIEST_ROW = 1 << 26, /* so far below TABU that a change cannot be mistaken for it, or overflow */
    TABU = 1 << 29,
};
/* A row with more slack is seldom part of a light set, and a smaller share hardly adds to a weight. */
static const double LOOSEST_ROW = 0.15, SMALLEST_SHARE = 0.004;
/* A heavier set's cut is violated too little to be worth a row. */
static const double HEAVIEST_SET = 0.85;
/* The work of setting up, in passes over the matrix, and that of a flip. */
enum { SETUP_PASSES = 4, WORK_PER_COLUMN = 10, WORK_PER_FLIP = 30, ROWS_SCANNED_PER_WORK = 12 };

/* Only the tight rows take part, numbered anew. */
typedef struct {
    const double *needs;     /* by the rows of the matrix */
    const bool *rounds_down; /* per column, or NULL */
    Ints origins, slacks;
    Ints parities;               /* odd if the row changes the parity of a set's needs */
    Ints weights;                /* of each row alone */
    Lists odd_columns, odd_rows; /* per row, the columns with a share that it holds oddly; and the reverse */
    int *shares;                 /* per column; negated while the set holds it an odd number of times */
    int *changes;                /* per row: in weight, if it were flipped */
    bool *in_set;
    int64_t work;
} OddSetSearch;

static void add_row(OddSetSearch *search, const Matrix *matrix, const double *shares, int row)
{
    Ints *odd = &search->odd_columns.entries;
    double slack = MAX(sum_over(&matrix->rows, row, shares) - search->needs[row], 0);
    if (slack > LOOSEST_ROW)
        return;
    int first = odd->count;
    int64_t weight = (int64_t)(slack * ONE);
    RESERVE(*odd, list_size(&matrix->rows, row));
    FOR_ITEMS (column, &matrix->rows, row) {
        int share = search->shares[column];
        if (odd->count > first && LAST(*odd) == column) {
            odd->count--;
            weight -= share;
        } else {
            odd->items[odd->count] = column; /* in any case, which spares a branch */
            if (share > 0)
                odd->count++;
            weight += share;
        }
    }
    if (weight > HEAVIEST_ROW) {
        odd->count = first;
        return;
    }
    lists_close(&search->odd_columns);
    int parity = (int)search->needs[row];
    if (search->rounds_down)
        FOR_ITEMS (column, &matrix->rows, row)
            parity += search->rounds_down[column];
    PUSH(search->parities, parity);
    PUSH(search->origins, row);
    PUSH(search->slacks, (int)(slack * ONE));
    PUSH(search->weights, (int)weight);
}

static OddSetSearch search_new(const Matrix *matrix, const Relaxation *relaxation, const bool *rounds_down)
{
    OddSetSearch search = {.needs = relaxation->needs,
                           .rounds_down = rounds_down,
                           .odd_columns = lists_new(),
                           .shares = NEW(int, matrix->columns.count)};
    for (int column = 0; column < matrix->columns.count; column++) {
        double share = MIN(relaxation->shares[column], 1);
        if (rounds_down && rounds_down[column])
            share = 1 - share;
        if (share >= SMALLEST_SHARE)
            search.shares[column] = (int)(share * ONE);
    }
    for (int row = 0; row < matrix->rows.count; row++) {
        add_row(&search, matrix, relaxation->shares, row);
        host_poll();
    }
    search.odd_rows = lists_transpose_repeats(&search.odd_columns, matrix->columns.count);
    search.changes = NEW(int, search.origins.count);
    search.in_set = NEW(bool, search.origins.count);
    search.work = SETUP_PASSES * matrix_size(matrix);
    return search;
}

static void flip(OddSetSearch *search, int row)
{
    int *changes = search->changes;
    if (search->in_set[row])
        changes[row] += 2 * search->slacks.items[row];
    else
        changes[row] -= 2 * search->slacks.items[row];
    search->in_set[row] = !search->in_set[row];
    FOR_ITEMS (column, &search->odd_columns, row) {
        search->shares[column] = -search->shares[column];
        int shift = 2 * search->shares[column];
        FOR_ITEMS (other, &search->odd_rows, column)
            changes[other] += shift;
        search->work += list_size(&search->odd_rows, column) + WORK_PER_COLUMN;
    }
}

/* A minimum vectorises and its position does not, so only the best block is searched for that. */
VECTOR_KERNEL static int position_of_least(const int *values, int count)
{
    enum { BLOCK = 128 };
    int least = INT_MAX, position = 0;
    for (int first = 0; first < count; first += BLOCK) {
        int own = INT_MAX;
        for (int i = first, end = MIN(first + BLOCK, count); i < end; i++)
            own = MIN(own, values[i]);
        if (own < least) {
            least = own;
            position = first;
        }
    }
    while (values[position] != least)
        position++;
    return position;
}

/* Empties the set, and leaves in `best` what it was after the first `kept` flips. */
static void undo_flips(OddSetSearch *search, const int *flips, int count, int kept, Ints *best)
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

/* What flipping the row adds to the weight, summed afresh. */
static int change_of(const OddSetSearch *search, int row)
{
    int change = search->in_set[row] ? -search->slacks.items[row] : search->slacks.items[row];
    FOR_ITEMS (column, &search->odd_columns, row)
        change += search->shares[column];
    return change;
}

/* Leaves the lightest odd set that it met in `best`, and returns its weight. */
static double search_from(OddSetSearch *search, int seed, Ints *best)
{
    int rows = search->origins.count;
    int *changes = search->changes;
    memcpy(changes, search->weights.items, sizeof *changes * (size_t)rows);
    int flips[FLIPS_PER_SEARCH];
    int count = 0, kept = 0;
    int64_t weight = 0, lightest = (int64_t)(HEAVIEST_SET * ONE);
    int64_t flipped_needs = 0; /* odd when the set's are */
    for (int row = seed; count < FLIPS_PER_SEARCH && changes[row] < TABU / 2;
         row = position_of_least(changes, rows)) {
        weight += changes[row];
        flipped_needs += search->parities.items[row];
        flip(search, row);
        flips[count++] = row;
        changes[row] += TABU;
        /* The seed never leaves. */
        if (count > TABU_FLIPS + 1)
            changes[flips[count - 1 - TABU_FLIPS]] -= TABU;
        if (flipped_needs % 2 == 1 && weight < lightest) {
            lightest = weight;
            kept = count;
        }
        search->work += rows / ROWS_SCANNED_PER_WORK + WORK_PER_FLIP;
    }
    INVARIANT(changes[seed] == change_of(search, seed) + TABU);
    undo_flips(search, flips, count, kept, best);
    return (double)lightest / ONE;
}

/* By rank, the sets that share at most half their rows with those before. */
static Lists spread_out(const Lists *found, KeyedVector ranking, int row_count)
{
    Lists kept = lists_new();
    bool *used = NEW(bool, row_count);
    sort_keyed(ranking.items, ranking.count);
    for (int i = 0; i < ranking.count; i++) {
        int index = ranking.items[i].index, shared = 0;
        FOR_ITEMS (row, found, index)
            if (used[row])
                shared++;
        if (2 * shared > list_size(found, index))
            continue;
        FOR_ITEMS (row, found, index)
            used[row] = true;
        lists_append(&kept, list_items(found, index), list_size(found, index));
    }
    return kept;
}

Lists find_odd_sets(const Matrix *matrix, const Relaxation *relaxation, const bool *rounds_down,
                    Random *random, int64_t *work)
{
    OddSetSearch search = search_new(matrix, relaxation, rounds_down);
    Lists found = lists_new();
    KeyedVector ranking = {0};
    Ints set = {0};
    for (int row = 0; row < search.origins.count; row++) {
        if (list_size(&search.odd_columns, row) < 2)
            continue;
        /* Neighbouring seeds tend to find the same set, so half of them do. */
        if (random_below(random, 2) == 1)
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
