#include "cover/reduce/reduce.h"

/*
 * Rows and columns are alike here. A list that shrinks may become a subset of another, which makes a column
 * needless, or the other row. Lists stay sorted, and drop their dead entries when they are next looked at.
 */
typedef struct {
    int start, length; /* the length counts dead entries, the size does not */
    int size;
    bool dead, queued;
    uint64_t signature; /* a bit per entry: a subset has no bit that its superset lacks */
} Entry;

typedef struct Side {
    Entry *lists;
    int *items;
    Ints queue;
    struct Side *other;
} Side;

typedef struct {
    const Matrix *matrix;
    Side rows, columns;
    Ints taken, supersets;
    bool infeasible;
} Reducer;

static uint64_t signature_bit(int item)
{
    return UINT64_C(1) << ((uint32_t)item * 2654435761U >> 26);
}

static void side_init(Side *side, const Lists *lists, Side *other)
{
    *side = (Side){NEW(Entry, lists->count), COPY(lists->entries.items, lists->entries.count),
                   ints_with_room(lists->count), other};
    for (int list = lists->count - 1; list >= 0; list--) {
        Entry *entry = &side->lists[list];
        host_poll();
        *entry =
            (Entry){lists->starts.items[list], list_size(lists, list), list_size(lists, list), false, true};
        FOR_ITEMS (item, lists, list)
            entry->signature |= signature_bit(item);
        PUSH(side->queue, list);
    }
}

static const int *live_items(Side *side, int list)
{
    Entry *entry = &side->lists[list];
    int *items = side->items + entry->start;
    if (entry->length == entry->size)
        return items;
    int kept = 0;
    entry->signature = 0;
    for (int i = 0; i < entry->length; i++)
        if (!side->other->lists[items[i]].dead) {
            entry->signature |= signature_bit(items[i]);
            items[kept++] = items[i];
        }
    entry->length = kept;
    return items;
}

static void remove_list(Side *side, int list)
{
    Entry *entry = &side->lists[list];
    if (entry->dead)
        return;
    entry->dead = true;
    for (const int *item = side->items + entry->start, *end = item + entry->length; item < end; item++) {
        Entry *crossing = &side->other->lists[*item];
        crossing->size--;
        if (!crossing->dead && !crossing->queued) {
            crossing->queued = true;
            PUSH(side->other->queue, *item);
        }
    }
}

static void take_column(Reducer *reducer, int column)
{
    PUSH(reducer->taken, column);
    remove_list(&reducer->columns, column);
    FOR_ITEMS (row, &reducer->matrix->columns, column)
        remove_list(&reducer->rows, row);
}

static bool is_subset(const int *small, int small_count, const int *large, int large_count)
{
    const int *large_end = large + large_count;
    for (int i = 0; i < small_count; i++, large++) {
        const int *last_start = large_end - (small_count - i);
        while (large < last_start && *large < small[i])
            large++;
        if (*large != small[i])
            return false;
    }
    return true;
}

/* Finds the lists that contain this one, which must not be empty. With costs, only one that costs no more. */
static void find_supersets(Side *side, int list, const double *costs, Ints *found)
{
    const int *items = live_items(side, list);
    Entry own = side->lists[list];
    int rarest = items[0];
    for (int i = 1; i < own.size; i++)
        if (side->other->lists[items[i]].size < side->other->lists[rarest].size)
            rarest = items[i];

    const int *rivals = live_items(side->other, rarest);
    found->count = 0;
    for (int i = 0, count = side->other->lists[rarest].size; i < count; i++) {
        const Entry *rival = &side->lists[rivals[i]];
        if ((own.signature & ~rival->signature) || rival->size < own.size || rivals[i] == list ||
            (costs && costs[rivals[i]] > costs[list]))
            continue;
        if (is_subset(items, own.size, side->items + rival->start, rival->length)) {
            PUSH(*found, rivals[i]);
            if (costs)
                return;
        }
    }
}

static void examine_column(Reducer *reducer, int column)
{
    bool is_empty = reducer->columns.lists[column].size == 0;
    if (!is_empty)
        find_supersets(&reducer->columns, column, reducer->matrix->costs, &reducer->supersets);
    if (is_empty || reducer->supersets.count)
        remove_list(&reducer->columns, column);
}

static void examine_row(Reducer *reducer, int row)
{
    int size = reducer->rows.lists[row].size;
    if (size == 0) {
        reducer->infeasible = true;
    } else if (size == 1) {
        take_column(reducer, *live_items(&reducer->rows, row));
    } else {
        find_supersets(&reducer->rows, row, NULL, &reducer->supersets);
        for (int i = 0; i < reducer->supersets.count; i++)
            remove_list(&reducer->rows, reducer->supersets.items[i]);
    }
}

/* False if time ran out. */
static bool drain(Reducer *reducer, Side *side, void (*examine)(Reducer *, int), bool obey_deadline)
{
    while (side->queue.count) {
        int list = POP(side->queue);
        side->lists[list].queued = false;
        if (side->lists[list].dead)
            continue;
        host_poll();
        if (obey_deadline && side->queue.count % 32 == 31 && out_of_time())
            return false;
        examine(reducer, list);
    }
    return true;
}

static void reducer_init(Reducer *reducer, const Matrix *matrix)
{
    *reducer = (Reducer){.matrix = matrix, .taken = ints_with_room(8), .supersets = ints_with_room(8)};
    side_init(&reducer->rows, &matrix->rows, &reducer->columns);
    side_init(&reducer->columns, &matrix->columns, &reducer->rows);
}

static bool *survivors(const Side *side, int count)
{
    bool *alive = NEW(bool, count);
    for (int list = 0; list < count; list++)
        alive[list] = !side->lists[list].dead;
    return alive;
}

Reduction cover_reduce(const Matrix *matrix, const Decision *decisions)
{
    Scope scope = scope_open();
    Reducer reducer;
    reducer_init(&reducer, matrix);
    for (int column = 0; column < matrix->columns.count; column++) {
        Decision decision = decisions ? decisions[column] : COLUMN_OPEN;
        host_poll();
        if (decision == COLUMN_BARRED)
            remove_list(&reducer.columns, column);
        else if (decision == COLUMN_TAKEN ||
                 (matrix->costs[column] == 0 && reducer.columns.lists[column].size))
            take_column(&reducer, column);
    }
    while (reducer.rows.queue.count || reducer.columns.queue.count)
        if (!drain(&reducer, &reducer.rows, examine_row, true) ||
            !drain(&reducer, &reducer.columns, examine_column, true))
            break;
    for (int row = 0; row < matrix->rows.count; row++)
        reducer.infeasible |= !reducer.rows.lists[row].dead && reducer.rows.lists[row].size == 0;

    Submatrix kernel = matrix_select(matrix, survivors(&reducer.rows, matrix->rows.count),
                                     survivors(&reducer.columns, matrix->columns.count));
    submatrix_keep(scope, &kernel);
    scope_keep(scope, reducer.taken.items);
    scope_close(scope);
    return (Reduction){kernel, reducer.taken, reducer.infeasible};
}

bool *cover_undominated_columns(const Matrix *matrix, bool obey_deadline)
{
    Scope scope = scope_open();
    Reducer reducer;
    reducer_init(&reducer, matrix);
    drain(&reducer, &reducer.columns, examine_column, obey_deadline);
    bool *alive = survivors(&reducer.columns, matrix->columns.count);
    scope_keep(scope, alive);
    scope_close(scope);
    return alive;
}

int bar_dear_columns(const double *reduced, int count, double room, Decision *decisions)
{
    int barred = 0;
    for (int column = 0; column < count; column++) {
        decisions[column] = reduced[column] > room ? COLUMN_BARRED : COLUMN_OPEN;
        barred += reduced[column] > room;
    }
    return barred;
}
