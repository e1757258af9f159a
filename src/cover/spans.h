/* Spans as a covering matrix. */
#ifndef STALOC_COVER_SPANS_H
#define STALOC_COVER_SPANS_H

#include "base/spans.h"
#include "cover/matrix.h"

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
/* The same, and unless `row_map` is NULL it sets there per old row its new one, or NONE. */
double *spans_merge_and_map_rows(Spans *spans, const double *weights, int *row_map);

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
