/*
 * Most homes are served whenever a neighbour further from the routes is, and need no row. Without them, most
 * candidates serve no more than the one beside them, and need no column. The engine would find both, but only
 * after holding the whole matrix four times over.
 *
 * Invariant: a column gives way only to one that stays, or that gives way in the same direction.
 */
#include "stops/walking/thinning.h"

#include "cover/reduce/sieve.h"

/* Columns that become neighbours are compared in the next pass, if this one left no more than this share. */
static const double SHARE_WORTH_A_PASS = 0.8;

static Lists sieved_rows(Spans *spans)
{
    int column_count = spans->edges.count;
    Lists changes = lists_transpose(&spans->edges, spans->row_count + 1);
    lists_free(&spans->edges);
    Sieve *sieve = sieve_new(column_count);
    Ints columns = ints_with_room(column_count);
    int *slots = ints_filled(column_count, NONE);
    for (int row = 0; row < spans->row_count; row++) {
        FOR_ITEMS (column, &changes, row) {
            if (slots[column] == NONE) {
                slots[column] = columns.count;
                PUSH(columns, column);
            } else {
                int slot = slots[column];
                slots[ints_remove_at(&columns, slot)] = slot;
                slots[column] = NONE;
            }
        }
        host_poll();
        sieve_offer(sieve, &columns);
    }
    lists_free(&changes);
    return sieve_finish(sieve);
}

static bool *needless_columns(const Lists *rows, const Ints *candidates, const double *costs)
{
    int count = candidates->count;
    int *sizes = NEW(int, count), *shared_with_next = NEW(int, count);
    int *last_rows = ints_filled(count + 1, NONE);
    for (int row = 0; row < rows->count; row++) {
        host_poll();
        FOR_ITEMS (column, rows, row)
            last_rows[column] = row;
        FOR_ITEMS (column, rows, row) {
            sizes[column]++;
            shared_with_next[column] += last_rows[column + 1] == row;
        }
    }
    bool *is_needless = NEW(bool, count);
    for (int column = 0; column + 1 < count; column++) {
        double cost = costs[candidates->items[column]], next_cost = costs[candidates->items[column + 1]];
        if (shared_with_next[column] == sizes[column + 1] && cost <= next_cost)
            is_needless[column + 1] = true;
        else if (shared_with_next[column] == sizes[column] && next_cost <= cost)
            is_needless[column] = true;
    }
    return is_needless;
}

/* The others are numbered anew. */
static void drop_needless_columns(Lists *rows, Ints *candidates, const double *costs)
{
    Scope scope = scope_open();
    const bool *is_needless = needless_columns(rows, candidates, costs);
    int *numbers = NEW(int, candidates->count), kept = 0;
    for (int column = 0; column < candidates->count; column++) {
        numbers[column] = kept;
        if (!is_needless[column])
            candidates->items[kept++] = candidates->items[column];
    }
    candidates->count = kept;
    int *entries = rows->entries.items, read = 0, written = 0;
    for (int row = 0; row < rows->count; row++) {
        host_poll();
        for (; read < rows->starts.items[row + 1]; read++)
            if (!is_needless[entries[read]])
                entries[written++] = numbers[entries[read]];
        rows->starts.items[row + 1] = written;
    }
    rows->entries.count = written;
    scope_close(scope);
}

ThinMatrix thin_matrix(Spans *spans, const double *costs)
{
    Ints candidates = flagged_indices(NULL, spans->edges.count);
    Lists rows = sieved_rows(spans);
    for (int before = INT_MAX; candidates.count < SHARE_WORTH_A_PASS * before;) {
        before = candidates.count;
        drop_needless_columns(&rows, &candidates, costs);
    }
    double *kept_costs = NEW(double, candidates.count);
    for (int column = 0; column < candidates.count; column++)
        kept_costs[column] = costs[candidates.items[column]];
    Matrix matrix = matrix_from_rows(&rows, candidates.count, kept_costs);
    lists_free(&rows);
    return (ThinMatrix){.matrix = matrix, .candidates = candidates};
}
