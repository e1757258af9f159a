/*
 * Each method finds its cover as the paper says, on edges that are split to the radius. A bound over finitely
 * many sites is taken only where they are proven to hold an optimum, which is the half grid on whole lengths.
 * Elsewhere it comes from witnesses or from the program.
 */
#include "edges/paper/methods.h"

#include "edges/bound/witnesses.h"
#include "edges/paper/dominating_set.h"
#include "edges/paper/greedy.h"
#include "edges/paper/limits.h"
#include "edges/paper/program.h"
#include "edges/sites/sites.h"

/* These methods may not be optimal, so the effort for a proof has an end. More of it gives better bounds. */
enum { BOUND_WORK_PER_EDGE = 3000000 };

typedef enum { COUNT_WITNESSES, COVER_WITNESSES, SOLVE_PROGRAM } Proof;

/* Works on a copy of the plan, as the result is to be the method's own. */
static void bound_by_witnesses(Witnesses *witnesses, EdgePlan *plan)
{
    EdgePlan copy = {.best = plan->best};
    ASSIGN(copy.facilities, plan->facilities);
    witnesses_improve(witnesses, &copy, (int64_t)BOUND_WORK_PER_EDGE * witnesses->streets->graph.edges.count);
    incumbent_bound(&plan->best, copy.best.bound);
    detail_set("witnesses", witnesses->points.count);
}

/* Bounds a plan for the split streets, and lifts it to those that were split. */
static EdgePlan conclude(const Streets *split, EdgePlan plan, Proof proof)
{
    run_phase("bound");
    Balls balls = streets_balls(split);
    Random random = {current_run->seed};
    Witnesses witnesses = witnesses_new(split, &balls, &random, &plan);
    if (proof == COVER_WITNESSES)
        bound_by_witnesses(&witnesses, &plan);
    else if (proof == SOLVE_PROGRAM && !plan_is_finished(&plan))
        cover_by_program(split, &balls, &witnesses.points, &plan);
    streets_lift(split, split->parent, &plan.facilities);
    return plan;
}

EdgePlan solve_by_greedy(const Streets *streets)
{
    const Streets *split = streets_split(streets, INTO_EQUAL_PARTS);
    run_phase("search");
    return conclude(split, plan_of(cover_greedily(split)), COUNT_WITNESSES);
}

EdgePlan solve_by_program(const Streets *streets)
{
    const Streets *split = streets_split(streets, INTO_EQUAL_PARTS);
    run_phase("search");
    return conclude(split, plan_of(cover_greedily(split)), SOLVE_PROGRAM);
}

EdgePlan solve_by_dominating_set(const Streets *streets)
{
    const Streets *split = streets_split(streets, INTO_EQUAL_PARTS);
    run_phase("search");
    GraphPoints sites = dominating_points(split);
    EdgePlan over_sites = cover_from_sites(split, &sites, COVER_AUTO);
    return conclude(split, plan_of(over_sites.facilities), COVER_WITNESSES);
}

static bool is_whole_number(double value)
{
    return value == floor(value);
}

void require_whole_lengths(const Streets *streets)
{
    bool all_whole = is_whole_number(streets->radius);
    for (int edge = 0; edge < streets->graph.edges.count; edge++)
        all_whole = all_whole && is_whole_number(streets->graph.edges.items[edge].length);
    if (!all_whole)
        fail(FAILURE_UNSUPPORTED, "Method 'auto' handles any lengths.",
             "method 'half_grid' needs the radius and all lengths to be whole numbers");
}

EdgePlan solve_by_half_grid(const Streets *streets, bool is_whole)
{
    const Streets *split = streets_split(streets, AT_MULTIPLES);
    run_phase("search");
    GraphPoints sites = node_points(&split->graph);
    if (!add_half_grid(&split->graph, 1, MOST_SITES, &sites))
        fail(FAILURE_LIMIT, PAST_LIMIT_HINT, "method 'half_grid' needs more than its limit of %d points",
             MOST_SITES);
    EdgePlan plan = cover_from_sites(split, &sites, COVER_AUTO);
    if (!is_whole)
        plan = plan_of(plan.facilities); /* without the bound */
    return conclude(split, plan, COVER_WITNESSES);
}
