/*
 * Row weighting looks among the choices that are cheaper than the best cover for one that leaves no weight
 * uncovered. A step adds the best column of a random uncovered row, removes the least useful columns until
 * the choice is cheap enough again, and makes each row that is still uncovered heavier by 1. Hard rows thus
 * come to outweigh the others, which drives the search out of a local optimum.
 *
 * Invariant: the weights are whole, so the scores of swaps.c stay exact however long the search runs.
 */
#include "cover/search/weighting.h"

#include "cover/search/swaps.h"

/* An uncovered row counts in the score of each of its columns, chosen or not. */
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

static void record(Swaps *swaps, Cover *cover, Ints *scratch)
{
    if (swaps->needs) {
        swaps_drop_needless(swaps);
        cover_keep_if_cheaper(cover, swaps->matrix, &swaps->chosen);
    } else {
        /* The offer drops columns from the list that it gets. */
        ASSIGN(*scratch, swaps->chosen);
        cover_offer(cover, swaps->matrix, scratch);
    }
    /* The running sum drifts. */
    swaps->cost = matrix_cost_of(swaps->matrix, &swaps->chosen);
    swaps->work += swaps->matrix->rows.count;
}

static void remove_weakest(Swaps *swaps, int64_t protected_since)
{
    int column = swaps_pick_removal(swaps, protected_since);
    swaps_remove(swaps, column);
    /* A column that dwarfs the others has taken their digits out of the running sum. */
    if (DBL_EPSILON * swaps->matrix->costs[column] > SUM_ERROR * swaps->cost) {
        swaps->cost = matrix_cost_of(swaps->matrix, &swaps->chosen);
        swaps->work += swaps->chosen.count;
    }
}

void multicover_by_weighting(const Matrix *matrix, const double *needs, Cover *cover, double *weights,
                             Random *random, int64_t work)
{
    if (cover_is_proven(cover) || out_of_time())
        return;
    Scope scope = scope_open();
    Swaps swaps = swaps_new_with_needs(matrix, needs, weights, &cover->columns, random);
    Ints scratch = {0};
    double limit = incumbent_limit(&cover->best);
    /* A row may lack several columns, and then the first must stay while the next one enters. */
    int extra_tenure = needs ? 1 : 0;
    while (!cover_is_proven(cover) && swaps_next_step(&swaps, work)) {
        if (swaps.uncovered.count == 0) {
            record(&swaps, cover, &scratch);
            limit = incumbent_limit(&cover->best);
            remove_weakest(&swaps, INT64_MAX);
            continue;
        }
        int column = swaps_pick_addition(&swaps, limit);
        if (column == NONE)
            break;
        swaps_add(&swaps, column);
        while (swaps.cost > limit && swaps.chosen.count > 0)
            remove_weakest(&swaps, swaps.step - extra_tenure);
        weigh_uncovered(&swaps, weights);
    }
    INVARIANT(swaps_scores_are_exact(&swaps));
    scope_close(scope);
}

void cover_by_weighting(const Matrix *matrix, Cover *cover, double *weights, Random *random, int64_t work)
{
    multicover_by_weighting(matrix, NULL, cover, weights, random, work);
}
