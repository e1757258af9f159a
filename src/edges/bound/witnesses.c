#include "edges/bound/witnesses.h"

#include "cover/portfolio.h"
#include "cover/reduce/reduce.h"
#include "cover/search/dive.h"
#include "cover/search/greedy.h"
#include "edges/search/sliding.h"
#include "edges/search/sweep.h"
#include "edges/sites.h"

enum { RELAXATION_STEPS = 250 };

typedef struct {
    GraphPoints points;
    KeyedVector ranking; /* the most urgent first */
} Proposals;

static void propose(Proposals *proposals, GraphPoint at, double rank)
{
    PUSH(proposals->ranking, (Keyed){rank, proposals->points.count});
    PUSH(proposals->points, at);
}

/* Adds the proposals in order, but none within `spacing` of one that was just added. Returns how many. */
static int accept(Witnesses *witnesses, Proposals *proposals, double spacing)
{
    const Graph *graph = &witnesses->streets->graph;
    Paths paths = paths_new(graph);
    bool *is_taken = NEW(bool, graph->edges.count);
    int before = witnesses->points.count;
    sort_keyed(proposals->ranking.items, proposals->ranking.count);
    for (int i = 0; i < proposals->ranking.count; i++) {
        GraphPoint at = proposals->points.items[proposals->ranking.items[i].index];
        Edge edge = graph->edges.items[at.edge];
        poll_at(i);
        if (is_taken[at.edge] || paths.distances[edge.ends[0]] + at.offset <= spacing ||
            paths.distances[edge.ends[1]] + edge.length - at.offset <= spacing)
            continue;
        is_taken[at.edge] = true;
        paths_from_point(&paths, at);
        paths_finish(&paths, spacing);
        paths.heap.count = 0;
        PUSH(witnesses->points, at);
        PUSH(witnesses->multipliers, 0);
    }
    return witnesses->points.count - before;
}

/* The point of an edge that is furthest from the sources, none of which is on it. Sets that distance. */
static GraphPoint furthest_point(const Paths *paths, int index, double *distance)
{
    Edge edge = paths->graph->edges.items[index];
    double a = paths->distances[edge.ends[0]], b = paths->distances[edge.ends[1]];
    *distance = (a + b + edge.length) / 2;
    return (GraphPoint){index, isinf(*distance) ? edge.length / 2 : clamp(*distance - a, 0, edge.length)};
}

/* Adds witnesses at the points furthest from the facilities, if those are beyond `reach`. */
static int add_furthest(Witnesses *witnesses, const GraphPoints *facilities, double reach, double spacing)
{
    Scope scope = scope_open();
    const Streets *streets = witnesses->streets;
    Paths paths = paths_from_points(&streets->graph, facilities, INFINITY);
    Proposals proposals = {0};
    for (int edge = 0; edge < streets->graph.edges.count; edge++) {
        double distance;
        GraphPoint at = furthest_point(&paths, edge, &distance);
        if (streets->is_demand.items[edge] && distance > reach)
            propose(&proposals, at, -distance);
    }
    int added = accept(witnesses, &proposals, spacing);
    scope_close(scope);
    return added;
}

/* Adds witnesses where the shares of a fractional cover add up to least. */
static int add_weakest(Witnesses *witnesses, const GraphPoints *positions, const double *shares)
{
    Scope scope = scope_open();
    const Streets *streets = witnesses->streets;
    GraphPoints sites = {0};
    Doubles amounts = {0};
    RESERVE(amounts, 1);
    for (int i = 0; i < positions->count; i++)
        if (shares[i] > 0.005) {
            PUSH(sites, positions->items[i]);
            PUSH(amounts, shares[i]);
        }
    EdgeSweep sweep = sweep_new(streets, witnesses->balls, &sites, streets->tolerance);
    Proposals proposals = {0};
    for (int edge = 0; edge < streets->graph.edges.count && !out_of_time(); edge++) {
        if (!streets->is_demand.items[edge])
            continue;
        Edge ends = streets->graph.edges.items[edge];
        sweep_load(&sweep, edge);
        sweep_find_extremes(&sweep, 0, ends.length, false);
        for (int i = 0; i < sweep.extremes.count; i++) {
            /* Of equally weak points, those furthest from the shares are likely to stay weak. */
            double offset = sweep.extremes.items[i], total = 0, nearness = 0;
            if (graph_degree(&streets->graph, ends.ends[1]) == 1)
                offset = ends.length;
            for (const Hole *hole = sweep.holes.items; hole < sweep.holes.items + sweep.holes.count; hole++) {
                double inside = MAX(hole->from - offset, offset - hole->to);
                total += inside >= 0 ? amounts.items[hole->point] : 0;
                nearness += inside >= 0 ? amounts.items[hole->point] * inside / streets->radius : 0;
            }
            if (total < 0.93)
                propose(&proposals, (GraphPoint){edge, offset},
                        total + nearness + 0.01 * random_share(witnesses->random));
        }
    }
    int added = accept(witnesses, &proposals, 0.6 * streets->radius);
    scope_close(scope);
    return added;
}

/* A column for each undominated position, and a row for each witness. Of no use if time runs out. */
static Matrix build_matrix(Witnesses *witnesses, GraphPoints *positions)
{
    const Streets *streets = witnesses->streets;
    RESERVE(*positions, 8);
    Scope scope = scope_open();
    EdgeSweep sweep = sweep_new(streets, witnesses->balls, &witnesses->points, streets->tolerance);
    Lists columns = lists_new();
    for (int edge = 0; edge < streets->graph.edges.count && !out_of_time(); edge++) {
        sweep_load(&sweep, edge);
        sweep_find_extremes(&sweep, 0, streets->graph.edges.items[edge].length, true);
        for (int i = 0; i < sweep.extremes.count; i++)
            if (sweep_list_points(&sweep, sweep.extremes.items[i], &columns))
                PUSH(*positions, (GraphPoint){edge, sweep.extremes.items[i]});
    }
    if (out_of_time()) {
        scope_close(scope);
        return (Matrix){0};
    }
    Matrix all = {lists_transpose(&columns, witnesses->points.count), columns,
                  doubles_filled(columns.count, 1)};
    Submatrix kept = matrix_select(&all, NULL, cover_undominated_columns(&all, true));
    positions->count = kept.matrix.columns.count;
    for (int column = 0; column < positions->count; column++)
        positions->items[column] = positions->items[kept.column_origins[column]];
    witnesses->balls->work += 40 * (int64_t)columns.entries.count + 200 * (int64_t)streets->graph.edges.count;
    submatrix_keep(scope, &kept);
    scope_close(scope);
    return kept.matrix;
}

static void refine_relaxation(Witnesses *witnesses, EdgePlan *plan, const Matrix *matrix,
                              const GraphPoints *positions)
{
    int64_t work =
        RELAXATION_STEPS * (2 * (int64_t)matrix->rows.entries.count + 6 * (int64_t)matrix->columns.count);
    Relaxation relaxation = relaxation_new(matrix);
    memcpy(relaxation.multipliers, witnesses->multipliers.items, sizeof(double) * (size_t)matrix->rows.count);
    relaxation_improve(matrix, &relaxation, plan->facilities.count - 0.999, 0, work);
    memcpy(witnesses->multipliers.items, relaxation.multipliers, sizeof(double) * (size_t)matrix->rows.count);
    incumbent_bound(&plan->best, relaxation_safe_bound(&relaxation));
    witnesses->balls->work += work;
    if (plan_is_finished(plan))
        return;

    int added = add_weakest(witnesses, positions, relaxation.shares);
    witnesses->relaxation_is_spent = added == 0 || relaxation.bound < witnesses->relaxed_bound * 1.002;
    witnesses->relaxed_bound = relaxation.bound;
}

/* Looks for a cover of the witnesses that beats the plan. Gives false if it finds none. */
static bool refine_cover(Witnesses *witnesses, EdgePlan *plan, const Matrix *matrix,
                         const GraphPoints *positions, int64_t work)
{
    Cover cover = cover_new(matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;

    portfolio.cutoff = plan->facilities.count - 0.5;
    /* Far from a proof, what helps is the best cover, as a start for sliding and for telling witnesses. */
    portfolio.target = MIN(plan->best.objective - 1, plan->best.bound + 2);
    portfolio.rounds = portfolio_rounds_for(matrix, work);
    int rounds = cover_by_portfolio(matrix, &cover, portfolio);
    witnesses->balls->work += portfolio_work_of(matrix, rounds);
    incumbent_bound(&plan->best, cover.best.bound);
    if (cover.best.objective >= plan->facilities.count)
        return false;

    const Streets *streets = witnesses->streets;
    GraphPoints chosen = chosen_sites(positions, &cover);
    ASSIGN(witnesses->cover, chosen);
    if (add_furthest(witnesses, &witnesses->cover, streets->radius + streets->tolerance / 4,
                     0.5 * streets->radius) == 0)
        plan_offer(plan, &witnesses->cover);
    return true;
}

void witnesses_improve(Witnesses *witnesses, EdgePlan *plan, int64_t work)
{
    int64_t end = witnesses->balls->work + work;
    for (bool goes_on = true; goes_on && witnesses->balls->work < end && !plan_is_finished(plan);) {
        Scope scope = scope_open();
        GraphPoints positions = {0};
        Matrix matrix = build_matrix(witnesses, &positions);
        if (out_of_time())
            goes_on = false;
        else if (witnesses->relaxation_is_spent)
            goes_on = refine_cover(witnesses, plan, &matrix, &positions, end - witnesses->balls->work);
        else
            refine_relaxation(witnesses, plan, &matrix, &positions);
        scope_close(scope);
    }
    detail_set("witnesses", witnesses->points.count);
}

Witnesses witnesses_new(const Streets *streets, Balls *balls, Random *random, EdgePlan *plan)
{
    Witnesses witnesses = {streets, balls, random};
    RESERVE(witnesses.points, 8);
    RESERVE(witnesses.multipliers, 8);
    RESERVE(witnesses.cover, 8);
    int apart = add_furthest(&witnesses, &plan->facilities, -1, 2 * (streets->radius + streets->tolerance));
    incumbent_bound(&plan->best, apart);
    return witnesses;
}
