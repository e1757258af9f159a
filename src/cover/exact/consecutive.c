#include "cover/exact/consecutive.h"

#include "base/sort.h"

/*
 * Ordered partition refinement, which builds the same structure as a PQ-tree. Columns are kept in a list of
 * classes, and their order within a class is free. The largest unplaced row starts a chain inside its class,
 * whose other columns are the pool. A row that meets two classes has only one way to fit the chain, and
 * splits classes in turn. When no such row is left, each remaining row lies within one class.
 */
typedef struct {
    int first, size; /* its range of `members` */
    int marked;      /* how many at the front of that range are in the row being placed */
    int left, right;
} Class;

typedef struct {
    const Matrix *matrix;
    VECTOR(Class) classes;
    int *members, *position, *class_of;
    int pool, leftmost, rightmost;
    bool *queued;
    int *hits;
    Ints queue, touched, hit_rows;
} Refiner;

static Class *class_at(const Refiner *refiner, int index)
{
    return &refiner->classes.items[index];
}

static void mark_row(Refiner *refiner, int row)
{
    host_poll();
    refiner->touched.count = 0;
    FOR_ITEMS (column, &refiner->matrix->rows, row) {
        Class *class = class_at(refiner, refiner->class_of[column]);
        if (class->marked == 0)
            PUSH(refiner->touched, refiner->class_of[column]);
        int front = class->first + class->marked++, displaced = refiner->members[front];
        SWAP(int, refiner->members[front], refiner->members[refiner->position[column]]);
        refiner->position[displaced] = refiner->position[column];
        refiner->position[column] = front;
    }
}

/* Queues the rows that lie partly in one half of a split class. The caller passes the smaller half. */
static void queue_straddling_rows(Refiner *refiner, Class half)
{
    for (int i = half.first; i < half.first + half.size; i++) {
        host_poll();
        FOR_ITEMS (row, &refiner->matrix->columns, refiner->members[i])
            if (!refiner->queued[row] && refiner->hits[row]++ == 0)
                PUSH(refiner->hit_rows, row);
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
    Class rest = *class_at(refiner, from);
    Class part = {rest.first, rest.marked, 0, to_right ? neighbour : class_at(refiner, neighbour)->left,
                  to_right ? class_at(refiner, neighbour)->right : neighbour};
    int index = refiner->classes.count;
    rest = (Class){rest.first + part.size, rest.size - part.size, 0, rest.left, rest.right};
    *class_at(refiner, from) = rest;
    PUSH(refiner->classes, part);
    class_at(refiner, part.left)->right = class_at(refiner, part.right)->left = index;
    for (int i = part.first; i < part.first + part.size; i++)
        refiner->class_of[refiner->members[i]] = index;
    int *end = to_right ? &refiner->rightmost : &refiner->leftmost;
    if (*end == neighbour)
        *end = index;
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
    int expected = refiner->touched.count - (class_at(refiner, refiner->pool)->marked > 0), found = 1;
    *left = refiner->touched.items[refiner->touched.items[0] == refiner->pool];
    while (is_touched(refiner, class_at(refiner, *left)->left))
        *left = class_at(refiner, *left)->left;
    for (*right = *left; is_touched(refiner, class_at(refiner, *right)->right); found++) {
        if (*right != *left && !is_full(refiner, *right))
            return false;
        *right = class_at(refiner, *right)->right;
    }
    return found == expected;
}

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
    refiner->leftmost = refiner->rightmost = refiner->classes.count - 1;
    while (refiner->queue.count)
        if (!place_row(refiner, POP(refiner->queue)))
            return false;
    return true;
}

int *consecutive_order(const Matrix *matrix)
{
    Scope scope = scope_open();
    int rows = matrix->rows.count, columns = matrix->columns.count;
    Refiner refiner = {matrix,
                       .members = ints_identity(columns),
                       .position = ints_identity(columns),
                       .class_of = ints_filled(columns, 1),
                       .queued = NEW(bool, rows),
                       .hits = NEW(int, rows)};
    /* Class 0 is empty, and closes the list into a ring. */
    PUSH(refiner.classes, (Class){0, 0, 0, 1, 1});
    PUSH(refiner.classes, (Class){0, columns, 0, 0, 0});
    double *negated_sizes = NEW(double, rows);
    for (int row = 0; row < rows; row++)
        negated_sizes[row] = -list_size(&matrix->rows, row);

    const int *by_size = order_by(negated_sizes, rows);
    bool fits = true;
    for (int i = 0; fits && i < rows && list_size(&matrix->rows, by_size[i]) > 1; i++)
        fits = refiner.queued[by_size[i]] || place_chain(&refiner, by_size[i]);

    int *order = fits ? NEW(int, columns) : NULL, placed = 0;
    for (int index = class_at(&refiner, 0)->right; fits && index != 0;
         index = class_at(&refiner, index)->right)
        for (int i = 0; i < class_at(&refiner, index)->size; i++)
            order[placed++] = refiner.members[class_at(&refiner, index)->first + i];
    scope_keep(scope, order);
    scope_close(scope);
    return order;
}
