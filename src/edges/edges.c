#include "edges/edges.h"

#include "edges/automatic.h"
#include "edges/paper/methods.h"
#include "edges/paper/nodal.h"
#include "edges/sites/sites.h"

const char *const EDGE_METHODS[] = {"auto", "greedy", "half_grid", "dominating_set", "mip", "nodal", NULL};

static EdgePlan solve_anywhere(const EdgeProblem *problem, const Streets *rest, EdgeMethod method)
{
    switch (method) {
    case EDGES_GREEDY:
        return solve_by_greedy(rest);
    case EDGES_HALF_GRID:
        return solve_by_half_grid(rest, problem->existing.count == 0);
    case EDGES_DOMINATING_SET:
        return solve_by_dominating_set(rest);
    case EDGES_MIP:
        return solve_by_program(rest);
    case EDGES_NODAL:
        return solve_by_nodes(rest);
    case EDGES_AUTO:
        break;
    }
    return cover_automatically(rest);
}

static EdgePlan solve_at_nodes(const EdgeProblem *problem, const Streets *rest, EdgeMethod method)
{
    if (method == EDGES_HALF_GRID || method == EDGES_DOMINATING_SET || method == EDGES_NODAL)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy' and 'mip' can.",
             "method '%s' places facilities anywhere, and cannot keep to nodes", EDGE_METHODS[method]);
    /* The cuts that existing facilities made are no sites. They are numbered after the user's nodes. */
    GraphPoints sites = node_points(&rest->graph);
    sites.count = node_points(&problem->streets->graph).count;
    static const CoverMethod cover_methods[] = {
        [EDGES_AUTO] = COVER_AUTO, [EDGES_GREEDY] = COVER_GREEDY, [EDGES_MIP] = COVER_MIP};
    return cover_from_sites(rest, &sites, cover_methods[method]);
}

static Segments gaps_beside_existing(const EdgeProblem *problem, const Streets *streets,
                                     const GraphPoints *added)
{
    GraphPoints all = {0};
    APPEND(all, added->items, added->count);
    APPEND(all, problem->existing.items, problem->existing.count);
    if (!problem->setbacks)
        return streets_gaps(streets, &all);
    double *setbacks = NEW(double, all.count);
    for (int i = 0; i < problem->existing.count; i++)
        setbacks[added->count + i] = problem->setbacks[i];
    return streets_gaps_set_back(streets, &all, setbacks);
}

Segments unreachable_stretches(const EdgeProblem *problem)
{
    if (!problem->at_nodes_only)
        return (Segments){0};
    GraphPoints everywhere = node_points(&problem->streets->graph);
    return gaps_beside_existing(problem, problem->streets, &everywhere);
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

static bool ends_before(Segment stretch, Segment gap, double tolerance)
{
    return stretch.edge < gap.edge || (stretch.edge == gap.edge && stretch.to < gap.to - tolerance);
}

/* Each gap must lie within a stretch that no facility could reach. Both come in order. */
static void check_coverage(const EdgeProblem *problem, const GraphPoints *facilities)
{
    Streets lenient = *problem->streets;
    lenient.tolerance *= SOLUTION_TOLERANCES;
    Segments gaps = gaps_beside_existing(problem, &lenient, facilities),
             excused = unreachable_stretches(problem);
    for (int i = 0, next = 0; i < gaps.count; i++) {
        Segment gap = gaps.items[i];
        while (next < excused.count && ends_before(excused.items[next], gap, lenient.tolerance))
            next++;
        verify(next < excused.count && excused.items[next].edge == gap.edge &&
                   excused.items[next].from <= gap.from + lenient.tolerance,
               "every reachable demand point is covered");
    }
}

GraphPoints cover_edges(const EdgeProblem *problem, EdgeMethod method, Outcome *outcome)
{
    const Streets *streets = problem->streets;
    const Streets *rest = streets;
    if (problem->existing.count) {
        Segments gaps = streets_gaps_set_back(streets, &problem->existing, problem->setbacks);
        rest = streets_cut_to(streets, &gaps);
    }
    if (method == EDGES_HALF_GRID)
        require_whole_lengths(streets);
    EdgePlan plan;
    if (problem->at_nodes_only)
        plan = solve_at_nodes(problem, rest, method);
    else
        plan = solve_anywhere(problem, rest, method);
    streets_lift(rest, streets, &plan.facilities);
    run_phase("check");
    GraphPoints facilities = points_in_edge_order(&streets->graph, &plan.facilities);
    check_positions(problem, &facilities);
    check_coverage(problem, &facilities);
    verify_objective(plan.best.objective, facilities.count);
    *outcome = incumbent_outcome(&plan.best);
    return facilities;
}
