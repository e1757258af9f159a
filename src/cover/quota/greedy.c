/*
 * Adding a column never raises what another would add, and removing one never lowers what another alone
 * holds. So the keys of a heap can only be too hopeful, and one is brought up to date only when it comes
 * first.
 */
#include "cover/quota/greedy.h"

#include "base/heap.h"
#include "cover/quota/draft.h"

static bool is_spare(const Draft *draft, int column)
{
    return quota_goal(draft->quota) == GOAL_LEAST_COST &&
           draft->weight - draft->swaps.sites[column].score >= draft->quota->needed;
}

static void trim(Draft *draft, double budget)
{
    Heap heap = heap_new();
    for (int i = 0; i < draft->swaps.chosen.count; i++) {
        int column = draft->swaps.chosen.items[i];
        heap_push(&heap, draft_usefulness(draft, column), column);
    }
    while (heap.count) {
        Keyed least = heap_pop(&heap);
        host_poll();
        double usefulness = draft_usefulness(draft, least.index);
        if (usefulness > least.key)
            heap_push(&heap, usefulness, least.index);
        else if (is_spare(draft, least.index) || draft_exceeds(draft, budget))
            draft_flip(draft, least.index);
    }
}

/* Scores carry rounding errors, so only a row shows that a column adds something. */
static bool adds_weight(const Draft *draft, int column)
{
    FOR_ITEMS (row, &draft->quota->matrix->columns, column)
        if (draft->swaps.demands[row].coverage == 0)
            return true;
    return false;
}

/* Half the tolerance is left for the rounding of the running weight. */
static bool has_enough(const Draft *draft)
{
    return quota_goal(draft->quota) == GOAL_LEAST_COST &&
           draft->weight >= draft->quota->needed * (1 - LIMIT_TOLERANCE / 2);
}

static void fill(Draft *draft, double budget)
{
    const Matrix *matrix = draft->quota->matrix;
    Heap heap = heap_new();
    for (int column = 0; column < matrix->columns.count; column++)
        heap_push(&heap, -draft_usefulness(draft, column), column);
    while (heap.count && draft->swaps.chosen.count < draft->quota->most_columns && !has_enough(draft)) {
        Keyed most = heap_pop(&heap);
        host_poll();
        if (!adds_weight(draft, most.index) || !draft_has_room(draft, matrix->costs[most.index], budget))
            continue;
        double usefulness = draft_usefulness(draft, most.index);
        if (usefulness < -most.key)
            heap_push(&heap, -usefulness, most.index);
        else
            draft_flip(draft, most.index);
    }
}

static void choose_by(Usefulness usefulness, const Quota *quota, const Ints *start, Selection *selection)
{
    Scope scope = scope_open();
    Random unused = {0};
    Draft draft = draft_new(quota, start, &unused, usefulness);
    double budget = quota_most_cost(quota);
    trim(&draft, budget);
    fill(&draft, budget);
    trim(&draft, budget);
    INVARIANT(draft_weight_is_right(&draft));
    selection_offer(quota, selection, &draft.swaps.chosen);
    scope_close(scope);
}

void quota_by_greedy(const Quota *quota, const Ints *start, Selection *selection)
{
    /* Under a budget both run, as by cost alone a cheap column can block a far better one. */
    if (quota_goal(quota) == GOAL_MOST_WEIGHT)
        choose_by(BY_WEIGHT, quota, start, selection);
    if (quota_counts_cost(quota))
        choose_by(BY_WEIGHT_PER_COST, quota, start, selection);
}
