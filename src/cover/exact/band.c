/*
 * Dynamic programming along an order of the rows, after Mecke, Schöbel and Wagner. If no column spans more
 * than w rows, a cover of the rows so far matters to the rest only by its window: which of the next w rows it
 * covers too. A partial cover whose window lacks the next row is extended by each column of that row.
 *
 * Invariant: the layer holds the cheapest partial cover so built for each window, and one of them extends to
 * an optimal cover. After the last row only the empty window is left, so that one is optimal.
 */
#include "cover/exact/band.h"

#include "base/id_map.h"
#include "base/sort.h"

enum {
    WIDEST_BAND = 64,      /* the bits of a window */
    MOST_STATES = 1000000, /* of a layer, which could otherwise grow to 2 to the bandwidth */
    ORDERS_TRIED = 4,      /* a search from the far end of the last is often narrower, but soon repeats */
};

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
        if (last != NONE)
            widest = MAX(widest, last - first + 1);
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
    INVARIANT(count == matrix->rows.count);
    return order;
}

/* The narrowest of the given order and of searches that each start where the last one ended. */
static int *narrow_positions(const Matrix *matrix)
{
    int count = matrix->rows.count, *best = ints_identity(count);
    for (int attempt = 0, start = 0; attempt < ORDERS_TRIED; attempt++) {
        const int *order = breadth_first_order(matrix, start);
        int *positions = ints_inverse(order, count);
        if (matrix_bandwidth(matrix, positions) < matrix_bandwidth(matrix, best))
            best = positions;
        start = order[count - 1];
    }
    return best;
}

/* Partial covers share their beginnings, as chains of links. */
typedef struct {
    int column, previous;
} ChainLink;

typedef struct {
    double cost;
    int last_link; /* NONE if it has no column */
} BandCover;

/* Partial covers by the rows ahead that they also cover: bit 0 is the next row. */
typedef struct {
    IdMap windows;
    VECTOR(BandCover) best; /* per window */
} BandLayer;

static BandLayer layer_new(void)
{
    BandLayer layer = {.windows = id_map_new(0)};
    RESERVE(layer.best, 8);
    return layer;
}

/* Moves the window on by one row. False if a partial cover with the same window is as cheap. */
static bool layer_offer(BandLayer *layer, uint64_t window, BandCover partial)
{
    int state = id_map_add(&layer->windows, (int64_t)(window >> 1));
    if (state == MOST_STATES)
        fail(FAILURE_LIMIT, OTHER_METHOD, "method 'band' needs more than its limit of %d partial solutions",
             MOST_STATES);
    if (state == layer->best.count)
        PUSH(layer->best, (BandCover){.cost = INFINITY, .last_link = NONE});
    if (partial.cost >= layer->best.items[state].cost)
        return false;
    layer->best.items[state] = partial;
    return true;
}

static bool covers_next_row(uint64_t window)
{
    return (window & 1) != 0;
}

typedef struct {
    const Matrix *matrix;
    const int *positions; /* per row */
    BandLayer layer;
    VECTOR(ChainLink) links;
} Band;

static void add_column(Band *band, int row, int column, BandLayer *next)
{
    uint64_t ahead = 0;
    FOR_ITEMS (other, &band->matrix->columns, column)
        if (band->positions[other] >= band->positions[row])
            ahead |= UINT64_C(1) << (band->positions[other] - band->positions[row]);
    for (int state = 0; state < band->layer.best.count; state++) {
        uint64_t window = (uint64_t)band->layer.windows.ids.items[state];
        poll_at(state);
        if (covers_next_row(window))
            continue;
        BandCover partial = band->layer.best.items[state];
        BandCover extended = {.cost = partial.cost + band->matrix->costs[column],
                              .last_link = band->links.count};
        if (layer_offer(next, window | ahead, extended))
            PUSH(band->links, (ChainLink){.column = column, .previous = partial.last_link});
    }
}

static void cover_row(Band *band, int row)
{
    BandLayer next = layer_new();
    for (int state = 0; state < band->layer.best.count; state++) {
        uint64_t window = (uint64_t)band->layer.windows.ids.items[state];
        if (covers_next_row(window))
            layer_offer(&next, window, band->layer.best.items[state]);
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
    Band band = {.matrix = matrix, .positions = narrow_positions(matrix), .layer = layer_new()};
    int width = matrix_bandwidth(matrix, band.positions);
    if (width > WIDEST_BAND)
        fail(FAILURE_LIMIT, OTHER_METHOD,
             "method 'band' handles a bandwidth up to %d, but the best row order found has %d", WIDEST_BAND,
             width);
    detail_max("bandwidth", width);

    const int *order = ints_inverse(band.positions, matrix->rows.count);
    layer_offer(&band.layer, 0, (BandCover){.cost = 0, .last_link = NONE});
    for (int i = 0; i < matrix->rows.count && !out_of_time(); i++)
        cover_row(&band, order[i]);
    if (!current_run->hit_deadline) {
        INVARIANT(band.layer.best.count == 1);
        Ints columns = {0};
        for (int link = band.layer.best.items[0].last_link; link != NONE;
             link = band.links.items[link].previous)
            PUSH(columns, band.links.items[link].column);
        cover_offer(cover, matrix, &columns);
        incumbent_exhausted(&cover->best);
    }
    scope_close(scope);
}
