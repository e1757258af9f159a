#include "base/spans.h"

void edges_toggle_row(Ints *edges, int row)
{
    RESERVE(*edges, 2);
    int *items = edges->items, count = edges->count, at = 0;
    for (int i = 0; i < count; i++)
        at += items[i] < row;
    bool has_first = at < count && items[at] == row;
    bool has_second = at + has_first < count && items[at + has_first] == row + 1;
    if (has_first != has_second) {
        items[at] = has_first ? row + 1 : row;
    } else if (has_first) {
        memmove(items + at, items + at + 2, sizeof *items * (size_t)(count - at - 2));
        edges->count -= 2;
    } else {
        memmove(items + at + 2, items + at, sizeof *items * (size_t)(count - at));
        edges->count += 2;
        items[at] = row;
        items[at + 1] = row + 1;
    }
}

/* Counts each column's edges in `cursors`, and writes them there if `edges` is not NULL. */
static void trace_edges(const Lists *rows, const int *order, int column_count, int *cursors, int *edges)
{
    int *ends = ints_filled(column_count, NONE);
    for (int row = 0; row < rows->count; row++) {
        poll_at(row);
        FOR_ITEMS (column, rows, order[row]) {
            if (ends[column] != row) {
                if (edges)
                    edges[cursors[column]] = row;
                cursors[column] += 2;
            }
            ends[column] = row + 1;
            if (edges)
                edges[cursors[column] - 1] = row + 1;
        }
    }
    memory_free(ends);
}

Spans spans_from_rows(const Lists *rows, const int *order, int column_count)
{
    Lists edges = lists_new();
    int *cursors = NEW(int, column_count);
    trace_edges(rows, order, column_count, cursors, NULL);
    for (int column = 0; column < column_count; column++) {
        int count = cursors[column];
        cursors[column] = edges.entries.count;
        RESERVE(edges.entries, count);
        edges.entries.count += count;
        lists_close(&edges);
    }
    trace_edges(rows, order, column_count, cursors, edges.entries.items);
    memory_free(cursors);
    return (Spans){.row_count = rows->count, .edges = edges};
}
