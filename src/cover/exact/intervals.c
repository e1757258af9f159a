/*
 * The cheapest positions that meet every span, as a shortest path. Positions are numbered from 1, between a
 * free start and a free end, and no step of the path may jump over a whole span:
 *
 *     cheapest[at] = cost[at] + min cheapest[from]   over the from < at with no span strictly between them.
 *
 * The least such `from` never falls as `at` grows, so the minimum is taken over a sliding window, in linear
 * time. Invariant: the window's positions ascend, and so do their values, so its front is the minimum.
 */
#include "cover/exact/intervals.h"

#include "cover/exact/consecutive.h"

void cover_spans(const Matrix *matrix, const int *order, const Span *spans, int count, Ints *columns)
{
    RESERVE(*columns, 1);
    Scope scope = scope_open();
    int end = matrix->columns.count + 1;
    int *earliest = NEW(int, end + 1); /* the last start of a span that ends just before the position */
    int *previous = NEW(int, end + 1);
    int *window = NEW(int, end + 1);
    double *cheapest = NEW(double, end + 1);
    for (int i = 0; i < count; i++) {
        int first = spans[i].first + 1, after = spans[i].last + 2;
        earliest[after] = MAX(earliest[after], first);
    }

    int front = 0, back = 0;
    for (int at = 1; at <= end; at++) {
        poll_at(at);
        while (window[front] < earliest[at])
            front++;
        INVARIANT(front <= back);
        previous[at] = window[front];
        cheapest[at] = cheapest[previous[at]];
        if (at < end)
            cheapest[at] += matrix->costs[order[at - 1]];
        while (back >= front && cheapest[window[back]] >= cheapest[at])
            back--;
        back++;
        window[back] = at;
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
        spans[row] = (Span){.first = first, .last = first + list_size(&matrix->rows, row) - 1};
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
