#include "cover/quota/draft.h"

Draft draft_new(const Quota *quota, const Ints *start, Random *random, Usefulness usefulness)
{
    Draft draft = {.quota = quota,
                   .swaps = swaps_new(quota->matrix, quota->weights, start, random),
                   .weight = quota_weight_of(quota, start)};
    if (usefulness == BY_WEIGHT)
        for (int column = 0; column < quota->matrix->columns.count; column++)
            draft.swaps.sites[column].inverse_cost = 1;
    return draft;
}

void draft_flip(Draft *draft, int column)
{
    double score = draft->swaps.sites[column].score;
    if (draft_has(draft, column)) {
        draft->weight -= score;
        swaps_remove(&draft->swaps, column);
    } else {
        draft->weight += score;
        swaps_add(&draft->swaps, column);
    }
    PUSH(draft->journal, column);
}

bool draft_weight_is_right(const Draft *draft)
{
    double covered = 0, total = 0;
    for (int row = 0; row < draft->quota->matrix->rows.count; row++) {
        total += draft->quota->weights[row];
        if (draft->swaps.demands[row].coverage > 0)
            covered += draft->quota->weights[row];
    }
    return fabs(draft->weight - covered) <= SEARCH_DRIFT * total;
}
