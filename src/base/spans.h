/*
 * A matrix of zeros and ones whose columns are runs of consecutive rows. If near rows have near numbers, a
 * column takes room by its perimeter and not by its area, and so does a sum over it.
 */
#ifndef STALOC_BASE_SPANS_H
#define STALOC_BASE_SPANS_H

#include "base/lists.h"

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

#endif
