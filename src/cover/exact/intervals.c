#include "cover/exact/intervals.h"

#include "cover/exact/consecutive.h"

/*
 * A shortest path over the chosen positions, numbered from 1 with a free start and end, on which no step
 * jumps over a whole span. The positions that a step may come from are a sliding window.
 */
void cover_spans(const Matrix *matrix, const int *order, const Span *spans, int count, Ints *columns)
{
    RESERVE(*columns, 1);
    Scope scope = scope_open();
    int end = matrix->columns.count + 1;
    int *earliest = NEW(int, end + 1), *previous = NEW(int, end + 1), *window = NEW(int, end + 1);
    double *cheapest = NEW(double, end + 1);
    for (int i = 0; i < count; i++)
        earliest[spans[i].last + 2] = MAX(earliest[spans[i].last + 2], spans[i].first + 1);

    for (int at = 1, front = 0, back = 0; at <= end; at++) {
        poll_at(at);
        while (window[front] < earliest[at])
            front++;
        previous[at] = window[front];
        cheapest[at] = cheapest[previous[at]] + (at < end ? matrix->costs[order[at - 1]] : 0);
        while (back >= front && cheapest[window[back]] >= cheapest[at])
            back--;
        window[++back] = at;
    }
    for (int at = previous[end]; at > 0; at = previous[at])
        PUSH(*columns, order[at - 1]);
    scope_close(scope);
}

bool cover_by_consecutive_ones(const Matrix *matrix, Cover *cover)
{
    int *order = consecutive_order(matrix);
    if (!order)
        return false;
    Scope scope = scope_open();
    const int *position = ints_inverse(order, matrix->columns.count);
    Span *spans = NEW(Span, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++) {
        int first = INT_MAX;
        FOR_ITEMS (column, &matrix->rows, row)
            first = MIN(first, position[column]);
        spans[row] = (Span){first, first + list_size(&matrix->rows, row) - 1};
        poll_at(row);
    }
    Ints columns = {0};
    cover_spans(matrix, order, spans, matrix->rows.count, &columns);
    cover_offer(cover, matrix, &columns);
    incumbent_exhausted(&cover->best);
    scope_close(scope);
    memory_free(order);
    return true;
}
