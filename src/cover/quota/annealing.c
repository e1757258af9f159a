/*
 * Seeks the most weight within a budget. For the least cost, that budget is just below the selection's cost,
 * and falls each time the needed weight is reached. A move adds a column, removes the least useful until the
 * choice fits, and fills what room is left. It is undone if it loses more weight than the temperature allows,
 * which falls evenly to 0.
 *
 * Invariant: after a move the choice fits the budget that the move began with, but for rounding.
 */
#include "cover/quota/annealing.h"

#include "cover/quota/draft.h"
#include "search/annealing.h"

/* More tries give a more useful column, and fewer a more varied one. */
enum { MOST_OPENING_TRIES = 6, FILLING_TRIES = 4 };
/* Beyond the entries that it visits. */
enum { WORK_PER_MOVE = 50 };
/* A run starts at a random temperature up to this share of the least weight that a chosen column holds. */
static const double HOTTEST_START = 0.15;

static bool is_more_useful(const Draft *draft, int column, int rival)
{
    return rival == NONE || draft_usefulness(draft, column) > draft_usefulness(draft, rival);
}

/* The best of a few, as most uncovered rows are far from anything worth covering. */
static int pick_addition(Draft *draft, double most_cost, int tries)
{
    int best = NONE;
    for (int i = 0; i < tries && draft->swaps.uncovered.count > 0; i++) {
        int column = swaps_pick_addition(&draft->swaps, most_cost);
        if (column != NONE && is_more_useful(draft, column, best))
            best = column;
    }
    return best;
}

/* Removes a random column, and returns the best other one of one of its rows, or NONE. */
static int start_shift(Draft *draft, double budget)
{
    const Swaps *swaps = &draft->swaps;
    const Matrix *matrix = swaps->matrix;
    int column = swaps->chosen.items[random_below(swaps->random, swaps->chosen.count)];
    int position = random_below(swaps->random, list_size(&matrix->columns, column));
    int row = list_items(&matrix->columns, column)[position];
    draft_flip(draft, column);
    int best = NONE;
    FOR_ITEMS (other, &matrix->rows, row)
        if (other != column && !draft_has(draft, other) && matrix->costs[other] <= budget &&
            is_more_useful(draft, other, best))
            best = other;
    return best;
}

/* Returns the column to add, or NONE. Half the moves shift a chosen column to an overlapping one. */
static int start_move(Draft *draft, double budget)
{
    Random *random = draft->swaps.random;
    if (draft->swaps.chosen.count > 0 && random_below(random, 2) == 0)
        return start_shift(draft, budget);
    return pick_addition(draft, budget, 1 + random_below(random, MOST_OPENING_TRIES));
}

static void move(Draft *draft, double budget, double cheapest)
{
    Swaps *swaps = &draft->swaps;
    draft->journal.count = 0;
    swaps->work += WORK_PER_MOVE;
    int column = start_move(draft, budget);
    if (column != NONE)
        draft_flip(draft, column);
    while (draft_exceeds(draft, budget))
        draft_flip(draft, swaps_pick_removal(swaps, swaps->step));
    while (draft_has_room(draft, cheapest, budget)) {
        column = pick_addition(draft, budget - swaps->cost, FILLING_TRIES);
        if (column == NONE)
            break;
        draft_flip(draft, column);
    }
}

static void undo_move(Draft *draft)
{
    for (int i = draft->journal.count - 1; i >= 0; i--)
        draft_flip(draft, draft->journal.items[i]);
}

static double cheapest_cost(const Matrix *matrix)
{
    double cheapest = INFINITY;
    for (int column = 0; column < matrix->columns.count; column++)
        cheapest = MIN(cheapest, matrix->costs[column]);
    return cheapest;
}

static double first_temperature(const Draft *draft)
{
    const Swaps *swaps = &draft->swaps;
    double weakest = INFINITY;
    for (int i = 0; i < swaps->chosen.count; i++)
        weakest = MIN(weakest, swaps->sites[swaps->chosen.items[i]].score);
    if (!isfinite(weakest))
        return 0;
    return weakest * HOTTEST_START * random_share(swaps->random);
}

void quota_by_annealing(const Quota *quota, Selection *selection, Random *random, int64_t work)
{
    Scope scope = scope_open();
    Usefulness usefulness = quota_counts_cost(quota) ? BY_WEIGHT_PER_COST : BY_WEIGHT;
    Draft draft = draft_new(quota, &selection->columns, random, usefulness);
    double cheapest = cheapest_cost(quota->matrix);
    double heat = first_temperature(&draft);

    while (!incumbent_is_proven(&selection->best) && swaps_next_step(&draft.swaps, work)) {
        double budget = selection_cost_to_beat(quota, selection);
        double temperature = heat * (1 - (double)draft.swaps.work / (double)work);
        double least_weight = -INFINITY; /* a choice that does not fit is never returned to */
        if (!draft_exceeds(&draft, budget))
            least_weight = draft.weight - annealing_allowance(temperature, random);
        move(&draft, budget, cheapest);
        if (draft.weight >= selection_weight_to_beat(quota, selection)) {
            selection_offer(quota, selection, &draft.swaps.chosen);
            draft.swaps.work += quota->matrix->rows.count;
        } else if (draft.weight < least_weight) {
            undo_move(&draft);
        }
    }
    INVARIANT(draft_weight_is_right(&draft));
    scope_close(scope);
}
