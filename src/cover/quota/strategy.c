#include "cover/quota/strategy.h"

#include "cover/portfolio.h"
#include "cover/quota/annealing.h"
#include "cover/quota/bound.h"
#include "cover/quota/greedy.h"
#include "cover/quota/program.h"
#include "search/driver.h"

enum {
    FIRST_PASSES = 50,       /* over the matrix: the work of the first round, in which easy problems end */
    WORK_PER_ROW = 10,       /* in a pass, against that of an entry */
    BOUND_SHARE = 2,         /* the bound also decides columns, which shrinks the integer program */
    LOCAL_SEARCH_ROUNDS = 8, /* it seldom proves anything, so it needs an end of its own */
    FULL_COVER_ROUNDS = 3,   /* a full cover starts afresh each time, so it runs once for so many rounds */
};
/* A little below a half, as the greedy method drops what is too much. */
static const double ROUNDED_UP_SHARE = 0.4;
/* With less of the weight covered, a full cover has little in common with a good choice. */
static const double NEARLY_ALL = 0.9;

typedef struct {
    const Quota *quota;
    Selection *selection;
    QuotaBound bound;
    Random random;
} QuotaSolver;

/* No technique has setbacks, so none tells whether its turn helped. */
static TurnResult improve_bound(void *context, Turn turn)
{
    QuotaSolver *solver = context;
    quota_bound_improve(&solver->bound, solver->selection, turn.work);
    return TURN_HELPED;
}

static TurnResult round_shares(void *context, Turn turn)
{
    (void)turn;
    QuotaSolver *solver = context;
    const QuotaBound *bound = &solver->bound;
    Ints columns = {0};
    for (int i = 0; i < bound->live.count; i++)
        if (bound->shares[bound->live.items[i]] > ROUNDED_UP_SHARE)
            PUSH(columns, bound->live.items[i]);
    quota_by_greedy(solver->quota, &columns, solver->selection);
    memory_free(columns.items);
    return TURN_HELPED;
}

static bool full_cover_applies(const void *context, int round)
{
    const QuotaSolver *solver = context;
    const Quota *quota = solver->quota;
    if (round % FULL_COVER_ROUNDS != 0)
        return false;
    double total = doubles_sum(quota->weights, quota->matrix->rows.count);
    return quota_weight_of(quota, &solver->selection->columns) > NEARLY_ALL * total;
}

/* When nearly everything can be covered, a full cover less its weakest columns is the best start. */
static TurnResult trim_full_cover(void *context, Turn turn)
{
    QuotaSolver *solver = context;
    Scope scope = scope_open();
    Matrix matrix = *solver->quota->matrix;
    if (!quota_counts_cost(solver->quota))
        matrix.costs = doubles_filled(matrix.columns.count, 1);
    Cover cover = cover_new(&matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.rounds = turn.round + FULL_COVER_ROUNDS - 1;
    cover_by_portfolio(&matrix, &cover, portfolio);
    quota_by_greedy(solver->quota, &cover.columns, solver->selection);
    scope_close(scope);
    return TURN_HELPED;
}

static TurnResult anneal(void *context, Turn turn)
{
    QuotaSolver *solver = context;
    quota_by_annealing(solver->quota, solver->selection, &solver->random, turn.work);
    return TURN_HELPED;
}

static TurnResult solve_program(void *context, Turn turn)
{
    QuotaSolver *solver = context;
    quota_by_mip(solver->quota, solver->bound.decisions, solver->selection, turn.work);
    return TURN_HELPED;
}

#define SEARCHING_METHODS (METHOD(COVER_AUTO) | METHOD(COVER_LOCAL_SEARCH))

static const Technique TECHNIQUES[] = {
    /* Its first turn comes before the driver. */
    {.name = "lagrangian bound",
     .methods = SEARCHING_METHODS,
     .first_round = 1,
     .share = BOUND_SHARE,
     .step = improve_bound},
    {.name = "rounding", .methods = METHOD(COVER_AUTO), .step = round_shares},
    {.name = "full cover",
     .methods = METHOD(COVER_AUTO),
     .applies = full_cover_applies,
     .step = trim_full_cover},
    {.name = "annealing", .methods = SEARCHING_METHODS, .share = 1, .step = anneal},
    /* Without work, the bound only decides columns against the latest selection. */
    {.name = "deciding columns",
     .methods = SEARCHING_METHODS | METHOD(COVER_MIP),
     .share = 0,
     .step = improve_bound},
    {.name = "mip", .methods = METHOD(COVER_AUTO), .share = 0.5, .step = solve_program},
    {.name = "mip", .methods = METHOD(COVER_MIP), .share = UNLIMITED_SHARE, .step = solve_program},
};

int quota_rounds_of(CoverMethod method, int local_search_rounds)
{
    switch (method) {
    case COVER_AUTO:
        return ALL_ROUNDS;
    case COVER_LOCAL_SEARCH:
        return local_search_rounds;
    case COVER_MIP:
        return 1;
    default:
        return 0;
    }
}

Selection quota_search(const Quota *quota, CoverMethod method, double fixed_weight)
{
    Selection selection = selection_new(quota);
    quota_by_greedy(quota, &(Ints){0}, &selection);
    if (incumbent_is_proven(&selection.best))
        return selection;

    const Lists *rows = &quota->matrix->rows;
    int64_t first_work = FIRST_PASSES * (rows->entries.count + WORK_PER_ROW * (int64_t)rows->count);
    QuotaSolver solver = {.quota = quota,
                          .selection = &selection,
                          .bound = quota_bound_new(quota),
                          .random = {current_run->seed}};
    quota_bound_improve(&solver.bound, &selection, BOUND_SHARE * first_work);
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work = first_work,
                     .rounds = quota_rounds_of(method, LOCAL_SEARCH_ROUNDS),
                     .best = &selection.best,
                     .offset = fixed_weight};
    driver_run(&driver);
    return selection;
}

void quota_improve(const Quota *quota, Selection *selection, int64_t work)
{
    Scope scope = scope_open();
    QuotaSolver solver = {.quota = quota, .selection = selection, .bound = quota_bound_new(quota)};
    quota_bound_improve(&solver.bound, selection, work / 2);
    round_shares(&solver, (Turn){0});
    quota_bound_improve(&solver.bound, selection, 0);
    if (!incumbent_is_proven(&selection->best) && !out_of_time())
        quota_by_mip(quota, solver.bound.decisions, selection, work);
    scope_close(scope);
}
