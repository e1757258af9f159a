#include "stops/walking/spacing/strategy.h"

#include "cover/quota/strategy.h"
#include "search/driver.h"
#include "stops/walking/spacing/prices.h"
#include "stops/walking/spacing/program.h"
#include "stops/walking/spacing/sliding.h"

enum {
    FIRST_WORK_PER_STRETCH = 20,
    LEAST_FIRST_WORK = 1000000,
    ROUNDS_FOR_ANY_PLAN =
        4, /* whatever the time limit, the search for a first plan gets the work of this round */
    LOCAL_SEARCH_ROUNDS = 8, /* it seldom proves anything, so it needs an end of its own */
    FIRST_PRICING_ROUND = 5, /* one epoch takes about as long as the rounds up to this */
    FIRST_HARD_ROWS = 8,
    MOST_STRETCHES_FOR_CELLS = 50000 /* beyond, GLPK is too slow to be worth a turn unless the user asks */
};

typedef struct {
    Spaced *spaced;
    Placer placer;
    KerbCells cells; /* of all rows, where the technique applies */
    bool has_cells;
    CellPrices prices; /* from its first turn */
} SpacedSolver;

static TurnResult slide(void *context, Turn turn)
{
    SpacedSolver *solver = context;
    slide_and_exchange(solver->spaced, &solver->placer, turn.work, true);
    return TURN_HELPED;
}

static bool lacks_full_cover(const void *context, int round)
{
    (void)round;
    const SpacedSolver *solver = context;
    return solver->spaced->needs_all && !spaced_has_plan(solver->spaced);
}

static int hardest_row(const SpacedSolver *solver)
{
    const double *scores = solver->placer.layout.scores;
    int hardest = 0;
    for (int row = 1; row < solver->spaced->row_count; row++)
        if (scores[row] > scores[hardest])
            hardest = row;
    return hardest;
}

static Vec3 place_near_row(const Spaced *spaced, int row)
{
    int index = list_items(&spaced->of_row, row)[0];
    return stand_place(spaced->kerbs,
                       (Stand){spaced->kerb_of.items[index], spaced->stretches.items[index].from})
        .xyz;
}

/* A weight of 1 for so many rows that the search had trouble with, from the nearest to this one. */
static double *hard_rows_around(const SpacedSolver *solver, int centre, int count)
{
    const Spaced *spaced = solver->spaced;
    Vec3 from = place_near_row(spaced, centre);
    KeyedVector rows = {0};
    for (int row = 0; row < spaced->row_count; row++) {
        if (solver->placer.layout.scores[row] > 1)
            PUSH(rows,
                 (Keyed){chord_squared(from, place_near_row(spaced, row)) / solver->placer.layout.scores[row],
                         row});
        poll_at(row);
    }
    sort_keyed(rows.items, rows.count);
    double *weights = NEW(double, spaced->row_count);
    for (int i = 0; i < MIN(count, rows.count); i++)
        weights[rows.items[i].index] = 1;
    return weights;
}

/* If some of the rows cannot be served together, all cannot. Few rows make that a small program. */
static TurnResult refute(void *context, Turn turn)
{
    SpacedSolver *solver = context;
    int centre = hardest_row(solver);
    Scope scope = scope_open();
    KerbCells cells =
        cells_new(solver->spaced, hard_rows_around(solver, centre, FIRST_HARD_ROWS * (1 + turn.round)));
    for (int64_t left = turn.work; left > 0 && cells.list.count > 0 && !out_of_time();) {
        CellChoice choice = cells_choose(&cells, true, turn.work);
        if (choice.bound == INFINITY)
            incumbent_exhausted(&solver->spaced->best);
        if (!choice.is_found || !cells_refine(&cells, &choice.cells))
            break;
        left -= choice.work;
    }
    scope_close(scope);
    return TURN_HELPED;
}

static bool has_cells(const void *context, int round)
{
    (void)round;
    return ((const SpacedSolver *)context)->has_cells;
}

/* One solve. False if there is nothing to refine, as it found no choice or the choice is a plan. */
static bool tighten_once(SpacedSolver *solver, int64_t work, int64_t *used)
{
    Spaced *spaced = solver->spaced;
    Scope scope = scope_open();
    CellChoice choice = cells_choose(&solver->cells, false, work);
    *used += choice.work;
    if (choice.bound == spaced->best.objective)
        incumbent_exhausted(&spaced->best);
    else if (isfinite(choice.bound))
        incumbent_bound_better_ones(&spaced->best, choice.bound);
    if (choice.is_found) {
        Stands stands = {0};
        for (int i = 0; i < choice.cells.count; i++)
            PUSH(stands, solver->cells.list.items[choice.cells.items[i]].stand);
        slide_apart(spaced, &solver->placer, &stands);
    }
    bool goes_on = choice.is_found && cells_refine(&solver->cells, &choice.cells);
    scope_close(scope);
    return goes_on;
}

static TurnResult tighten(void *context, Turn turn)
{
    SpacedSolver *solver = context;
    const Incumbent *best = &solver->spaced->best;
    int64_t used = 0;
    while (tighten_once(solver, turn.work, &used) && (turn.work == 0 || used < turn.work))
        if (incumbent_is_proven(best) || outcome_suffices(incumbent_outcome(best)) || out_of_time())
            break;
    return TURN_HELPED;
}

static TurnResult price(void *context, Turn turn)
{
    SpacedSolver *solver = context;
    if (!solver->prices.shares)
        solver->prices = prices_new(solver->spaced);
    prices_improve(&solver->prices, solver->spaced, turn.work);
    return TURN_HELPED;
}

#define SEARCHING_METHODS (METHOD(COVER_AUTO) | METHOD(COVER_LOCAL_SEARCH))

static const Technique TECHNIQUES[] = {
    {.name = "sliding", .methods = SEARCHING_METHODS, .share = 1, .step = slide},
    {.name = "hard rows",
     .methods = METHOD(COVER_AUTO),
     .applies = lacks_full_cover,
     .share = 1,
     .step = refute},
    {.name = "prices",
     .methods = METHOD(COVER_AUTO),
     .first_round = FIRST_PRICING_ROUND,
     .share = 1,
     .step = price},
    {.name = "cells", .methods = METHOD(COVER_AUTO), .applies = has_cells, .share = 1, .step = tighten},
    {.name = "cells", .methods = METHOD(COVER_MIP), .share = UNLIMITED_SHARE, .step = tighten},
};

LastTry spaced_search(Spaced *spaced, const Stands *start, double bound, CoverMethod method)
{
    SpacedSolver solver = {.spaced = spaced, .placer = placer_new(spaced)};
    int64_t first_work = LEAST_FIRST_WORK + FIRST_WORK_PER_STRETCH * (int64_t)spaced->stretches.count;
    incumbent_bound(&spaced->best, bound);
    slide_apart(spaced, &solver.placer, start);
    if (!spaced_has_plan(spaced))
        slide_and_exchange(spaced, &solver.placer, work_in_round(first_work, ROUNDS_FOR_ANY_PLAN), false);
    solver.has_cells =
        method == COVER_MIP || (method == COVER_AUTO && spaced->stretches.count <= MOST_STRETCHES_FOR_CELLS);
    if (solver.has_cells)
        solver.cells = cells_new(spaced, spaced->quota.weights);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work = first_work,
                     .rounds = quota_rounds_of(method, LOCAL_SEARCH_ROUNDS),
                     .best = &spaced->best};
    driver_run(&driver);
    if (spaced_has_plan(spaced))
        slide_to_rest(spaced, &solver.placer);
    return (LastTry){.coverage = solver.placer.layout.coverage, .hardest_row = hardest_row(&solver)};
}

double spaced_greedy_weight(Ground *ground, const Quota *quota)
{
    Spaced spaced = spaced_new(ground, quota);
    Placer placer = placer_new(&spaced);
    slide_apart(&spaced, &placer, &(Stands){0});
    return spaced.best.objective;
}
