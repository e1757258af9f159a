/*
 * Each of these rules keeps a cheapest cover:
 *
 *   - A row with one column forces it. A free column is taken too. The rows of a taken column go.
 *   - A row that has all the columns of another goes, since covering the other covers it.
 *   - A column goes if another has all its rows at no greater cost, since that one can replace it.
 *
 * So both kinds of dominance ask for the supersets of a list, and rows and columns are two alike sides here.
 * A list can become a subset only by shrinking, so it is queued again whenever it loses an item.
 *
 * Invariant: a live list's size is the number of its live items. Lists stay sorted, and drop their dead items
 * when they are next looked at.
 */
#include "cover/reduce/reduce.h"

/* Examining a list is too quick for a look at the clock each time. */
enum { LISTS_PER_LOOK = 32 };

typedef struct {
    int start;  /* in the side's items */
    int length; /* with the dead items that it still holds */
    int size;   /* without them */
    bool dead, queued;
    uint64_t signature; /* a bit per item: a subset has no bit that its superset lacks */
} ShrinkingList;

typedef struct Side {
    ShrinkingList *lists;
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

/* The top six bits of a multiplicative hash choose among the 64. */
static uint64_t signature_bit(int item)
{
    return UINT64_C(1) << ((uint32_t)item * 2654435761U >> 26);
}

static void side_init(Side *side, const Lists *lists, Side *other)
{
    *side = (Side){.lists = NEW(ShrinkingList, lists->count),
                   .items = COPY(lists->entries.items, lists->entries.count),
                   .queue = ints_with_room(lists->count),
                   .other = other};
    for (int list = lists->count - 1; list >= 0; list--) {
        ShrinkingList *own = &side->lists[list];
        host_poll();
        int size = list_size(lists, list);
        *own =
            (ShrinkingList){.start = lists->starts.items[list], .length = size, .size = size, .queued = true};
        FOR_ITEMS (item, lists, list)
            own->signature |= signature_bit(item);
        PUSH(side->queue, list);
    }
}

static const int *live_items(Side *side, int list)
{
    ShrinkingList *own = &side->lists[list];
    int *items = side->items + own->start;
    if (own->length == own->size)
        return items;
    int kept = 0;
    own->signature = 0;
    for (int i = 0; i < own->length; i++)
        if (!side->other->lists[items[i]].dead) {
            own->signature |= signature_bit(items[i]);
            items[kept++] = items[i];
        }
    INVARIANT(kept == own->size);
    own->length = kept;
    return items;
}

static void remove_list(Side *side, int list)
{
    ShrinkingList *own = &side->lists[list];
    if (own->dead)
        return;
    own->dead = true;
    const int *items = side->items + own->start;
    for (int i = 0; i < own->length; i++) {
        ShrinkingList *crossing = &side->other->lists[items[i]];
        crossing->size--;
        if (!crossing->dead && !crossing->queued) {
            crossing->queued = true;
            PUSH(side->other->queue, items[i]);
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

/* Both ascend, and the large one is at least as long. */
static bool is_subset(const int *small, int small_count, const int *large, int large_count)
{
    int at = 0;
    for (int i = 0; i < small_count; i++) {
        /* Beyond it, too few items are left for the rest. */
        int last = large_count - (small_count - i);
        while (at < last && large[at] < small[i])
            at++;
        if (large[at] != small[i])
            return false;
        at++;
    }
    return true;
}

/* Finds the lists that contain this one, which must not be empty. With costs, only one that costs no more. */
static void find_supersets(Side *side, int list, const double *costs, Ints *found)
{
    const int *items = live_items(side, list);
    ShrinkingList own = side->lists[list];
    int rarest = items[0];
    for (int i = 1; i < own.size; i++)
        if (side->other->lists[items[i]].size < side->other->lists[rarest].size)
            rarest = items[i];

    /* A superset holds every item, so the rarest one leaves the fewest lists to try. */
    const int *rivals = live_items(side->other, rarest);
    found->count = 0;
    int rival_count = side->other->lists[rarest].size;
    for (int i = 0; i < rival_count; i++) {
        const ShrinkingList *rival = &side->lists[rivals[i]];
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
        take_column(reducer, live_items(&reducer->rows, row)[0]);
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
        if (obey_deadline && side->queue.count % LISTS_PER_LOOK == LISTS_PER_LOOK - 1 && out_of_time())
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

static void apply_decisions(Reducer *reducer, const Decision *decisions)
{
    const Matrix *matrix = reducer->matrix;
    for (int column = 0; column < matrix->columns.count; column++) {
        Decision decision = decisions ? decisions[column] : COLUMN_OPEN;
        bool is_free_and_useful = matrix->costs[column] == 0 && reducer->columns.lists[column].size > 0;
        host_poll();
        if (decision == COLUMN_BARRED)
            remove_list(&reducer->columns, column);
        else if (decision == COLUMN_TAKEN || is_free_and_useful)
            take_column(reducer, column);
    }
}

static void apply_rules(Reducer *reducer)
{
    bool has_time = true;
    while (has_time && (reducer->rows.queue.count > 0 || reducer->columns.queue.count > 0)) {
        has_time = drain(reducer, &reducer->rows, examine_row, true);
        if (has_time)
            has_time = drain(reducer, &reducer->columns, examine_column, true);
    }
}

Reduction cover_reduce(const Matrix *matrix, const Decision *decisions)
{
    Scope scope = scope_open();
    Reducer reducer;
    reducer_init(&reducer, matrix);
    apply_decisions(&reducer, decisions);
    apply_rules(&reducer);
    /* The deadline may have left an empty row unexamined. */
    for (int row = 0; row < matrix->rows.count; row++)
        if (!reducer.rows.lists[row].dead && reducer.rows.lists[row].size == 0)
            reducer.infeasible = true;

    Submatrix kernel = matrix_select(matrix, survivors(&reducer.rows, matrix->rows.count),
                                     survivors(&reducer.columns, matrix->columns.count));
    submatrix_keep(scope, &kernel);
    scope_keep(scope, reducer.taken.items);
    scope_close(scope);
    return (Reduction){.kernel = kernel, .taken = reducer.taken, .infeasible = reducer.infeasible};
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
        decisions[column] = COLUMN_OPEN;
        if (reduced[column] > room) {
            decisions[column] = COLUMN_BARRED;
            barred++;
        }
    }
    return barred;
}
