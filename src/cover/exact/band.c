#include "cover/exact/band.h"

#include "base/id_map.h"
#include "base/sort.h"

enum { WIDEST_BAND = 64, MOST_STATES = 1000000 };

static const char *const OTHER_METHOD = "Method 'auto' handles any matrix.";

int matrix_bandwidth(const Matrix *matrix, const int *row_positions)
{
    int widest = 0;
    for (int column = 0; column < matrix->columns.count; column++) {
        int first = INT_MAX, last = NONE;
        host_poll();
        FOR_ITEMS (row, &matrix->columns, column) {
            int position = row_positions ? row_positions[row] : row;
            first = MIN(first, position);
            last = MAX(last, position);
        }
        widest = last == NONE ? widest : MAX(widest, last - first + 1);
    }
    return widest;
}

/* Cuthill-McKee: breadth first from `start`, and rows with few columns first among a row's new neighbours. */
static int *breadth_first_order(const Matrix *matrix, int start)
{
    int *order = NEW(int, matrix->rows.count), count = 1;
    bool *seen_row = NEW(bool, matrix->rows.count), *seen_column = NEW(bool, matrix->columns.count);
    KeyedVector fresh = {0};
    order[0] = start;
    seen_row[start] = true;
    for (int next = 0; next < count; next++) {
        host_poll();
        fresh.count = 0;
        FOR_ITEMS (column, &matrix->rows, order[next]) {
            if (seen_column[column])
                continue;
            seen_column[column] = true;
            FOR_ITEMS (row, &matrix->columns, column) {
                if (!seen_row[row])
                    PUSH(fresh, (Keyed){list_size(&matrix->rows, row), row});
                seen_row[row] = true;
            }
        }
        sort_keyed(fresh.items, fresh.count);
        for (int i = 0; i < fresh.count; i++)
            order[count++] = fresh.items[i].index;
    }
    return order;
}

/* The narrowest of the given order and of searches that each start where the last one ended. */
static int *narrow_positions(const Matrix *matrix)
{
    int count = matrix->rows.count, *best = ints_identity(count);
    for (int attempt = 0, start = 0; attempt < 4; attempt++) {
        const int *order = breadth_first_order(matrix, start);
        int *positions = ints_inverse(order, count);
        if (matrix_bandwidth(matrix, positions) < matrix_bandwidth(matrix, best))
            best = positions;
        start = order[count - 1];
    }
    return best;
}

typedef struct {
    int column, previous;
} Step;

/* Partial covers by the rows ahead that they also cover: bit 0 is the next row. */
typedef struct {
    IdMap windows;
    KeyedVector best; /* the cost, and the last choice */
} Layer;

static Layer layer_new(void)
{
    Layer layer = {id_map_new(0)};
    RESERVE(layer.best, 8);
    return layer;
}

/* Where to write the choice of a partial cover, or NULL if one with the same window is as cheap. */
static int *layer_offer(Layer *layer, uint64_t window, double cost)
{
    int state = id_map_add(&layer->windows, (int64_t)(window >> 1));
    if (state == MOST_STATES)
        fail(FAILURE_LIMIT, OTHER_METHOD, "method 'band' needs more than its limit of %d partial solutions",
             MOST_STATES);
    if (state == layer->best.count)
        PUSH(layer->best, (Keyed){INFINITY, NONE});
    if (cost >= layer->best.items[state].key)
        return NULL;
    layer->best.items[state].key = cost;
    return &layer->best.items[state].index;
}

typedef struct {
    const Matrix *matrix;
    const int *positions;
    Layer layer;
    VECTOR(Step) choices;
} Band;

static void add_column(Band *band, int row, int column, Layer *next)
{
    uint64_t ahead = 0;
    FOR_ITEMS (other, &band->matrix->columns, column)
        if (band->positions[other] >= band->positions[row])
            ahead |= UINT64_C(1) << (band->positions[other] - band->positions[row]);
    for (int state = 0; state < band->layer.best.count; state++) {
        uint64_t window = (uint64_t)band->layer.windows.ids.items[state];
        Keyed best = band->layer.best.items[state];
        int *choice =
            window & 1 ? NULL : layer_offer(next, window | ahead, best.key + band->matrix->costs[column]);
        poll_at(state);
        if (choice) {
            *choice = band->choices.count;
            PUSH(band->choices, (Step){column, best.index});
        }
    }
}

static void cover_row(Band *band, int row)
{
    Layer next = layer_new();
    for (int state = 0; state < band->layer.best.count; state++) {
        uint64_t window = (uint64_t)band->layer.windows.ids.items[state];
        if (window & 1)
            *layer_offer(&next, window, band->layer.best.items[state].key) =
                band->layer.best.items[state].index;
    }
    FOR_ITEMS (column, &band->matrix->rows, row)
        if (!out_of_time())
            add_column(band, row, column, &next);
    id_map_free(&band->layer.windows);
    memory_free(band->layer.best.items);
    band->layer = next;
}

void cover_by_band(const Matrix *matrix, Cover *cover)
{
    Scope scope = scope_open();
    Band band = {matrix, narrow_positions(matrix), layer_new()};
    int width = matrix_bandwidth(matrix, band.positions);
    if (width > WIDEST_BAND)
        fail(FAILURE_LIMIT, OTHER_METHOD,
             "method 'band' handles a bandwidth up to %d, but the best row order found has %d", WIDEST_BAND,
             width);
    detail_max("bandwidth", width);

    const int *order = ints_inverse(band.positions, matrix->rows.count);
    layer_offer(&band.layer, 0, 0);
    for (int i = 0; i < matrix->rows.count && !out_of_time(); i++)
        cover_row(&band, order[i]);
    if (!current_run->hit_deadline) {
        Ints columns = {0};
        for (int choice = band.layer.best.items[0].index; choice != NONE;
             choice = band.choices.items[choice].previous)
            PUSH(columns, band.choices.items[choice].column);
        cover_offer(cover, matrix, &columns);
        incumbent_exhausted(&cover->best);
    }
    scope_close(scope);
}
