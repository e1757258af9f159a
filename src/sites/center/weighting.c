/*
 * Row weighting with a fixed number of columns. A step takes a random uncovered row, and makes
 * the swap of one of its columns for a chosen one that leaves the least weight uncovered. Then the rows that
 * are still uncovered get heavier, which drives the search out of a local optimum. It proves nothing.
 *
 * Each chosen column fills a slot. A row belongs to the slot that alone covers it, or to the account of
 * uncovered rows, or to none. Putting a column into a slot changes the uncovered weight by
 *
 *     the slot's weight - the column's overlap with the slot - its overlap with the uncovered rows.
 *
 * So a centre can move a little and keep most of its rows. Few rows change hands in such a move, which makes
 * a table of all overlaps cheap to keep. Where it would be too large, a column's overlaps are summed when
 * they are needed.
 *
 * Invariant: between steps, each account's weight and its overlaps are the sums over the rows that belong to
 * it.
 */
#include "sites/center/weighting.h"

#include "sites/center/centers.h"

enum {
    LARGEST_TABLE = 1 << 23, /* entries; clearing more would outweigh a short search */
    MOST_CANDIDATES =
        64,             /* of a row's columns, without the table; more make a step dearer than it is better */
    PROBES = 3,         /* of a row's columns, whose rows show which slots are near it */
    MOST_SCANNED = 256, /* slots, for the one that loses least */
    WORK_PER_STEP = 150,
    WORK_PER_LOOK = 200000,
    TABU = 2 * MOST_TOTAL_WEIGHT /* added to a change, it ranks after every real one */
};

typedef struct {
    int account, weight;
    int coverage;
    int slots; /* the exclusive or of those that cover it: the slot itself when there is one */
} WeightedRow;

typedef struct {
    const Matrix *matrix;
    Random *random;
    int *chosen, slot_count;
    int uncovered_account, no_account; /* they follow the slots */
    WeightedRow *rows;
    Ints uncovered;
    int *places; /* per row, in `uncovered` */
    int *totals; /* per account, its weight */
    int *table;  /* per account and column, their overlap; may be NULL */

    int64_t *free_from; /* per column, the step from which it may enter again */
    int newest;         /* the slot that was filled last, which must stay for a step; or NONE */
    int64_t step, work, total_weight;

    int *scratch; /* per account; 0 between uses */
    int *near, *gains;
} Weighting;

typedef struct {
    int column, slot;
    int change; /* of the uncovered weight */
} Swap;

static inline int *overlaps_of(const Weighting *search, int account)
{
    return search->table + (size_t)account * (size_t)search->matrix->columns.count;
}

static inline void credit(Weighting *search, int row, int account, int weight)
{
    search->totals[account] += weight;
    if (!search->table || account == search->no_account)
        return;
    int *restrict overlaps = overlaps_of(search, account);
    const int *columns = list_items(&search->matrix->rows, row);
    int count = list_size(&search->matrix->rows, row);
#pragma GCC unroll 4
    for (int i = 0; i < count; i++)
        overlaps[columns[i]] += weight;
    search->work += count / 2 + 10;
}

/* Moves the row to the account that its coverage calls for. */
static inline void settle_row(Weighting *search, int row)
{
    WeightedRow *own = &search->rows[row];
    int account = own->coverage == 1 ? own->slots : search->uncovered_account + (own->coverage > 0);
    if (account == own->account)
        return;
    if (own->account == search->uncovered_account)
        search->places[ints_remove_at(&search->uncovered, search->places[row])] = search->places[row];
    if (account == search->uncovered_account) {
        search->places[row] = search->uncovered.count;
        search->uncovered.items[search->uncovered.count++] = row;
    }
    credit(search, row, own->account, -own->weight);
    credit(search, row, account, own->weight);
    own->account = account;
}

static inline void count_coverage(Weighting *search, int column, int slot, int change)
{
    FOR_ITEMS (row, &search->matrix->columns, column) {
        search->rows[row].coverage += change;
        search->rows[row].slots ^= slot;
    }
    search->work += 2 * list_size(&search->matrix->columns, column);
}

/* The one that loses least, of all or of a sample. */
static int weakest_slot(Weighting *search)
{
    int count = MIN(search->slot_count, MOST_SCANNED);
    int first = random_below(search->random, search->slot_count - count + 1), least = INT_MAX;
    const int *totals = search->totals + first;
    for (int i = 0; i < count; i++)
        least = MIN(least, totals[i]);
    int at = random_below(search->random, count);
    while (totals[at] != least)
        at = at + 1 < count ? at + 1 : 0;
    search->work += count / 2;
    return first + at;
}

/* Ties go to the column that has been left alone longest. */
static inline void consider(const Weighting *search, Swap *best, Swap swap)
{
    if (swap.change < best->change ||
        (swap.change == best->change && search->free_from[swap.column] < search->free_from[best->column]))
        *best = swap;
}

static inline int tabu_of(const Weighting *search, int column)
{
    return search->free_from[column] > search->step ? TABU : 0;
}

/* Lists in `near` the accounts of the column's rows that it does not have yet, and sums the overlaps in the
 * scratch. */
static inline int meet_accounts(Weighting *search, int column, int count)
{
    FOR_ITEMS (row, &search->matrix->columns, column) {
        WeightedRow own = search->rows[row];
        search->near[count] = own.account; /* in any case, which spares a branch */
        count += search->scratch[own.account] == 0;
        search->scratch[own.account] += own.weight;
    }
    search->work += 2 * list_size(&search->matrix->columns, column);
    return count;
}

static Swap best_swap_by_sums(Weighting *search, const int *columns, int count, int weakest)
{
    Swap best = {.change = INT_MAX, .column = columns[0]};
    for (int i = 0; i < MIN(count, MOST_CANDIDATES); i++) {
        int column = columns[count > MOST_CANDIDATES ? random_below(search->random, count) : i];
        int met = meet_accounts(search, column, 0);
        int gain = search->scratch[search->uncovered_account] - tabu_of(search, column);
        consider(search, &best, (Swap){column, weakest, search->totals[weakest] - gain});
        for (int k = 0; k < met; k++) {
            int slot = search->near[k];
            if (slot < search->slot_count)
                consider(search, &best,
                         (Swap){column, slot, search->totals[slot] - search->scratch[slot] - gain});
            search->scratch[slot] = 0;
        }
    }
    return best;
}

static Swap best_swap_by_table(Weighting *search, const int *columns, int count, int weakest)
{
    search->near[0] = weakest;
    search->scratch[weakest] = 1;
    int met = 1, *gains = search->gains;
    for (int i = 0; i < PROBES; i++)
        met = meet_accounts(search, columns[random_below(search->random, count)], met);
    const int *with_uncovered = overlaps_of(search, search->uncovered_account);
    for (int i = 0; i < count; i++)
        gains[i] = with_uncovered[columns[i]] - tabu_of(search, columns[i]);
    Swap best = {.change = INT_MAX, .column = columns[0]};
    for (int k = 0; k < met; k++) {
        int slot = search->near[k], total = search->totals[slot], most = INT_MIN;
        search->scratch[slot] = 0;
        if (slot >= search->slot_count)
            continue;
        const int *overlaps = overlaps_of(search, slot);
        for (int i = 0; i < count; i++)
            most = MAX(most, overlaps[columns[i]] + gains[i]);
        for (int i = 0; total - most <= best.change && i < count; i++)
            if (overlaps[columns[i]] + gains[i] == most)
                consider(search, &best, (Swap){columns[i], slot, total - most});
    }
    search->work += (int64_t)met * (count + 10);
    return best;
}

static Swap best_swap(Weighting *search)
{
    int row = search->uncovered.items[random_below(search->random, search->uncovered.count)];
    const int *columns = list_items(&search->matrix->rows, row);
    int count = list_size(&search->matrix->rows, row);
    search->totals[search->newest] += TABU / 2;
    int weakest = weakest_slot(search);
    Swap best = search->table ? best_swap_by_table(search, columns, count, weakest)
                              : best_swap_by_sums(search, columns, count, weakest);
    search->totals[search->newest] -= TABU / 2;
    return best;
}

static void take_step(Weighting *search)
{
    Swap swap = best_swap(search);
    int leaving = search->chosen[swap.slot];
    search->step++;
    search->free_from[leaving] = search->step + 1 + random_below(search->random, 2);
    search->newest = swap.slot;
    search->chosen[swap.slot] = swap.column;
    count_coverage(search, leaving, swap.slot, -1);
    count_coverage(search, swap.column, swap.slot, 1);
    FOR_ITEMS (row, &search->matrix->columns, leaving)
        settle_row(search, row);
    FOR_ITEMS (row, &search->matrix->columns, swap.column)
        settle_row(search, row);
    for (int i = 0; i < search->uncovered.count; i++) {
        int row = search->uncovered.items[i];
        search->rows[row].weight++;
        credit(search, row, search->uncovered_account, 1);
    }
    search->total_weight += search->uncovered.count;
    search->work += WORK_PER_STEP + search->uncovered.count;
}

static Weighting weighting_new(WeightingTask task)
{
    int rows = task.matrix->rows.count, columns = task.matrix->columns.count, slots = task.chosen->count;
    Weighting search = {.matrix = task.matrix,
                        .random = task.random,
                        .chosen = task.chosen->items,
                        .slot_count = slots,
                        .uncovered_account = slots,
                        .no_account = slots + 1,
                        .rows = NEW(WeightedRow, rows),
                        .uncovered = ints_with_room(rows),
                        .places = NEW(int, rows),
                        .totals = NEW(int, slots + 2),
                        .free_from = NEW(int64_t, columns),
                        .newest = slots + 1,
                        .scratch = NEW(int, slots + 2),
                        .near = NEW(int, slots + 3),
                        .gains = NEW(int, columns)};
    int64_t entries = (int64_t)(slots + 1) * columns;
    if (entries <= LARGEST_TABLE && (size_t)entries * sizeof(int) < memory_available() / 2) {
        search.table = NEW(int, entries);
        search.work += entries / 4;
    }
    for (int slot = 0; slot < slots; slot++) {
        count_coverage(&search, search.chosen[slot], slot, 1);
        poll_at(slot);
    }
    for (int row = 0; row < rows; row++) {
        search.rows[row].account = search.no_account;
        search.rows[row].weight = task.weights[row];
        search.totals[search.no_account] += task.weights[row];
        search.total_weight += task.weights[row];
        settle_row(&search, row);
        poll_at(row);
    }
    return search;
}

static bool accounts_are_exact(const Weighting *search)
{
    for (int slot = 0; slot < search->slot_count; slot++) {
        int column = search->chosen[slot], total = 0;
        FOR_ITEMS (row, &search->matrix->columns, column)
            if (search->rows[row].coverage == 1)
                total += search->rows[row].weight;
        if (total != search->totals[slot] || (search->table && total != overlaps_of(search, slot)[column]))
            return false;
    }
    return true;
}

int cover_by_swaps(WeightingTask task, int64_t *work, int64_t end)
{
    Scope scope = scope_open();
    Weighting search = weighting_new(task);
    int64_t next_look = 0;
    while (search.uncovered.count > 0 && *work + search.work < end &&
           search.total_weight + search.uncovered.count < MOST_TOTAL_WEIGHT) {
        if (search.work >= next_look) {
            next_look = search.work + WORK_PER_LOOK;
            if (out_of_time())
                break;
        }
        take_step(&search);
    }
    INVARIANT(accounts_are_exact(&search));
    for (int row = 0; row < task.matrix->rows.count; row++)
        task.weights[row] = search.rows[row].weight;
    *work += search.work;
    scope_close(scope);
    return search.uncovered.count;
}
