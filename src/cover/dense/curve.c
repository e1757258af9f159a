/*
 * One greedy run gives every count a first choice. Then the open counts take turns, a round of the usual
 * search each, so that the deadline leaves none far behind. They help each other:
 *
 * - a relaxation starts from that of the count before, whose shares and splits are nearly right;
 * - the splits of any count bound all counts, as they do not depend on the limit;
 * - a choice is offered to the next counts with columns more, and to those before with columns less.
 *
 * So a few counts give all between them a fair choice and bound, and a long curve starts with those.
 *
 * Invariant: each selection keeps to its count, and its bound holds for that count.
 */
#include "cover/dense/curve.h"

#include "cover/dense/strategy.h"
#include "cover/dense/tiling.h"

/* A long curve is first sampled at so many counts or more, and then more densely by this factor. */
enum { FEWEST_SAMPLED = 6, STRIDE_FACTOR = 4 };
/* Of the memory that is free at the start, this much may hold relaxations between their turns. */
static const double KEPT_MEMORY_SHARE = 0.1;

typedef struct {
    DenseQuota dense;
    DenseSolver solver;
    Driver driver;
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

static void bound_by_heaviest_columns(Curve *curve)
{
    float *splits = NEW(float, curve->dense->spans.row_count);
    for (int row = 0; row < curve->dense->spans.row_count; row++)
        splits[row] = 1;
    bound_all_counts(curve, splits);
    memory_free(splits);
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

static Tiling tiling_of(const DenseQuota *dense, const Ints *columns)
{
    Tiling tiling = tiling_new(dense);
    for (int i = 0; i < columns->count; i++) {
        host_poll();
        tiling_add(&tiling, columns->items[i]);
    }
    return tiling;
}

/* Returns whether they are better. */
static bool offer(Curve *curve, int count, const Ints *columns)
{
    Selection *selection = &curve->selections[count];
    double before = selection->best.objective;
    dense_offer(&curve->points[count].dense, selection, columns);
    return selection->best.objective > before;
}

/* Adds the best columns to the choice, one for each count up to `last`. */
static void pass_upwards(Curve *curve, int from, int last)
{
    Tiling tiling = tiling_of(&curve->points[last].dense, &curve->selections[from].columns);
    tiling_fill(&tiling, false);
    for (int count = from + 1; count <= last && !out_of_time(); count++)
        offer(curve, count, &(Ints){.items = tiling.chosen.items, .count = MIN(count, tiling.chosen.count)});
}

/* Takes the weakest columns from the choice, for as long as that helps. */
static void pass_downwards(Curve *curve, int from)
{
    Tiling tiling = tiling_of(curve->dense, &curve->selections[from].columns);
    const Ints *chosen = &tiling.chosen;
    for (int count = from - 1; count > 0 && !out_of_time(); count--) {
        if (chosen->count > count) {
            int weakest = chosen->items[0];
            for (int i = 1; i < chosen->count; i++)
                if (tiling.held[chosen->items[i]] < tiling.held[weakest])
                    weakest = chosen->items[i];
            tiling_remove(&tiling, weakest);
        }
        if (!offer(curve, count, chosen))
            break;
    }
}

/* Low counts lie closer, as the curve bends most there. The last one is followed by one more. */
static int next_sampled(const Curve *curve, int count, int stride)
{
    if (count == curve->last)
        return count + 1;
    while (stride > count)
        stride /= STRIDE_FACTOR;
    return MIN((count / stride + 1) * stride, curve->last);
}

static void tell_neighbours(Curve *curve, int count, int stride)
{
    double objective = curve->selections[count].best.objective;
    if (objective <= curve->points[count].passed_on || out_of_time())
        return;
    curve->points[count].passed_on = objective;
    Scope scope = scope_open();
    if (count < curve->last)
        pass_upwards(curve, count, next_sampled(curve, count, stride));
    if (is_open(curve, count - 1))
        pass_downwards(curve, count);
    scope_close(scope);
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
    if (!point->has_solver) {
        point->solver = dense_solver_new(&point->dense, &curve->selections[count],
                                         before ? &before->solver.shares : NULL);
        point->driver = dense_nested_driver(&point->solver, curve->fixed_weight);
        point->has_solver = true;
    }
    driver_run_round(&point->driver, round);
    bound_all_counts(curve, point->solver.shares.splits);
}

/* Gives the round to the sampled counts that are open and have not had it. */
static void run_pass(Curve *curve, int round, int stride)
{
    CurvePoint *before = NULL;
    for (int count = 1; count <= curve->last && !out_of_time(); count = next_sampled(curve, count, stride)) {
        CurvePoint *point = &curve->points[count];
        if (is_open(curve, count) && point->driver.round <= round)
            take_turn(curve, count, round, before);
        if (point->has_solver) {
            if (before &&
                (!is_open(curve, before->dense.most_columns) || current_memory->used > curve->most_memory))
                drop_solver(before);
            before = point;
        }
        tell_neighbours(curve, count, stride);
        run_report(outcome_at(curve, curve->last));
    }
}

static bool is_finished(const Curve *curve)
{
    for (int count = 1; count <= curve->last; count++)
        if (is_open(curve, count))
            return out_of_time();
    return true;
}

static void search(Curve *curve)
{
    curve->most_memory = current_memory->used + (size_t)(KEPT_MEMORY_SHARE * (double)memory_available());
    int stride = 1;
    while (stride * STRIDE_FACTOR * FEWEST_SAMPLED <= curve->last)
        stride *= STRIDE_FACTOR;
    for (; stride > 1; stride /= STRIDE_FACTOR)
        run_pass(curve, 0, stride);
    for (int round = 0; !is_finished(curve); round++)
        run_pass(curve, round, 1);
}

/* A count that gains nothing takes the smaller choice, and no count can beat a greater one's bound. */
static void make_monotone(Curve *curve)
{
    Selection *selections = curve->selections;
    double reached = 0;
    for (int count = 1; count <= curve->last; count++) {
        if (selections[count].best.objective > reached * (1 + SUM_ERROR)) {
            reached = selections[count].best.objective;
        } else {
            ASSIGN(selections[count].columns, selections[count - 1].columns);
            incumbent_offer(&selections[count].best, selections[count - 1].best.objective);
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
    bound_by_heaviest_columns(&curve);
    search(&curve);
    make_monotone(&curve);
    verify_curve(&curve);
    return curve.selections;
}
