/*
 * One greedy run gives every count a first choice. Then the open counts take turns, a round of the usual
 * search each, so that the deadline leaves none far behind. They help each other:
 *
 * - a relaxation starts from that of the count before, whose shares and splits are nearly right;
 * - the splits of any count bound all counts, as they do not depend on the limit;
 * - a choice is offered to the next count with a column more, and to the one before with a column less.
 *
 * Invariant: each selection keeps to its count, and its bound holds for that count.
 */
#include "cover/dense/curve.h"

#include "cover/dense/strategy.h"
#include "cover/dense/tiling.h"

/* Of the memory that is free at the start, this much may hold relaxations between their turns. */
static const double KEPT_MEMORY_SHARE = 0.1;

typedef struct {
    DenseQuota dense;
    DenseSolver solver;
    bool has_solver;
    double passed_on; /* the objective that its neighbours last heard of */
} CurvePoint;

typedef struct {
    const DenseQuota *dense;
    double fixed_weight;
    int last;              /* count */
    Selection *selections; /* per count */
    CurvePoint *points;    /* likewise */
    size_t most_memory;    /* in use, for a solver to be kept */
} Curve;

/* How often each row is covered, while columns come and go. */
typedef struct {
    const DenseQuota *dense;
    int *coverage;
    double weight;
} Tally;

/* `change` is 1 or -1. */
static void tally_column(Tally *tally, int column, int change)
{
    const Spans *spans = &tally->dense->spans;
    double changed = 0;
    host_poll();
    for (int i = 0; i < span_count(spans, column); i++) {
        Span span = span_at(spans, column, i);
        for (int row = span.from; row < span.to; row++) {
            if (tally->coverage[row] == (change < 0))
                changed += tally->dense->weights[row];
            tally->coverage[row] += change;
        }
    }
    tally->weight += change * changed;
}

static void start_greedily(Curve *curve)
{
    Selection greedy = dense_greedy(curve->dense), empty = dense_selection_new(curve->dense);
    Tally tally = {.dense = curve->dense, .coverage = NEW(int, curve->dense->spans.row_count)};
    for (int count = 0; count <= curve->last; count++) {
        Selection *selection = &curve->selections[count];
        *selection = empty;
        selection->columns = ints_with_room(MAX(MIN(count, greedy.columns.count), 1));
        APPEND(selection->columns, greedy.columns.items, MIN(count, greedy.columns.count));
        if (0 < count && count <= greedy.columns.count)
            tally_column(&tally, LAST(selection->columns), 1);
        incumbent_offer(&selection->best, tally.weight);
        curve->points[count] = (CurvePoint){.dense = *curve->dense, .passed_on = tally.weight};
        curve->points[count].dense.most_columns = count;
        host_poll();
    }
    incumbent_exhausted(&curve->selections[0].best);
    memory_free(tally.coverage);
}

static void bound_all_counts(Curve *curve, const float *splits)
{
    Scope scope = scope_open();
    const double *bounds = dense_bounds_by_count(curve->dense, splits);
    for (int count = 1; count <= curve->last; count++)
        incumbent_bound(&curve->selections[count].best, bounds[count]);
    scope_close(scope);
}

static Outcome outcome_at(const Curve *curve, int count)
{
    const Incumbent *best = &curve->selections[count].best;
    return (Outcome){.objective = best->objective + curve->fixed_weight,
                     .bound = best->bound + curve->fixed_weight};
}

static bool is_open(const Curve *curve, int count)
{
    return !outcome_suffices(outcome_at(curve, count));
}

/* Offers the choice of one count to its neighbour, with the best column more or the weakest less. */
static void pass_on(Curve *curve, int from, int to)
{
    if (!is_open(curve, to))
        return;
    const DenseQuota *dense = &curve->points[to].dense;
    const Ints *columns = &curve->selections[from].columns;
    Scope scope = scope_open();
    Tiling tiling = tiling_new(dense);
    for (int i = 0; i < columns->count; i++) {
        host_poll();
        tiling_add(&tiling, columns->items[i]);
    }
    if (columns->count > to) {
        int weakest = columns->items[0];
        for (int i = 1; i < columns->count; i++)
            if (tiling.held[columns->items[i]] < tiling.held[weakest])
                weakest = columns->items[i];
        tiling_remove(&tiling, weakest);
    } else {
        tiling_fill(&tiling, false);
    }
    dense_offer(dense, &curve->selections[to], &tiling.chosen);
    scope_close(scope);
}

static bool has_news(const Curve *curve, int count)
{
    return curve->selections[count].best.objective > curve->points[count].passed_on;
}

/* Downwards as far as it helps. Upwards one step, as that count has the next turn. */
static void tell_neighbours(Curve *curve, int count)
{
    if (count < curve->last && has_news(curve, count) && !out_of_time())
        pass_on(curve, count, count + 1);
    for (; count > 0 && has_news(curve, count) && !out_of_time(); count--) {
        curve->points[count].passed_on = curve->selections[count].best.objective;
        pass_on(curve, count, count - 1);
    }
}

static void drop_solver(CurvePoint *point)
{
    dense_solver_free(&point->solver);
    point->has_solver = false;
}

/* `before` had the turn before, or is NULL. */
static void take_turn(Curve *curve, int count, int round, const CurvePoint *before)
{
    CurvePoint *point = &curve->points[count];
    if (!point->has_solver)
        point->solver = dense_solver_new(&point->dense, &curve->selections[count],
                                         before ? &before->solver.shares : NULL);
    point->has_solver = true;
    dense_solver_run_round(&point->solver, round, curve->fixed_weight);
    bound_all_counts(curve, point->solver.shares.splits);
}

/* Returns whether any count had a turn. */
static bool run_round(Curve *curve, int round)
{
    CurvePoint *before = NULL;
    for (int count = 1; count <= curve->last && !out_of_time(); count++) {
        if (is_open(curve, count)) {
            take_turn(curve, count, round, before);
            if (before &&
                (!is_open(curve, before->dense.most_columns) || current_memory->used > curve->most_memory))
                drop_solver(before);
            before = &curve->points[count];
        }
        tell_neighbours(curve, count);
        run_report(outcome_at(curve, curve->last));
    }
    return before != NULL;
}

/* A count that gains nothing takes the smaller choice, and no count can beat a greater one's bound. */
static void make_monotone(Curve *curve)
{
    Selection *selections = curve->selections;
    for (int count = 1; count <= curve->last; count++) {
        double before = selections[count - 1].best.objective;
        if (before >= selections[count].best.objective * (1 - SUM_ERROR)) {
            ASSIGN(selections[count].columns, selections[count - 1].columns);
            incumbent_offer(&selections[count].best, before);
        }
        host_poll();
    }
    for (int count = curve->last; count > 0; count--)
        incumbent_bound(&selections[count - 1].best, selections[count].best.bound);
}

/* Each weight is found from the one before, as neighbouring choices share most columns. */
static void verify_curve(const Curve *curve)
{
    Scope scope = scope_open();
    Tally tally = {.dense = curve->dense, .coverage = NEW(int, curve->dense->spans.row_count)};
    int *last_seen = ints_filled(curve->dense->spans.edges.count, NONE); /* per column, the count */
    for (int count = 1; count <= curve->last; count++) {
        const Ints *columns = &curve->selections[count].columns,
                   *before = &curve->selections[count - 1].columns;
        verify(columns->count <= count, "it keeps to the count");
        for (int i = 0; i < columns->count; i++) {
            int column = columns->items[i];
            verify(last_seen[column] != count, "it has no site twice");
            if (last_seen[column] != count - 1)
                tally_column(&tally, column, 1);
            last_seen[column] = count;
        }
        for (int i = 0; i < before->count; i++)
            if (last_seen[before->items[i]] != count)
                tally_column(&tally, before->items[i], -1);
        verify_objective(curve->selections[count].best.objective, tally.weight);
        host_poll();
    }
    scope_close(scope);
}

Selection *dense_curve(const DenseQuota *dense, double fixed_weight)
{
    Curve curve = {.dense = dense,
                   .fixed_weight = fixed_weight,
                   .last = dense->most_columns,
                   .selections = NEW(Selection, dense->most_columns + 1),
                   .points = NEW(CurvePoint, dense->most_columns + 1)};
    start_greedily(&curve);
    float *whole_weights = NEW(float, dense->spans.row_count);
    for (int row = 0; row < dense->spans.row_count; row++)
        whole_weights[row] = 1;
    bound_all_counts(&curve, whole_weights);
    memory_free(whole_weights);
    curve.most_memory = current_memory->used + (size_t)(KEPT_MEMORY_SHARE * (double)memory_available());
    for (int round = 0; run_round(&curve, round); round++)
        continue;
    make_monotone(&curve);
    verify_curve(&curve);
    return curve.selections;
}
