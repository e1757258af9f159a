/*
 * The relaxation bounds the whole problem, and tells which columns are promising. The searches work on those
 * alone, where far fewer rows differ, and their bounds are not used. Once few columns are live, a search of
 * all those proves more: by branching if few are chosen, and by the integer program if their matrix is small.
 */
#include "cover/dense/strategy.h"

#include "cover/dense/annealing.h"
#include "cover/dense/narrowing.h"
#include "cover/dense/tiling.h"
#include "cover/quota/strategy.h"

enum {
    FIRST_WORK_PER_ROW = 200,  /* about a hundred steps of the relaxation */
    LEAST_FIRST_WORK = 100000, /* with less, setting a technique up would take longer than its turn */
    LOCAL_SEARCH_ROUNDS = 6,   /* it seldom proves anything, so it needs an end of its own */
    CORE_PER_CHOSEN = 20,      /* the columns without a share that the annealing may choose */
    ANNEALING_RUNS = 2,        /* in a turn: their differences are what the recombination gains from */
    WORK_PER_LISTED = 1000,    /* a turn with less for each entry would not get through the simplex method */
    /* With more columns to choose, or to choose from, a tree is too large to be searched. */
    MOST_BRANCHED_CHOSEN = 64,
    MOST_BRANCHED_LIVE = 1000,
};
/* A run starts at a random temperature between these shares of the weight per chosen column. */
static const double COOLEST_START = 0.006, HOTTEST_START = 0.026;
/* Columns with more of a share than this join the recombination. */
static const double NOTABLE_SHARE = 0.15;

/* Some of the columns as a problem of their own. */
typedef struct {
    DenseQuota dense;
    Ints columns; /* of the whole */
    Ints start;   /* the selection's, as numbered here */
} Core;

/* The selection's columns are added. */
static Core core_of(const DenseSolver *solver, Ints columns)
{
    const Ints *chosen = &solver->selection->columns;
    int count = solver->dense->spans.edges.count;
    bool *is_member = flags_of(&columns, count), *is_chosen = flags_of(chosen, count);
    Core core = {.columns = ints_with_room(columns.count), .start = ints_with_room(chosen->count)};
    for (int column = 0; column < count; column++) {
        if (is_chosen[column])
            PUSH(core.start, core.columns.count);
        if (is_chosen[column] || is_member[column])
            PUSH(core.columns, column);
    }
    core.dense = dense_among(solver->dense, &core.columns, NULL);
    return core;
}

/* Renumbers the columns as in the whole. */
static void offer_from_core(DenseSolver *solver, const int *origins, Ints *columns)
{
    for (int i = 0; i < columns->count; i++)
        columns->items[i] = origins[columns->items[i]];
    dense_offer(solver->dense, solver->selection, columns);
}

static void choose_greedily(const DenseQuota *dense, Selection *selection, bool is_per_cost)
{
    Scope scope = scope_open();
    Tiling tiling = tiling_new(dense);
    tiling_fill(&tiling, is_per_cost);
    dense_offer(dense, selection, &tiling.chosen);
    scope_close(scope);
}

/* Only the annealing has setbacks, so no other technique tells whether its turn helped. */
static TurnResult improve_bound(void *context, Turn turn)
{
    DenseSolver *solver = context;
    shares_improve(&solver->shares, solver->selection, turn.work);
    return TURN_HELPED;
}

static bool branching_applies(const void *context, int round)
{
    (void)round;
    const DenseSolver *solver = context;
    return solver->shares.bound.live.count <= MOST_BRANCHED_LIVE &&
           solver->selection->columns.count <= MOST_BRANCHED_CHOSEN;
}

/* Once a tree is searched, that finds better choices too. */
static TurnResult anneal(void *context, Turn turn)
{
    DenseSolver *solver = context;
    Scope scope = scope_open();
    int chosen = solver->selection->columns.count;
    double before = solver->selection->best.objective;
    Core core = core_of(solver, shares_promising(&solver->shares, CORE_PER_CHOSEN * (int64_t)chosen));
    for (int run = 0; run < ANNEALING_RUNS; run++) {
        double heat = COOLEST_START + (HOTTEST_START - COOLEST_START) * random_share(&solver->random);
        Cooling cooling = {.heat = heat * solver->selection->best.objective / MAX(chosen, 1),
                           .cost_price = solver->shares.cost_price,
                           .work = turn.work / ANNEALING_RUNS};
        Ints columns = ints_with_room(chosen);
        ASSIGN(columns, core.start);
        dense_anneal(&core.dense, cooling, &solver->random, &columns);
        offer_from_core(solver, core.columns.items, &columns);
        APPEND(solver->pool, columns.items, columns.count);
    }
    scope_close(scope);
    bool has_helped = solver->selection->best.objective > before;
    return has_helped || !branching_applies(solver, turn.round) ? TURN_HELPED : TURN_FRUITLESS;
}

/* Returns a bound on the choices within the core. */
static double solve_listed(DenseSolver *solver, Core *core, int64_t work)
{
    Matrix matrix = spans_matrix(&core->dense.spans, core->dense.costs);
    Quota quota = dense_as_quota(&core->dense, &matrix);
    Selection selection = selection_new(&quota);
    selection_offer(&quota, &selection, &core->start);
    quota_improve(&quota, &selection, work);
    offer_from_core(solver, core->columns.items, &selection.columns);
    return selection.best.bound;
}

/* The annealing errs in some regions in each run. The integer program takes the best of each. */
static TurnResult recombine(void *context, Turn turn)
{
    DenseSolver *solver = context;
    Scope scope = scope_open();
    Ints columns = {0};
    ASSIGN(columns, solver->pool);
    const Ints *live = &solver->shares.bound.live;
    for (int i = 0; i < live->count; i++)
        if (solver->shares.shares[live->items[i]] > NOTABLE_SHARE)
            PUSH(columns, live->items[i]);
    Core core = core_of(solver, columns);
    solve_listed(solver, &core, turn.work);
    scope_close(scope);
    return TURN_HELPED;
}

static TurnResult solve_live(void *context, Turn turn)
{
    DenseSolver *solver = context;
    const Ints *live = &solver->shares.bound.live;
    int64_t edges = 0;
    for (int i = 0; i < live->count; i++)
        edges += list_size(&solver->dense->spans.edges, live->items[i]);
    if (edges > turn.work / WORK_PER_LISTED)
        return TURN_HELPED;
    Scope scope = scope_open();
    Core core = core_of(solver, *live);
    if (spans_entries(&core.dense.spans) < turn.work / WORK_PER_LISTED)
        incumbent_bound_better_ones(&solver->selection->best, solve_listed(solver, &core, turn.work));
    scope_close(scope);
    return TURN_HELPED;
}

static TurnResult branch(void *context, Turn turn)
{
    DenseSolver *solver = context;
    dense_branch(&solver->shares, solver->selection, &solver->trail, turn.work);
    return TURN_HELPED;
}

#define SEARCHING_METHODS (METHOD(COVER_AUTO) | METHOD(COVER_LOCAL_SEARCH))

static const Technique TECHNIQUES[] = {
    {.name = "linear relaxation", .methods = EVERY_METHOD, .share = 2, .step = improve_bound},
    {.name = "annealing",
     .methods = SEARCHING_METHODS,
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = anneal},
    {.name = "recombination", .methods = METHOD(COVER_AUTO), .share = 0.5, .step = recombine},
    {.name = "branching",
     .methods = METHOD(COVER_AUTO),
     .applies = branching_applies,
     .share = 3,
     .step = branch},
    {.name = "mip", .methods = METHOD(COVER_AUTO), .share = 1, .step = solve_live},
};

static int rounds_of(CoverMethod method)
{
    if (method == COVER_AUTO)
        return ALL_ROUNDS;
    return method == COVER_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : 1;
}

Selection dense_greedy(const DenseQuota *dense)
{
    Selection selection = dense_selection_new(dense);
    /* Under a budget both run, as by cost alone a cheap column can block a far better one. */
    choose_greedily(dense, &selection, false);
    if (isfinite(dense->budget))
        choose_greedily(dense, &selection, true);
    return selection;
}

/* Reports in the driver's place, which knows only the sample's bound. */
static bool sample_suffices(const void *context)
{
    const DenseSolver *solver = context;
    double objective = solver->selection->best.objective;
    Outcome outcome = {.objective = objective, .bound = MAX(solver->outer_bound, objective)};
    run_report(outcome);
    return outcome_suffices(outcome);
}

DenseSolver dense_solver_new(const DenseQuota *dense, Selection *selection, const Shares *neighbour)
{
    DenseSolver solver = {.dense = dense,
                          .selection = selection,
                          .shares = neighbour ? shares_beside(neighbour, dense, selection)
                                              : shares_new(dense, selection),
                          .pool = ints_with_room(8),
                          .random = {current_run->seed}};
    RESERVE(solver.trail, 1);
    return solver;
}

void dense_solver_free(DenseSolver *solver)
{
    shares_free(&solver->shares);
    memory_free(solver->pool.items);
    memory_free(solver->trail.items);
}

static Driver driver_for(DenseSolver *solver, CoverMethod method)
{
    const Spans *spans = &solver->dense->spans;
    return (Driver){.strategy = STRATEGY(TECHNIQUES),
                    .solver = solver,
                    .methods = METHOD(method),
                    .first_work = LEAST_FIRST_WORK + FIRST_WORK_PER_ROW * (int64_t)spans->row_count +
                                  spans->edges.entries.count,
                    .rounds = rounds_of(method),
                    .best = &solver->selection->best,
                    .offset = solver->fixed_weight};
}

static bool is_within_gap(const void *context)
{
    const DenseSolver *solver = context;
    const Incumbent *best = &solver->selection->best;
    return outcome_suffices((Outcome){.objective = best->objective + solver->fixed_weight,
                                      .bound = best->bound + solver->fixed_weight});
}

Driver dense_nested_driver(DenseSolver *solver, double fixed_weight)
{
    solver->fixed_weight = fixed_weight;
    Driver driver = driver_for(solver, COVER_AUTO);
    driver.is_nested = true;
    driver.is_done = is_within_gap;
    return driver;
}

Selection dense_search(const DenseQuota *dense, DenseOptions options)
{
    Selection selection = dense_greedy(dense);
    if (incumbent_is_proven(&selection.best))
        return selection;

    DenseSolver solver = dense_solver_new(dense, &selection, NULL);
    solver.outer_bound = options.outer_bound;
    solver.fixed_weight = options.fixed_weight;
    Driver driver = driver_for(&solver, options.method);
    if (options.outer_bound > 0) {
        driver.is_nested = true;
        driver.is_done = sample_suffices;
    }
    driver_run(&driver);
    return selection;
}
