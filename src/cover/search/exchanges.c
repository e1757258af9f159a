/*
 * A row counts its weight once for each column that it lacks. Invariant, over the watched rows:
 *
 *     a column's gain            is the weight of its rows with coverage <  need;
 *     a slot's loss              is the weight of its rows with coverage <= need;
 *     what the two share         is the weight of their common rows with coverage = need.
 *
 * An exchange leaves the rows of both columns as they are. So moving a site a little costs little, however
 * many rows it has.
 */
#include "cover/search/exchanges.h"

enum { WORK_PER_ROW = 12 };

Exchanges exchanges_new(const Matrix *matrix, const Ints *columns)
{
    int count = matrix->columns.count;
    Exchanges exchanges = {.matrix = matrix,
                           .chosen = ints_with_room(columns->count),
                           .slot_of = ints_filled(count, NONE),
                           .rows = NEW(WatchedRow, matrix->rows.count),
                           .owners = ints_with_room(8),
                           .watched = NEW(int, matrix->columns.entries.count),
                           .watched_counts = NEW(int, count),
                           .uncovered = ints_with_room(matrix->rows.count),
                           .gains = NEW(int, count),
                           .losses = NEW(int, columns->count),
                           .shared = NEW(int, (size_t)columns->count *(size_t)count)};
    ASSIGN(exchanges.chosen, *columns);
    for (int slot = 0; slot < columns->count; slot++)
        exchanges.slot_of[columns->items[slot]] = slot;
    return exchanges;
}

static inline void add_to_columns(Exchanges *exchanges, int row, int *restrict values, int change)
{
    const int *columns = list_items(&exchanges->matrix->rows, row);
    int count = list_size(&exchanges->matrix->rows, row);
#pragma GCC unroll 4
    for (int i = 0; i < count; i++)
        values[columns[i]] += change;
    exchanges->work += count / 2 + WORK_PER_ROW;
}

/* Adds to all the sums that the row is in. */
static inline void account(Exchanges *exchanges, int row, int change)
{
    WatchedRow own = exchanges->rows[row];
    if (own.coverage > own.need)
        return;
    if (own.coverage < own.need)
        add_to_columns(exchanges, row, exchanges->gains, change);
    for (int i = 0; i < own.coverage; i++) {
        int slot = exchanges->owners.items[own.first_owner + i];
        exchanges->losses[slot] += change;
        if (own.coverage == own.need)
            add_to_columns(exchanges, row, exchanges_shared(exchanges, slot), change);
    }
}

static void list_as_uncovered(Exchanges *exchanges, int row)
{
    exchanges->rows[row].place = exchanges->uncovered.count;
    exchanges->uncovered.items[exchanges->uncovered.count++] = row;
}

void exchanges_watch(Exchanges *exchanges, int row, int need, int weight)
{
    WatchedRow *own = &exchanges->rows[row];
    INVARIANT(own->weight == 0 && weight > 0);
    *own = (WatchedRow){.weight = weight, .need = need, .first_owner = exchanges->owners.count};
    int room = MIN(list_size(&exchanges->matrix->rows, row), exchanges->chosen.count);
    RESERVE(exchanges->owners, room);
    exchanges->owners.count += room;
    FOR_ITEMS (column, &exchanges->matrix->rows, row) {
        exchanges_rows(exchanges, column)[exchanges->watched_counts[column]++] = row;
        if (exchanges->slot_of[column] != NONE)
            exchanges->owners.items[own->first_owner + own->coverage++] = exchanges->slot_of[column];
    }
    if (own->coverage < need)
        list_as_uncovered(exchanges, row);
    account(exchanges, row, weight);
    exchanges->total_weight += weight;
}

void exchanges_weigh(Exchanges *exchanges, int row)
{
    exchanges->rows[row].weight++;
    exchanges->total_weight++;
    account(exchanges, row, 1);
}

static inline void add_owner(Exchanges *exchanges, int row, int slot)
{
    WatchedRow *own = &exchanges->rows[row];
    account(exchanges, row, -own->weight);
    exchanges->owners.items[own->first_owner + own->coverage++] = slot;
    if (own->coverage == own->need)
        exchanges->rows[ints_remove_at(&exchanges->uncovered, own->place)].place = own->place;
    account(exchanges, row, own->weight);
}

static inline void remove_owner(Exchanges *exchanges, int row, int slot)
{
    WatchedRow *own = &exchanges->rows[row];
    account(exchanges, row, -own->weight);
    if (own->coverage == own->need)
        list_as_uncovered(exchanges, row);
    int *owner = exchanges->owners.items + own->first_owner;
    while (*owner != slot)
        owner++;
    *owner = exchanges->owners.items[own->first_owner + --own->coverage];
    account(exchanges, row, own->weight);
}

void exchanges_replace(Exchanges *exchanges, int slot, int column)
{
    INVARIANT(exchanges->slot_of[column] == NONE);
    int old = exchanges->chosen.items[slot];
    const int *leaving = exchanges_rows(exchanges, old), *entering = exchanges_rows(exchanges, column);
    int leaving_count = exchanges->watched_counts[old], entering_count = exchanges->watched_counts[column];
    WatchedRow *rows = exchanges->rows;
    for (int i = 0; i < entering_count; i++)
        rows[entering[i]].is_marked = true;
    for (int i = 0; i < leaving_count; i++) {
        if (!rows[leaving[i]].is_marked)
            remove_owner(exchanges, leaving[i], slot);
        rows[leaving[i]].is_marked = false;
    }
    for (int i = 0; i < entering_count; i++) {
        if (rows[entering[i]].is_marked)
            add_owner(exchanges, entering[i], slot);
        rows[entering[i]].is_marked = false;
    }
    exchanges->slot_of[old] = NONE;
    exchanges->slot_of[column] = slot;
    exchanges->chosen.items[slot] = column;
    exchanges->work += 4 * (leaving_count + entering_count);
}

/* Returns the column that it had. */
static int empty_slot(Exchanges *exchanges, int slot)
{
    int column = exchanges->chosen.items[slot];
    for (int i = 0; i < exchanges->watched_counts[column]; i++)
        remove_owner(exchanges, exchanges_rows(exchanges, column)[i], slot);
    exchanges->slot_of[column] = NONE;
    return column;
}

void exchanges_drop(Exchanges *exchanges, int slot)
{
    int last = exchanges->chosen.count - 1;
    empty_slot(exchanges, slot);
    if (slot < last) {
        int column = empty_slot(exchanges, last);
        for (int i = 0; i < exchanges->watched_counts[column]; i++)
            add_owner(exchanges, exchanges_rows(exchanges, column)[i], slot);
        exchanges->chosen.items[slot] = column;
        exchanges->slot_of[column] = slot;
    }
    exchanges->chosen.count--;
}

/* Compares the running sums with fresh ones. */
bool exchanges_are_exact(const Exchanges *exchanges)
{
    Scope scope = scope_open();
    const Matrix *matrix = exchanges->matrix;
    Exchanges fresh = exchanges_new(matrix, &exchanges->chosen);
    for (int row = 0; row < matrix->rows.count; row++)
        if (exchanges->rows[row].weight > 0)
            exchanges_watch(&fresh, row, exchanges->rows[row].need, exchanges->rows[row].weight);
    size_t slots = (size_t)fresh.chosen.count, column_bytes = sizeof(int) * (size_t)matrix->columns.count;
    bool are_exact = fresh.uncovered.count == exchanges->uncovered.count &&
                     memcmp(fresh.gains, exchanges->gains, column_bytes) == 0 &&
                     memcmp(fresh.losses, exchanges->losses, sizeof(int) * slots) == 0 &&
                     memcmp(fresh.shared, exchanges->shared, column_bytes * slots) == 0;
    scope_close(scope);
    return are_exact;
}
