#include "cover/search/weighting.h"

#include "cover/search/swaps.h"

static void weigh_uncovered(Swaps *swaps, double *weights)
{
    for (int i = 0; i < swaps->uncovered.count; i++) {
        int row = swaps->uncovered.items[i];
        weights[row]++;
        FOR_ITEMS (column, &swaps->matrix->rows, row)
            swaps->sites[column].score++;
        swaps->work += list_size(&swaps->matrix->rows, row);
    }
}

/* The search's own columns must stay as they are, and its running cost drifts. */
static void record(Swaps *swaps, Cover *cover, Ints *scratch)
{
    ASSIGN(*scratch, swaps->chosen);
    cover_offer(cover, swaps->matrix, scratch);
    swaps->cost = matrix_cost_of(swaps->matrix, &swaps->chosen);
    swaps->work += swaps->matrix->rows.count;
}

void cover_by_weighting(const Matrix *matrix, Cover *cover, double *weights, Random *random, int64_t work)
{
    if (cover_is_proven(cover) || out_of_time())
        return;
    Scope scope = scope_open();
    weights = weights ? weights : NEW(double, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++)
        weights[row] = MAX(weights[row], 1);
    Swaps swaps = swaps_new(matrix, weights, &cover->columns, random);
    Ints scratch = {0};
    double limit = incumbent_limit(&cover->best);
    while (!cover_is_proven(cover) && swaps_next_step(&swaps, work)) {
        if (swaps.uncovered.count == 0) {
            record(&swaps, cover, &scratch);
            limit = incumbent_limit(&cover->best);
            swaps_remove(&swaps, swaps_pick_removal(&swaps, INT64_MAX));
            continue;
        }
        int column = swaps_pick_addition(&swaps, limit);
        if (column == NONE)
            break;
        swaps_add(&swaps, column);
        while (swaps.cost > limit && swaps.chosen.count)
            swaps_remove(&swaps, swaps_pick_removal(&swaps, swaps.step));
        weigh_uncovered(&swaps, weights);
    }
    scope_close(scope);
}
