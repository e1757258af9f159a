/*
 * A cover of the edges reaches any finite set W of demand points, so
 *
 *     the fewest facilities that reach W, from anywhere  <=  the optimum.
 *
 * The left side is a set cover: along an edge, the witnesses in reach change at finitely many offsets, and
 * only the stretches with locally the most are needed as columns. Reaches are widened by the tolerance, which
 * can only lower it. So any bound on that set cover is valid, whichever points W holds.
 *
 * W grows where covers of it fail the edges: first where the shares of a fractional cover add up to least,
 * and once that stalls, in the gaps of whole covers. A whole cover without a gap is a plan.
 */
#include "edges/bound/witnesses.h"

#include "cover/portfolio.h"
#include "cover/reduce/reduce.h"
#include "cover/search/dive.h"
#include "cover/search/greedy.h"
#include "edges/sites/sites.h"
#include "edges/sites/sweep.h"

/* Between two additions of witnesses. Multipliers carry over, so the relaxation need not converge. */
enum { RELAXATION_STEPS = 250 };

/* The work of building the matrix, per entry and per edge, and of one step over an entry and a column. */
enum { BUILD_ENTRY_WORK = 40, BUILD_EDGE_WORK = 200, STEP_ENTRY_WORK = 2, STEP_COLUMN_WORK = 6 };

/* Far from a proof, what helps is a cover near the bound, as a start for sliding and to tell witnesses. */
enum { TARGET_ABOVE_BOUND = 2 };

/* The positions of least reduced cost that are kept for hopping. */
enum { PROMISING_PER_FACILITY = 30 };

/* In radii. New witnesses close together say much the same, and each enlarges the matrix. */
static const double WEAK_POINT_SPACING = 0.6, GAP_SPACING = 0.5;

/* Smaller shares of a fractional cover would slow the sweep, and hardly change its sums. */
static const double LEAST_SHARE = 0.005;

/* A point is weak if its shares add up to less. It is short of 1, as the shares are only approximate. */
static const double WEAK_TOTAL = 0.93;

/* The random part of a weak point's rank, which breaks ties. */
static const double RANK_NOISE = 0.01;

/* The relaxation has stalled when new witnesses raise its bound by less than this factor. */
static const double LEAST_BOUND_GROWTH = 1.002;

/* A bound this far below the plan's count still rounds up to it. */
static const double PROVING_DISTANCE = 0.999;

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

/* Adds witnesses at the points furthest from the facilities, if those are beyond `reach`. */
static int add_furthest(Witnesses *witnesses, const GraphPoints *facilities, double reach, double spacing)
{
    Scope scope = scope_open();
    const Streets *streets = witnesses->streets;
    Paths paths = paths_from_points(&streets->graph, facilities, INFINITY);
    Proposals proposals = {0};
    for (int edge = 0; edge < streets->graph.edges.count; edge++) {
        double distance;
        GraphPoint at = furthest_point(&streets->graph, paths.distances, edge, &distance);
        if (streets->is_demand.items[edge] && distance > reach)
            propose(&proposals, at, -distance);
    }
    int added = accept(witnesses, &proposals, spacing);
    scope_close(scope);
    return added;
}

/* `shares` are those of the sweep's points. */
static void propose_weak_points(Witnesses *witnesses, EdgeSweep *sweep, int index, const double *shares,
                                Proposals *proposals)
{
    const Streets *streets = witnesses->streets;
    Edge edge = streets->graph.edges.items[index];
    bool is_dead_end = graph_degree(&streets->graph, edge.ends[1]) == 1;
    sweep_load(sweep, index);
    sweep_find_extremes(sweep, 0, edge.length, FEWEST_POINTS);
    for (int i = 0; i < sweep->extremes.count; i++) {
        double offset = is_dead_end ? edge.length : sweep->extremes.items[i];
        double total = 0, nearness = 0;
        for (int j = 0; j < sweep->holes.count; j++) {
            Hole hole = sweep->holes.items[j];
            double inside = MAX(hole.from - offset, offset - hole.to);
            if (inside >= 0) {
                total += shares[hole.point];
                nearness += shares[hole.point] * inside / streets->radius;
            }
        }
        /* Of equally weak points, those furthest from the shares are likely to stay weak. */
        if (total < WEAK_TOTAL)
            propose(proposals, (GraphPoint){index, offset},
                    total + nearness + RANK_NOISE * random_share(witnesses->random));
    }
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
        if (shares[i] > LEAST_SHARE) {
            PUSH(sites, positions->items[i]);
            PUSH(amounts, shares[i]);
        }
    EdgeSweep sweep = sweep_new(streets, witnesses->balls, &sites, streets->tolerance);
    Proposals proposals = {0};
    for (int edge = 0; edge < streets->graph.edges.count && !out_of_time(); edge++) {
        if (streets->is_demand.items[edge])
            propose_weak_points(witnesses, &sweep, edge, amounts.items, &proposals);
    }
    int added = accept(witnesses, &proposals, WEAK_POINT_SPACING * streets->radius);
    scope_close(scope);
    return added;
}

/* A column for each undominated position, and a row for each witness. Of no use if time runs out. */
static Matrix build_matrix(Witnesses *witnesses, GraphPoints *positions)
{
    const Streets *streets = witnesses->streets;
    RESERVE(*positions, 1); /* so that they outlive the scope */
    Scope scope = scope_open();
    EdgeSweep sweep = sweep_new(streets, witnesses->balls, &witnesses->points, streets->tolerance);
    Lists columns = lists_new();
    for (int edge = 0; edge < streets->graph.edges.count && !out_of_time(); edge++) {
        sweep_load(&sweep, edge);
        sweep_find_extremes(&sweep, 0, streets->graph.edges.items[edge].length, MOST_POINTS);
        for (int i = 0; i < sweep.extremes.count; i++)
            if (sweep_list_points(&sweep, sweep.extremes.items[i], &columns))
                PUSH(*positions, (GraphPoint){edge, sweep.extremes.items[i]});
    }
    if (out_of_time()) {
        scope_close(scope);
        return (Matrix){0};
    }
    Matrix all = {.rows = lists_transpose(&columns, witnesses->points.count),
                  .columns = columns,
                  .costs = doubles_filled(columns.count, 1)};
    Submatrix kept = matrix_select(&all, NULL, cover_undominated_columns(&all, true));
    positions->count = kept.matrix.columns.count;
    for (int column = 0; column < positions->count; column++)
        positions->items[column] = positions->items[kept.column_origins[column]];
    witnesses->balls->work += BUILD_ENTRY_WORK * (int64_t)columns.entries.count +
                              BUILD_EDGE_WORK * (int64_t)streets->graph.edges.count;
    submatrix_keep(scope, &kept);
    scope_close(scope);
    return kept.matrix;
}

static void keep_promising(Witnesses *witnesses, const Matrix *matrix, const GraphPoints *positions,
                           const Relaxation *relaxation)
{
    const double *reduced = reduced_costs(matrix, relaxation->multipliers);
    const int *order = order_by(reduced, positions->count);
    witnesses->promising.count = 0;
    for (int i = 0; i < MIN(positions->count, PROMISING_PER_FACILITY * relaxation->bound); i++)
        PUSH(witnesses->promising, positions->items[order[i]]);
}

static void refine_relaxation(Witnesses *witnesses, EdgePlan *plan, const Matrix *matrix,
                              const GraphPoints *positions)
{
    int64_t work = RELAXATION_STEPS * (STEP_ENTRY_WORK * (int64_t)matrix->rows.entries.count +
                                       STEP_COLUMN_WORK * (int64_t)matrix->columns.count);
    INVARIANT(witnesses->multipliers.count == matrix->rows.count);
    Relaxation relaxation = relaxation_new(matrix);
    memcpy(relaxation.multipliers, witnesses->multipliers.items, sizeof(double) * (size_t)matrix->rows.count);
    relaxation_improve(matrix, &relaxation, plan->facilities.count - PROVING_DISTANCE, 0, work);
    memcpy(witnesses->multipliers.items, relaxation.multipliers, sizeof(double) * (size_t)matrix->rows.count);
    incumbent_bound(&plan->best, relaxation_safe_bound(&relaxation));
    witnesses->balls->work += work;
    if (plan_is_finished(plan))
        return;

    keep_promising(witnesses, matrix, positions, &relaxation);
    int added = add_weakest(witnesses, positions, relaxation.shares);
    witnesses->relaxation_is_spent =
        added == 0 || relaxation.bound < witnesses->relaxed_bound * LEAST_BOUND_GROWTH;
    witnesses->relaxed_bound = relaxation.bound;
}

/* Looks for a cover of the witnesses that beats the plan. Gives false if it finds none. */
static bool refine_cover(Witnesses *witnesses, EdgePlan *plan, const Matrix *matrix,
                         const GraphPoints *positions, int64_t work)
{
    Cover cover = cover_new(matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.cutoff = plan->facilities.count - 0.5;
    portfolio.target = MIN(plan->best.objective - 1, plan->best.bound + TARGET_ABOVE_BOUND);
    portfolio.rounds = portfolio_rounds_for(matrix, work);
    int rounds = cover_by_portfolio(matrix, &cover, portfolio);
    witnesses->balls->work += portfolio_work_of(matrix, rounds);
    incumbent_bound(&plan->best, cover.best.bound);
    if (cover.best.objective >= plan->facilities.count)
        return false;

    const Streets *streets = witnesses->streets;
    GraphPoints chosen = chosen_sites(positions, &cover);
    ASSIGN(witnesses->cover, chosen);
    int gaps = add_furthest(witnesses, &witnesses->cover, streets->radius + streets->tolerance / 4,
                            GAP_SPACING * streets->radius);
    if (gaps == 0)
        plan_offer(plan, &witnesses->cover);
    return true;
}

void witnesses_improve(Witnesses *witnesses, EdgePlan *plan, int64_t work)
{
    int64_t end = witnesses->balls->work + work;
    bool goes_on = true;
    while (goes_on && witnesses->balls->work < end && !plan_is_finished(plan)) {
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
}

void witnesses_relax(Witnesses *witnesses, EdgePlan *plan, double least_growth)
{
    double before = -1;
    while (!witnesses->relaxation_is_spent && witnesses->relaxed_bound > before * least_growth &&
           !plan_is_finished(plan)) {
        before = witnesses->relaxed_bound;
        witnesses_improve(witnesses, plan, 1);
    }
}

Witnesses witnesses_new(const Streets *streets, Balls *balls, Random *random, EdgePlan *plan)
{
    INVARIANT(streets_are_split(streets));
    Witnesses witnesses = {.streets = streets, .balls = balls, .random = random};
    /* They grow within inner scopes, which they must outlive. */
    RESERVE(witnesses.points, 1);
    RESERVE(witnesses.multipliers, 1);
    RESERVE(witnesses.cover, 1);
    RESERVE(witnesses.promising, 1);
    /* With a reach below 0, every demand edge proposes a point. */
    int apart = add_furthest(&witnesses, &plan->facilities, -1, 2 * (streets->radius + streets->tolerance));
    incumbent_bound(&plan->best, apart);
    return witnesses;
}
