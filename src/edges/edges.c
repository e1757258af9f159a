#include "edges/edges.h"

#include "edges/bound/collection.h"
#include "edges/bound/lattice.h"
#include "edges/bound/witnesses.h"
#include "edges/paper/dominating_set.h"
#include "edges/paper/greedy.h"
#include "edges/paper/program.h"
#include "edges/paper/special_points.h"
#include "edges/reduce/shorten.h"
#include "edges/reduce/trees.h"
#include "edges/search/sliding.h"
#include "edges/sites.h"
#include "search/driver.h"

enum { FIRST_WORK_PER_EDGE = 3000, BOUND_WORK_PER_EDGE = 3000000 };

const char *const EDGE_METHODS[] = {"auto", "greedy", "half_grid", "dominating_set", "mip", NULL};

static Balls balls_for(const Streets *streets)
{
    return balls_new(&streets->graph, streets->radius + streets->tolerance);
}

/* Bounding and sliding take turns with growing effort. Each good cover of the witnesses is slid into shape.
 */
static void search(const Streets *streets, double unit, EdgePlan *plan)
{
    Balls balls = balls_for(streets);
    Random random = {current_run->seed};
    Witnesses witnesses = witnesses_new(streets, &balls, &random, plan);
    Lattice lattice = plan_is_finished(plan) ? (Lattice){0} : lattice_new(streets, &balls, unit);
    for (int round = 0; !plan_is_finished(plan); round++) {
        int64_t work = work_in_round((int64_t)FIRST_WORK_PER_EDGE * streets->graph.edges.count, round);
        run_phase("search");
        if (witnesses.cover.count)
            cover_by_sliding(streets, &balls, &witnesses.cover, plan, &random, work / 2);
        witnesses.cover.count = 0;
        if (!plan_is_finished(plan))
            cover_by_sliding(streets, &balls, &plan->facilities, plan, &random, work);
        run_phase("bound");
        lattice_improve(&lattice, plan, work);
        witnesses_improve(&witnesses, plan, work);
    }
}

static EdgePlan solve_automatically(const Streets *streets)
{
    run_phase("reduce");
    GraphPoints facilities = {0};
    Shortening shortening = shorten_chains(prune_trees(streets, &facilities));
    double unit = common_unit(shortening.shortened);
    const Streets *core = streets_split(shortening.shortened, unit > 0);
    detail_set("placed_on_trees", facilities.count);
    detail_set("placed_on_long_edges", shortening.saved);
    detail_set("core_edges", core->graph.edges.count);

    EdgePlan plan = plan_of(cover_spanning_tree(core));
    plan.offset = facilities.count + shortening.saved;
    search(core, unit, &plan);
    streets_lift(core, shortening.shortened, &plan.facilities);
    GraphPoints lengthened = lengthen_cover(&shortening, &plan.facilities);
    streets_lift(shortening.joined, streets, &lengthened);
    APPEND(facilities, lengthened.items, lengthened.count);
    EdgePlan whole = plan_of(facilities);
    incumbent_bound(&whole.best, plan.best.bound + plan.offset);
    return whole;
}

static bool is_whole(double value)
{
    return value == floor(value);
}

static void require_whole_lengths(const Streets *streets)
{
    bool all_whole = is_whole(streets->radius);
    for (int edge = 0; edge < streets->graph.edges.count; edge++)
        all_whole &= is_whole(streets->graph.edges.items[edge].length);
    if (!all_whole)
        fail(FAILURE_UNSUPPORTED, "Method 'auto' handles any lengths.",
             "method 'half_grid' needs the radius and all lengths to be whole numbers");
}

/* A bound over the sites holds everywhere only for the half grid, and only without existing facilities. */
static EdgePlan first_plan_by_paper(const Streets *split, EdgeMethod method, bool has_existing)
{
    if (method == EDGES_GREEDY || method == EDGES_MIP)
        return plan_of(cover_greedily(split));
    GraphPoints sites =
        method == EDGES_HALF_GRID ? half_grid_points(split, 1, MOST_SITES) : dominating_points(split);
    EdgePlan over_sites = cover_from_sites(split, &sites, COVER_AUTO);
    if (method == EDGES_HALF_GRID && !has_existing)
        return over_sites;
    return plan_of(over_sites.facilities);
}

/* Works on a copy of the plan, as the result is to be the method's own. */
static void bound_by_witnesses(Witnesses *witnesses, EdgePlan *plan)
{
    EdgePlan copy = {.best = plan->best};
    APPEND(copy.facilities, plan->facilities.items, plan->facilities.count);
    witnesses_improve(witnesses, &copy, (int64_t)BOUND_WORK_PER_EDGE * witnesses->streets->graph.edges.count);
    incumbent_bound(&plan->best, copy.best.bound);
}

static EdgePlan solve_by_paper(const Streets *streets, EdgeMethod method, bool has_existing)
{
    const Streets *split = streets_split(streets, method == EDGES_HALF_GRID);
    Balls balls = balls_for(split);
    Random random = {current_run->seed};
    run_phase("search");
    EdgePlan plan = first_plan_by_paper(split, method, has_existing);
    run_phase("bound");
    Witnesses witnesses = witnesses_new(split, &balls, &random, &plan);
    if (method == EDGES_MIP && !plan_is_finished(&plan))
        cover_by_program(split, &balls, &witnesses.points, &plan);
    else if (method == EDGES_HALF_GRID || method == EDGES_DOMINATING_SET)
        bound_by_witnesses(&witnesses, &plan);
    streets_lift(split, streets, &plan.facilities);
    return plan;
}

static EdgePlan solve_at_nodes(const EdgeProblem *problem, const Streets *rest, EdgeMethod method)
{
    if (method == EDGES_HALF_GRID || method == EDGES_DOMINATING_SET)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy' and 'mip' can.",
             "method '%s' places facilities anywhere, and cannot keep to nodes", EDGE_METHODS[method]);
    GraphPoints sites = node_points(&rest->graph);
    sites.count = node_points(&problem->streets->graph).count;
    static const CoverMethod cover_methods[] = {
        [EDGES_AUTO] = COVER_AUTO, [EDGES_GREEDY] = COVER_GREEDY, [EDGES_MIP] = COVER_MIP};
    return cover_from_sites(rest, &sites, cover_methods[method]);
}

Segments unreachable_stretches(const EdgeProblem *problem)
{
    if (!problem->at_nodes_only)
        return (Segments){0};
    GraphPoints everywhere = node_points(&problem->streets->graph);
    APPEND(everywhere, problem->existing.items, problem->existing.count);
    return streets_gaps(problem->streets, &everywhere);
}

static void check_positions(const EdgeProblem *problem, const GraphPoints *facilities)
{
    const Graph *graph = &problem->streets->graph;
    for (int i = 0; i < facilities->count; i++) {
        GraphPoint at = facilities->items[i];
        verify(at.offset >= 0 && at.offset <= graph->edges.items[at.edge].length,
               "every facility is on its edge");
        verify(!problem->at_nodes_only || node_at(graph, at) != NONE, "every facility is on a node");
    }
}

static void check_coverage(const EdgeProblem *problem, const GraphPoints *facilities)
{
    Streets lenient = *problem->streets;
    lenient.tolerance *= SOLUTION_TOLERANCES;
    GraphPoints all = {0};
    APPEND(all, facilities->items, facilities->count);
    APPEND(all, problem->existing.items, problem->existing.count);
    Segments gaps = streets_gaps(&lenient, &all), excused = unreachable_stretches(problem);
    for (int i = 0, next = 0; i < gaps.count; i++) {
        Segment gap = gaps.items[i];
        while (next < excused.count &&
               (excused.items[next].edge < gap.edge || (excused.items[next].edge == gap.edge &&
                                                        excused.items[next].to < gap.to - lenient.tolerance)))
            next++;
        verify(next < excused.count && excused.items[next].edge == gap.edge &&
                   excused.items[next].from <= gap.from + lenient.tolerance,
               "every reachable demand point is covered");
    }
}

GraphPoints cover_edges(const EdgeProblem *problem, EdgeMethod method, Outcome *outcome)
{
    const Streets *streets = problem->streets;
    const Streets *rest = problem->existing.count ? streets_less(streets, &problem->existing) : streets;
    if (method == EDGES_HALF_GRID)
        require_whole_lengths(streets);
    EdgePlan plan;
    if (problem->at_nodes_only)
        plan = solve_at_nodes(problem, rest, method);
    else if (method == EDGES_AUTO)
        plan = solve_automatically(rest);
    else
        plan = solve_by_paper(rest, method, rest != streets);
    streets_lift(rest, streets, &plan.facilities);
    run_phase("check");
    GraphPoints facilities = points_in_edge_order(&streets->graph, &plan.facilities);
    check_positions(problem, &facilities);
    check_coverage(problem, &facilities);
    verify_objective(plan.best.objective, facilities.count);
    *outcome = incumbent_outcome(&plan.best);
    return facilities;
}
