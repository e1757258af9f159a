/*
 * Between two edges of chosen columns all rows are in the same state. So a probe takes such a stretch in one
 * step, and costs as much as the column's perimeter. Only a change visits every row of the column.
 *
 * Invariant: `held` is right for every chosen column, but for rounding.
 */
#include "cover/dense/tiling.h"

#include "base/heap.h"

enum { BITS = 64 };
/* A stretch is a few mispredicted branches, and a change takes several rows at once. */
enum { WORK_PER_STRETCH = 8, ROWS_PER_WORK = 2 };

Tiling tiling_new(const DenseQuota *dense)
{
    int rows = dense->spans.row_count, columns = dense->spans.edges.count;
    return (Tiling){.dense = dense,
                    .chosen = ints_with_room(8),
                    .slots = ints_filled(columns, NONE),
                    .held = NEW(double, columns),
                    .overlapping = ints_with_room(8),
                    .shared = NEW(double, columns),
                    .weight_before = sums_before(dense->weights, rows),
                    .rows = NEW(RowState, rows),
                    .edge_counts = NEW(int, rows + 1),
                    .edge_bits = NEW(uint64_t, rows / BITS + 1)};
}

static inline int end_of_stretch(const uint64_t *edge_bits, int from, int limit)
{
    size_t word = (size_t)(from + 1) / BITS;
    uint64_t bits = edge_bits[word] & (~UINT64_C(0) << (unsigned)(from + 1) % BITS);
    while (bits == 0) {
        if (++word * BITS >= (size_t)limit)
            return limit;
        bits = edge_bits[word];
    }
    return MIN((int)(word * BITS) + __builtin_ctzll(bits), limit);
}

double tiling_probe(Tiling *tiling, int column)
{
    const Spans *spans = &tiling->dense->spans;
    const double *before = tiling->weight_before;
    while (tiling->overlapping.count > 0)
        tiling->shared[POP(tiling->overlapping)] = 0;
    double gain = 0;
    int stretches = 1;
    for (int i = 0; i < span_count(spans, column); i++) {
        Span span = span_at(spans, column, i);
        for (int row = span.from; row < span.to; stretches++) {
            int end = end_of_stretch(tiling->edge_bits, row, span.to);
            RowState state = tiling->rows[row];
            double weight = before[end] - before[row];
            if (state.count == 0) {
                gain += weight;
            } else if (state.count == 1 && weight > 0) {
                if (tiling->shared[state.owners] == 0)
                    PUSH(tiling->overlapping, (int)state.owners);
                tiling->shared[state.owners] += weight;
            }
            row = end;
        }
    }
    tiling->work += WORK_PER_STRETCH * (int64_t)stretches;
    return gain;
}

/* `change` is 1 or -1. */
static void count_column(Tiling *tiling, int column, int change)
{
    const Spans *spans = &tiling->dense->spans;
    RowState *rows = tiling->rows;
    for (int i = 0; i < span_count(spans, column); i++) {
        Span span = span_at(spans, column, i);
        for (int row = span.from; row < span.to; row++) {
            rows[row].count += (uint32_t)change;
            rows[row].owners ^= (uint32_t)column;
        }
        tiling->work += 2 * WORK_PER_STRETCH + (span.to - span.from) / ROWS_PER_WORK;
    }
    FOR_ITEMS (edge, &spans->edges, column) {
        uint64_t bit = UINT64_C(1) << edge % BITS;
        tiling->edge_counts[edge] += change;
        tiling->edge_bits[edge / BITS] |= bit;
        if (tiling->edge_counts[edge] == 0)
            tiling->edge_bits[edge / BITS] ^= bit;
    }
    tiling->cost += change * tiling->dense->costs[column];
}

/* Against the other chosen columns, which must not count this one. */
static void shift_weight(Tiling *tiling, int column, int change)
{
    double held = tiling_probe(tiling, column);
    INVARIANT(change > 0 || fabs(held - tiling->held[column]) <=
                                SEARCH_DRIFT * tiling->weight_before[tiling->dense->spans.row_count]);
    tiling->held[column] = held;
    for (int i = 0; i < tiling->overlapping.count; i++) {
        int other = tiling->overlapping.items[i];
        tiling->held[other] -= change * tiling->shared[other];
    }
}

void tiling_add(Tiling *tiling, int column)
{
    INVARIANT(tiling->slots[column] == NONE);
    shift_weight(tiling, column, 1);
    count_column(tiling, column, 1);
    tiling->slots[column] = tiling->chosen.count;
    PUSH(tiling->chosen, column);
}

void tiling_remove(Tiling *tiling, int column)
{
    int slot = tiling->slots[column];
    count_column(tiling, column, -1);
    shift_weight(tiling, column, -1);
    tiling->slots[ints_remove_at(&tiling->chosen, slot)] = slot;
    tiling->slots[column] = NONE;
}

static double usefulness_of(const Tiling *tiling, int column, double gain, bool is_per_cost)
{
    return is_per_cost ? gain / MAX(tiling->dense->costs[column], DBL_MIN) : gain;
}

/* A gain never rises, so a key is brought up to date only when it comes first. */
void tiling_fill(Tiling *tiling, bool is_per_cost)
{
    const DenseQuota *dense = tiling->dense;
    Heap heap = heap_new();
    for (int column = 0; column < dense->spans.edges.count; column++) {
        poll_at(column);
        if (tiling->slots[column] != NONE || !tiling_has_room(tiling, column))
            continue;
        double most = spans_sum(&dense->spans, column, tiling->weight_before);
        heap_push(&heap, -usefulness_of(tiling, column, most, is_per_cost), column);
    }
    while (heap.count > 0 && tiling->chosen.count < dense->most_columns) {
        int column = heap_pop(&heap).index;
        host_poll();
        if (!tiling_has_room(tiling, column))
            continue;
        double gain = tiling_probe(tiling, column);
        if (gain <= 0)
            continue;
        double key = -usefulness_of(tiling, column, gain, is_per_cost);
        if (heap.count > 0 && key > heap.items[0].key)
            heap_push(&heap, key, column);
        else
            tiling_add(tiling, column);
    }
    memory_free(heap.items);
}
