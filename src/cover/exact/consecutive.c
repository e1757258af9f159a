/*
 * Ordered partition refinement, which builds the same structure as a PQ-tree. Columns are kept in a list of
 * classes, and their order within a class is free. The largest unplaced row starts a chain inside its class,
 * whose other columns are the pool. A row that meets two classes has only one way to fit the chain, and
 * splits classes in turn. When no such row is left, each remaining row lies within one class.
 *
 * Invariant: each placed row is a run of whole classes, so it is one block in any order within them.
 */
#include "cover/exact/consecutive.h"

#include "base/sort.h"

/* Class 0 is empty, and closes the list into a ring. Class 1 starts with all columns. */
enum { RING_CLASS = 0, FIRST_CLASS = 1 };

typedef struct {
    int first, size; /* its range of `members` */
    int marked;      /* how many at the front of that range are in the row being placed */
    int left, right;
} ColumnClass;

typedef struct {
    const Matrix *matrix;
    VECTOR(ColumnClass) classes;
    int *members;                  /* the columns, class by class */
    int *position, *class_of;      /* per column: where it is in `members`, and in which class */
    int pool, leftmost, rightmost; /* classes: the pool, and the ends of the chain */
    bool *queued;                  /* per row: placed, or in the queue */
    Ints queue;
    Ints touched; /* the classes with marked columns */
    int *hits;    /* scratch, per row: its columns in one half of a class */
    Ints hit_rows;
} Refiner;

static ColumnClass *class_at(const Refiner *refiner, int index)
{
    return &refiner->classes.items[index];
}

static void mark_row(Refiner *refiner, int row)
{
    host_poll();
    refiner->touched.count = 0;
    FOR_ITEMS (column, &refiner->matrix->rows, row) {
        ColumnClass *class = class_at(refiner, refiner->class_of[column]);
        if (class->marked == 0)
            PUSH(refiner->touched, refiner->class_of[column]);
        int front = class->first + class->marked;
        int displaced = refiner->members[front];
        class->marked++;
        SWAP(int, refiner->members[front], refiner->members[refiner->position[column]]);
        refiner->position[displaced] = refiner->position[column];
        refiner->position[column] = front;
    }
}

/* Queues the rows that lie partly in one half of a split class. The caller passes the smaller half. */
static void queue_straddling_rows(Refiner *refiner, ColumnClass half)
{
    for (int i = half.first; i < half.first + half.size; i++) {
        host_poll();
        FOR_ITEMS (row, &refiner->matrix->columns, refiner->members[i]) {
            if (refiner->queued[row])
                continue;
            if (refiner->hits[row] == 0)
                PUSH(refiner->hit_rows, row);
            refiner->hits[row]++;
        }
    }
    while (refiner->hit_rows.count) {
        int row = POP(refiner->hit_rows);
        if (refiner->hits[row] < list_size(&refiner->matrix->rows, row)) {
            refiner->queued[row] = true;
            PUSH(refiner->queue, row);
        }
        refiner->hits[row] = 0;
    }
}

/* Moves a class's marked columns to a new class, to the right or left of `neighbour`. */
static void split_off(Refiner *refiner, int from, int neighbour, bool to_right)
{
    int index = refiner->classes.count;
    ColumnClass rest = *class_at(refiner, from);
    ColumnClass part = {.first = rest.first, .size = rest.marked};
    rest.first += part.size;
    rest.size -= part.size;
    rest.marked = 0;
    if (to_right) {
        part.left = neighbour;
        part.right = class_at(refiner, neighbour)->right;
        if (refiner->rightmost == neighbour)
            refiner->rightmost = index;
    } else {
        part.left = class_at(refiner, neighbour)->left;
        part.right = neighbour;
        if (refiner->leftmost == neighbour)
            refiner->leftmost = index;
    }
    *class_at(refiner, from) = rest;
    PUSH(refiner->classes, part);
    class_at(refiner, part.left)->right = index;
    class_at(refiner, part.right)->left = index;
    for (int i = part.first; i < part.first + part.size; i++)
        refiner->class_of[refiner->members[i]] = index;
    queue_straddling_rows(refiner, part.size < rest.size ? part : rest);
}

static bool is_full(const Refiner *refiner, int index)
{
    return class_at(refiner, index)->marked == class_at(refiner, index)->size;
}

static bool is_touched(const Refiner *refiner, int index)
{
    return index != refiner->pool && class_at(refiner, index)->marked > 0;
}

/* Finds the ends of the run of touched classes; false if there is a gap in it. */
static bool find_run(const Refiner *refiner, int *left, int *right)
{
    int expected = refiner->touched.count, found = 1;
    if (class_at(refiner, refiner->pool)->marked > 0)
        expected--;
    *left = refiner->touched.items[0];
    if (*left == refiner->pool)
        *left = refiner->touched.items[1];
    while (is_touched(refiner, class_at(refiner, *left)->left))
        *left = class_at(refiner, *left)->left;
    for (*right = *left; is_touched(refiner, class_at(refiner, *right)->right); found++) {
        if (*right != *left && !is_full(refiner, *right))
            return false;
        *right = class_at(refiner, *right)->right;
    }
    return found == expected;
}

/* A row with columns in the pool must reach an end of the chain, which then grows there. */
static bool place_row(Refiner *refiner, int row)
{
    int left, right;
    mark_row(refiner, row);
    if (!find_run(refiner, &left, &right))
        return false;
    bool grows = class_at(refiner, refiner->pool)->marked > 0;
    bool to_right = right == refiner->rightmost && (left == right || is_full(refiner, right));
    bool to_left = left == refiner->leftmost && (left == right || is_full(refiner, left));
    if (grows && !to_right && !to_left)
        return false;

    if (!is_full(refiner, left))
        split_off(refiner, left, left, left != right || to_right);
    if (left != right && !is_full(refiner, right))
        split_off(refiner, right, right, false);
    if (grows)
        split_off(refiner, refiner->pool, to_right ? refiner->rightmost : refiner->leftmost, to_right);
    for (int i = 0; i < refiner->touched.count; i++)
        class_at(refiner, refiner->touched.items[i])->marked = 0;
    return true;
}

static bool place_chain(Refiner *refiner, int seed)
{
    refiner->queued[seed] = true;
    mark_row(refiner, seed);
    refiner->pool = refiner->touched.items[0];
    split_off(refiner, refiner->pool, refiner->pool, true);
    refiner->leftmost = refiner->classes.count - 1;
    refiner->rightmost = refiner->leftmost;
    while (refiner->queue.count) {
        int row = POP(refiner->queue);
        if (!place_row(refiner, row))
            return false;
    }
    return true;
}

/* The largest rows first. A row of one column fits any order. */
static bool place_all_rows(Refiner *refiner)
{
    const Lists *rows = &refiner->matrix->rows;
    double *negated_sizes = NEW(double, rows->count);
    for (int row = 0; row < rows->count; row++)
        negated_sizes[row] = -list_size(rows, row);
    const int *by_size = order_by(negated_sizes, rows->count);
    for (int i = 0; i < rows->count && list_size(rows, by_size[i]) > 1; i++)
        if (!refiner->queued[by_size[i]] && !place_chain(refiner, by_size[i]))
            return false;
    return true;
}

/* Also sets the columns' positions to those in the order. */
static int *read_order(Refiner *refiner)
{
    int *order = NEW(int, refiner->matrix->columns.count);
    int placed = 0;
    for (int index = class_at(refiner, RING_CLASS)->right; index != RING_CLASS;
         index = class_at(refiner, index)->right) {
        const ColumnClass *class = class_at(refiner, index);
        for (int i = class->first; i < class->first + class->size; i++) {
            refiner->position[refiner->members[i]] = placed;
            order[placed++] = refiner->members[i];
        }
    }
    return order;
}

static bool rows_are_blocks(const Lists *rows, const int *position)
{
    for (int row = 0; row < rows->count; row++) {
        int first = INT_MAX, last = 0;
        FOR_ITEMS (column, rows, row) {
            first = MIN(first, position[column]);
            last = MAX(last, position[column]);
        }
        if (last - first >= list_size(rows, row))
            return false;
    }
    return true;
}

int *consecutive_order(const Matrix *matrix)
{
    Scope scope = scope_open();
    int rows = matrix->rows.count, columns = matrix->columns.count;
    Refiner refiner = {.matrix = matrix,
                       .members = ints_identity(columns),
                       .position = ints_identity(columns),
                       .class_of = ints_filled(columns, FIRST_CLASS),
                       .queued = NEW(bool, rows),
                       .hits = NEW(int, rows)};
    PUSH(refiner.classes, (ColumnClass){.left = FIRST_CLASS, .right = FIRST_CLASS});
    PUSH(refiner.classes, (ColumnClass){.size = columns, .left = RING_CLASS, .right = RING_CLASS});
    int *order = NULL;
    if (place_all_rows(&refiner)) {
        order = read_order(&refiner);
        INVARIANT(rows_are_blocks(&matrix->rows, refiner.position));
    }
    scope_keep(scope, order);
    scope_close(scope);
    return order;
}
