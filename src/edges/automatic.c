/*
 * Two exact reductions come first: pendant trees are covered from their leaves, and long chains are
 * shortened. So the optimum is that of the remaining core plus the facilities that they place. On the core,
 * sliding looks for fewer facilities, while the lattice and the witnesses raise the bound.
 */
#include "edges/automatic.h"

#include "edges/bound/lattice.h"
#include "edges/bound/witnesses.h"
#include "edges/reduce/shorten.h"
#include "edges/reduce/trees.h"
#include "edges/search/sliding.h"
#include "search/driver.h"

/* Small, so that an easy network ends early. A hard one loses little by it, as the rounds double. */
enum { FIRST_WORK_PER_EDGE = 3000 };

typedef struct {
    const Streets *streets;
    EdgePlan *plan;
    Balls balls;
    Random random;
    Witnesses witnesses;
    Lattice lattice;
} CoreSearch;

static bool has_witness_cover(const void *solver, int round)
{
    (void)round;
    const CoreSearch *search = solver;
    return search->witnesses.cover.count > 0;
}

/* A cover of the witnesses has fewer facilities than the plan, and sliding may close its gaps. */
static TurnResult slide_witness_cover(void *solver, Turn turn)
{
    CoreSearch *search = solver;
    GraphPoints *cover = &search->witnesses.cover;
    cover_by_sliding(search->streets, &search->balls, cover, search->plan, &search->random, turn.work);
    cover->count = 0;
    return TURN_HELPED;
}

static TurnResult slide_plan(void *solver, Turn turn)
{
    CoreSearch *search = solver;
    EdgePlan *plan = search->plan;
    cover_by_sliding(search->streets, &search->balls, &plan->facilities, plan, &search->random, turn.work);
    return TURN_HELPED;
}

static bool has_lattice(const void *solver, int round)
{
    (void)round;
    const CoreSearch *search = solver;
    return search->lattice.matrix.rows.count > 0;
}

static TurnResult cover_lattice(void *solver, Turn turn)
{
    CoreSearch *search = solver;
    lattice_improve(&search->lattice, search->plan, turn.work);
    return TURN_HELPED;
}

static TurnResult cover_witnesses(void *solver, Turn turn)
{
    CoreSearch *search = solver;
    witnesses_improve(&search->witnesses, search->plan, turn.work);
    return TURN_HELPED;
}

/* None has setbacks, so each keeps its share whether it helps or not. */
static const Technique TECHNIQUES[] = {
    {.name = "sliding from witnesses",
     .phase = "search",
     .methods = EVERY_METHOD,
     .applies = has_witness_cover,
     .share = 0.5,
     .step = slide_witness_cover},
    {.name = "sliding", .phase = "search", .methods = EVERY_METHOD, .share = 1, .step = slide_plan},
    {.name = "lattice",
     .phase = "bound",
     .methods = EVERY_METHOD,
     .applies = has_lattice,
     .share = 1,
     .step = cover_lattice},
    {.name = "witnesses", .phase = "bound", .methods = EVERY_METHOD, .share = 1, .step = cover_witnesses},
};

static void search_core(const Streets *core, double unit, EdgePlan *plan)
{
    CoreSearch search = {
        .streets = core, .plan = plan, .balls = streets_balls(core), .random = {current_run->seed}};
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &search,
                     .methods = EVERY_METHOD,
                     .first_work = (int64_t)FIRST_WORK_PER_EDGE * core->graph.edges.count,
                     .rounds = ALL_ROUNDS,
                     .best = &plan->best,
                     .offset = plan->offset};
    search.witnesses = witnesses_new(core, &search.balls, &search.random, plan);
    if (driver_is_finished(&driver))
        return;
    search.lattice = lattice_new(core, &search.balls, unit);
    driver_run(&driver);
    detail_set("witnesses", search.witnesses.points.count);
}

EdgePlan cover_automatically(const Streets *streets)
{
    run_phase("reduce");
    GraphPoints facilities = {0};
    Shortening shortening = shorten_chains(prune_trees(streets, &facilities));
    double unit = common_unit(shortening.shortened);
    const Streets *core = streets_split(shortening.shortened, unit > 0 ? AT_MULTIPLES : INTO_EQUAL_PARTS);
    detail_set("placed_on_trees", facilities.count);
    detail_set("placed_on_long_edges", shortening.saved);
    detail_set("core_edges", core->graph.edges.count);

    EdgePlan plan = plan_of(cover_spanning_tree(core));
    plan.offset = facilities.count + shortening.saved;
    search_core(core, unit, &plan);

    streets_lift(core, shortening.shortened, &plan.facilities);
    GraphPoints lengthened = lengthen_cover(&shortening, &plan.facilities);
    streets_lift(shortening.joined, streets, &lengthened);
    APPEND(facilities, lengthened.items, lengthened.count);
    EdgePlan whole = plan_of(facilities);
    incumbent_bound(&whole.best, plan.best.bound + plan.offset);
    return whole;
}
