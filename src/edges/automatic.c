/*
 * Two exact reductions come first: pendant trees are covered from their leaves, and long chains are
 * shortened. So the optimum is that of the remaining core plus the facilities that they place. On the core,
 * sliding looks for fewer facilities, while the lattice and the witnesses raise the bound. Where the
 * radius spans hundreds of nodes, hopping takes the place of sliding: first among evenly spread sites, for a
 * fair plan at once, and then among the positions that the witnesses' relaxation values most.
 */
#include "edges/automatic.h"

#include "edges/bound/lattice.h"
#include "edges/bound/witnesses.h"
#include "edges/reduce/shorten.h"
#include "edges/reduce/trees.h"
#include "edges/search/hopping.h"
#include "edges/search/sliding.h"
#include "search/driver.h"

/* Small, so that an easy network ends early. A hard one loses little by it, as the rounds double. */
enum { FIRST_WORK_PER_EDGE = 3000 };

/* With so many nodes within the radius, a step of sliding costs more than it gains over hopping. */
enum { WIDE_BALL = 200 };

/* In radii. Beside the promising positions, sites are needed only so that every point has one. */
static const double EVEN_SPACING = 1.0 / 12, SPARE_SPACING = 1.0 / 8;

/* Once the relaxation grows by less, its positions are good enough to hop among. */
static const double SETTLING_GROWTH = 1.015;

typedef struct {
    const Streets *streets;
    EdgePlan *plan;
    Balls balls;
    Random random;
    Witnesses witnesses;
    Lattice lattice;
    Hopping *hopping; /* among the promising positions, or NULL */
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

static TurnResult hop_evenly(void *solver, Turn turn)
{
    CoreSearch *search = solver;
    Scope scope = scope_open();
    Hopping *hopping = hopping_new(search->streets, EVEN_SPACING, &(GraphPoints){0}, &search->random);
    hopping_improve(hopping, search->plan, turn.work);
    scope_close(scope);
    return TURN_HELPED;
}

static TurnResult relax_witnesses(void *solver, Turn turn)
{
    (void)turn;
    CoreSearch *search = solver;
    witnesses_relax(&search->witnesses, search->plan, SETTLING_GROWTH);
    return TURN_HELPED;
}

static TurnResult hop_among_promising(void *solver, Turn turn)
{
    CoreSearch *search = solver;
    if (!search->hopping)
        search->hopping =
            hopping_new(search->streets, SPARE_SPACING, &search->witnesses.promising, &search->random);
    return hopping_improve(search->hopping, search->plan, turn.work) ? TURN_HELPED : TURN_FRUITLESS;
}

/* Hopping keeps to its sites, so once it is stuck, the techniques that can prove an optimum take over. */
static const Technique WIDE_TECHNIQUES[] = {
    {.name = "hopping",
     .phase = "search",
     .methods = EVERY_METHOD,
     .applies = is_first_round,
     .share = 3,
     .step = hop_evenly},
    {.name = "witnesses",
     .phase = "bound",
     .methods = EVERY_METHOD,
     .applies = is_first_round,
     .share = UNLIMITED_SHARE,
     .step = relax_witnesses},
    {.name = "hopping",
     .phase = "search",
     .methods = EVERY_METHOD,
     .share = 10,
     .setback = 0.4,
     .most_setbacks = 4,
     .step = hop_among_promising},
    {.name = "witnesses", .phase = "bound", .methods = EVERY_METHOD, .share = 1, .step = cover_witnesses},
    {.name = "lattice",
     .phase = "bound",
     .methods = EVERY_METHOD,
     .applies = has_lattice,
     .share = 1,
     .step = cover_lattice},
    {.name = "sliding from witnesses",
     .phase = "search",
     .methods = EVERY_METHOD,
     .first_round = 2,
     .applies = has_witness_cover,
     .share = 0.25,
     .step = slide_witness_cover},
    {.name = "sliding",
     .phase = "search",
     .methods = EVERY_METHOD,
     .first_round = 2,
     .share = 0.25,
     .step = slide_plan},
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
    if (core->graph.node_count >= WIDE_BALL && balls_mean_size(&search.balls) >= WIDE_BALL)
        driver.strategy = STRATEGY(WIDE_TECHNIQUES);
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
