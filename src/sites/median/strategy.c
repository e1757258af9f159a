#include "sites/median/strategy.h"

#include "search/driver.h"
#include "sites/median/balancing.h"
#include "sites/median/branching.h"
#include "sites/median/cooling.h"
#include "sites/median/districts.h"
#include "sites/median/program.h"
#include "sites/median/rounding.h"

/* So that a tiny problem is not spent on starting techniques. */
enum { LEAST_FIRST_WORK = 100000 };

/* 'auto' tries the program only where its simplex method is quick, and hardly while the medians improve. */
enum { MOST_MIP_PAIRS = 1000000, AUTOMATIC_MIP_ROWS = 10000, EARLY_MIP_ROWS = 2000 };

/*
 * Straying from good medians makes long lists grow, which would hold up the bound. So in the early rounds of
 * a large problem, 'auto' does not shake, and descends only from rounded medians within this factor of the
 * best.
 */
enum { EARLY_ROUNDS = 2 };
static const double EARLY_START_FACTOR = 1.1;

/* Multipliers take their scale from the medians, so those from medians this much dearer are useless. */
static const double STALE_BOUND_FACTOR = 10;

/* Lists are made longer, a few times, once a multiplier comes to this share of its cap. */
static const double CRAMPED_SHARE = 0.98;
enum { MOST_WIDENINGS = 2 };

/* Beyond this gap, branching is hopeless while the ascent can still narrow it. */
static const double WIDEST_BRANCHING_GAP = 0.02;
/* So it is among more undecided sites than this. */
enum { MOST_BRANCHED_SITES = 5000 };

/* Fewer form no lattice, and shaking finds their best places. */
enum { FEWEST_ANNEALED_MEDIANS = 20 };

/* Small districts are quickly solved, and once all are, larger ones lose less at their borders. */
static const double FIRST_DISTRICT_MEDIANS = 12, DISTRICT_GROWTH = 1.5;

typedef struct {
    MedianSolver *solver;
    bool has_many_pairs;
    bool program_fits; /* at its last turn */
    MedianBound bound;
    double cost_at_bound;     /* of the medians that it was made from; INFINITY before that */
    const double *first_caps; /* of its offers, before any site was decided */
    int widenings;
    double cost_at_program; /* at its last turn, taken or not */
    MedianPath path;
    double cost_at_path;     /* after its last turn */
    double district_medians; /* how many a district should have */
} MedianRounds;

static bool may_stray(const void *context, int round)
{
    const MedianRounds *rounds = context;
    return !rounds->has_many_pairs || round >= EARLY_ROUNDS;
}

static bool has_many_medians(const void *context, int round)
{
    (void)round;
    return ((const MedianRounds *)context)->bound.offers.wanted >= FEWEST_ANNEALED_MEDIANS;
}

static bool is_worth_branching(const MedianRounds *rounds)
{
    const Incumbent *best = &rounds->solver->medians.best;
    return best->bound > (1 - WIDEST_BRANCHING_GAP) * best->objective ||
           ascent_has_settled(&rounds->bound.ascent);
}

static bool has_few_undecided(const void *context, int round)
{
    (void)round;
    const MedianRounds *rounds = context;
    return rounds->bound.offers.undecided.count <= MOST_BRANCHED_SITES && is_worth_branching(rounds);
}

static bool may_branch(const void *context, int round)
{
    return !((const MedianRounds *)context)->program_fits && has_few_undecided(context, round);
}

static TurnResult search_from_best(void *context, Turn turn)
{
    MedianSolver *solver = ((MedianRounds *)context)->solver;
    double before = solver->medians.best.objective;
    median_solver_search(solver, &solver->medians.sites, turn.work);
    return solver->medians.best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}

static void make_bound(MedianRounds *rounds, const double *multipliers)
{
    MedianSolver *solver = rounds->solver;
    if (rounds->first_caps)
        offers_free_lists(&rounds->bound.offers);
    Offers offers = offers_new(&solver->medians, &solver->nearby, solver->longest_list,
                               median_lists_fit(solver) ? multipliers : NULL);
    rounds->first_caps = offers.caps;
    rounds->bound = median_bound_new(&solver->medians, offers, multipliers);
    if (!multipliers)
        median_bound_balance(&rounds->bound);
    rounds->cost_at_bound = solver->medians.best.objective;
}

/* Whether the end of some list holds its multiplier back, and with it the bound. */
static bool is_cramped(const MedianRounds *rounds)
{
    const MedianSolver *solver = rounds->solver;
    if (rounds->widenings == MOST_WIDENINGS || !median_lists_fit(solver) || !is_worth_branching(rounds))
        return false;
    for (int demand = 0; demand < rounds->bound.ascent.count; demand++)
        if (rounds->bound.ascent.best[demand] > CRAMPED_SHARE * rounds->first_caps[demand])
            return true;
    return false;
}

static TurnResult raise_bound(void *context, Turn turn)
{
    MedianRounds *rounds = context;
    MedianSolver *solver = rounds->solver;
    Medians *medians = &solver->medians;
    if (medians->best.objective < rounds->cost_at_bound / STALE_BOUND_FACTOR) {
        make_bound(rounds, turn.round == 0 ? solver->first_multipliers : NULL);
    } else if (turn.round >= EARLY_ROUNDS && is_cramped(rounds)) {
        rounds->widenings++;
        make_bound(rounds, rounds->bound.ascent.best);
    }
    median_bound_improve(&rounds->bound, turn.work);
    if (!medians->is_coarse)
        detail_set("undecided_sites", rounds->bound.offers.undecided.count);
    return TURN_HELPED;
}

static TurnResult descend_from_rounded(void *context, Turn turn)
{
    MedianRounds *rounds = context;
    const Medians *medians = &rounds->solver->medians;
    Ints rounded = median_bound_sites(&rounds->bound);
    if (may_stray(rounds, turn.round) ||
        medians_cost(medians->problem, &rounded) < EARLY_START_FACTOR * medians->best.objective)
        median_solver_search(rounds->solver, &rounded, 0);
    return TURN_HELPED;
}

static TurnResult descend_from_cooled(void *context, Turn turn)
{
    MedianRounds *rounds = context;
    MedianSolver *solver = rounds->solver;
    double before = solver->medians.best.objective;
    if (!solver->medians.is_coarse)
        detail_add("coolings", 1);
    Ints cooled = cool_medians(&rounds->bound, &solver->random, turn.work);
    median_solver_search(solver, &cooled, 0);
    memory_free(cooled.items);
    return solver->medians.best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}

static TurnResult divide_into_districts(void *context, Turn turn)
{
    MedianRounds *rounds = context;
    MedianBound *bound = &rounds->bound;
    double share = rounds->district_medians / bound->offers.wanted;
    double offers = (double)MIN(bound->offers.costs.count, median_solver_pairs(rounds->solver));
    /* The simplex method takes work in the square of a district's offers. */
    if (share > 1 || (double)turn.work < offers * (share * offers))
        return TURN_HELPED;
    double before = bound->medians->best.bound;
    if (bound_by_districts(bound, (int)(share * bound->offers.undecided.count), &rounds->solver->random,
                           turn.work))
        rounds->district_medians *= DISTRICT_GROWTH;
    if (!bound->medians->is_coarse)
        detail_add("district_bounds", 1);
    return bound->medians->best.bound > before ? TURN_HELPED : TURN_FRUITLESS;
}

static TurnResult solve_rest_by_mip(void *context, Turn turn)
{
    MedianRounds *rounds = context;
    MedianBound *bound = &rounds->bound;
    bool is_moving = bound->medians->best.objective < rounds->cost_at_program;
    rounds->cost_at_program = bound->medians->best.objective;
    Scope scope = scope_open();
    Decision *decisions = COPY(bound->offers.decisions, site_count_of(bound));
    median_bound_fix(bound, decisions);
    Offers core = median_bound_offers(bound, decisions);
    rounds->program_fits = choose_medians_by_mip(
        &core, bound->medians,
        (ProgramLimits){.work = turn.work, .rows = is_moving ? EARLY_MIP_ROWS : AUTOMATIC_MIP_ROWS});
    scope_close(scope);
    return TURN_HELPED;
}

static TurnResult branch(void *context, Turn turn)
{
    MedianRounds *rounds = context;
    const Incumbent *best = &rounds->solver->medians.best;
    /* Better medians fix more sites, and so give a smaller tree. */
    if (best->objective < rounds->cost_at_path)
        rounds->path.count = 0;
    median_bound_branch(&rounds->bound, &rounds->path, turn.work);
    rounds->cost_at_path = best->objective;
    return TURN_HELPED;
}

static TurnResult solve_whole_by_mip(void *context, Turn turn)
{
    MedianSolver *solver = ((MedianRounds *)context)->solver;
    const Travel *travel = solver->nearby.travel;
    long long pairs = (long long)travel->site_count * travel->demand_count;
    if (pairs > MOST_MIP_PAIRS)
        fail(FAILURE_LIMIT, "Method 'auto' handles any size.",
             "method 'mip' handles up to %d pairs of demand and site, but there are %lld", MOST_MIP_PAIRS,
             pairs);
    Offers offers = offers_new(&solver->medians, &solver->nearby, INT_MAX, NULL);
    choose_medians_by_mip(&offers, &solver->medians, (ProgramLimits){.work = turn.work, .rows = INT_MAX});
    return TURN_HELPED;
}

#define SEARCHING_METHODS (METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH))

static const Technique TECHNIQUES[] = {
    {.name = "descent",
     .phase = "search",
     .methods = SEARCHING_METHODS,
     .applies = is_first_round,
     .share = UNLIMITED_SHARE,
     .step = search_from_best},
    {.name = "relaxation", .phase = "bound", .methods = METHOD(SITES_AUTO), .share = 2, .step = raise_bound},
    {.name = "rounding",
     .phase = "search",
     .methods = METHOD(SITES_AUTO),
     .share = UNLIMITED_SHARE,
     .step = descend_from_rounded},
    {.name = "annealing",
     .phase = "search",
     .methods = METHOD(SITES_AUTO),
     .first_round = 2,
     .applies = has_many_medians,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = descend_from_cooled},
    {.name = "shaking",
     .phase = "search",
     .methods = METHOD(SITES_AUTO),
     .applies = may_stray,
     .share = 0.5,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = search_from_best},
    {.name = "shaking",
     .phase = "search",
     .methods = METHOD(SITES_LOCAL_SEARCH),
     .share = 0.5,
     .step = search_from_best},
    {.name = "districts",
     .phase = "bound",
     .methods = METHOD(SITES_AUTO),
     .first_round = 3,
     .applies = has_many_medians,
     .share = 1,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = divide_into_districts},
    {.name = "mip",
     .phase = "branch",
     .methods = METHOD(SITES_AUTO),
     .first_round = 2,
     .applies = has_few_undecided,
     .share = 3,
     .step = solve_rest_by_mip},
    {.name = "branching",
     .phase = "branch",
     .methods = METHOD(SITES_AUTO),
     .first_round = 2,
     .applies = may_branch,
     .share = 2,
     .step = branch},
    {.name = "mip", .methods = METHOD(SITES_MIP), .share = UNLIMITED_SHARE, .step = solve_whole_by_mip},
};

/* The user's gap also ends a coarse problem, which a nested driver would solve to the end. */
static bool is_good_enough(const void *context)
{
    const MedianRounds *rounds = context;
    return outcome_suffices(incumbent_outcome(&rounds->solver->medians.best));
}

void improve_medians(MedianSolver *solver, SiteMethod method, int rounds)
{
    int64_t pairs = median_solver_pairs(solver);
    MedianRounds context = {.solver = solver,
                            .has_many_pairs = pairs > MANY_PAIRS,
                            .cost_at_bound = INFINITY,
                            .cost_at_program = INFINITY,
                            .path = median_path_new(),
                            .district_medians = FIRST_DISTRICT_MEDIANS};
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &context,
                     .methods = METHOD(method),
                     .first_work = FIRST_WORK_PER_PAIR * pairs + LEAST_FIRST_WORK,
                     .rounds = rounds,
                     .best = &solver->medians.best,
                     .is_nested = solver->medians.is_coarse,
                     .is_done = is_good_enough};
    driver_run(&driver);
}
