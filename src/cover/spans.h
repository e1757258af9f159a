/*
 * A covering matrix whose columns are runs of consecutive rows. If near rows have near numbers, a column
 * takes room by its perimeter and not by its area, and so does a sum over it.
 */
#ifndef STALOC_COVER_SPANS_H
#define STALOC_COVER_SPANS_H

#include "cover/matrix.h"

typedef struct {
    int row_count;
    Lists edges; /* per column, strictly ascending and in pairs: a span's first row, and one past its last */
} Spans;

typedef struct {
    int from, to;
} Span;

static inline int span_count(const Spans *spans, int column)
{
    return list_size(&spans->edges, column) / 2;
}

static inline Span span_at(const Spans *spans, int column, int position)
{
    const int *edges = list_items(&spans->edges, column) + 2 * (size_t)position;
    return (Span){.from = edges[0], .to = edges[1]};
}

/* Columns are built in order: add ascending spans, which may touch or be empty, then close `edges`. */
static inline void spans_add(Spans *spans, int from, int to)
{
    Lists *edges = &spans->edges;
    if (from == to)
        return;
    if (edges->entries.count > LAST(edges->starts) && LAST(edges->entries) == from) {
        LAST(edges->entries) = to;
    } else {
        lists_add(edges, from);
        lists_add(edges, to);
    }
}

/* Adds the row to the spans that have these edges, or takes it out. */
void edges_toggle_row(Ints *edges, int row);

/* Row i has the columns in list order[i], each once. */
Spans spans_from_rows(const Lists *rows, const int *order, int column_count);
Spans spans_select(const Spans *spans, const Ints *columns);

/* How many entries the matrix has. */
int64_t spans_entries(const Spans *spans);
/* Lists them all. The costs are not copied. */
Matrix spans_matrix(const Spans *spans, double *costs);

/* Per row, how many of the columns cover it. NULL stands for all. */
int *spans_coverage(const Spans *spans, const Ints *columns);

/*
 * Makes one row of all that have the same columns, and drops those that have none. `weights` is per row, and
 * rows of weight 0 go too. Returns the total weight of each new row.
 */
double *spans_merge_rows(Spans *spans, const double *weights);

/* `before` holds, per row and one more, the sum of the values of the rows before it. */
static inline double spans_sum(const Spans *spans, int column, const double *before)
{
    double sum = 0;
    for (int i = 0; i < span_count(spans, column); i++) {
        Span span = span_at(spans, column, i);
        sum += before[span.to] - before[span.from];
    }
    return sum;
}

/* Such sums. Their rounding errors are relative to the total, so a bound must not rest on them. */
double *sums_before(const double *values, int count);

#endif
