/*
 * With W(x) the weight up to x, an interval (lo, hi] becomes the span from W(lo) to W(hi). The length of a
 * union of spans is then the weight that their intervals cover. Without the spans that lie within others,
 * both ends ascend, and the best k are the longest union of unions.h.
 */
#include "line/given.h"

#include "base/run.h"
#include "base/sort.h"
#include "line/coverage.h"
#include "line/unions.h"

/* Each end is measured where it stands, as a position plus a lap would round away from a point on it. */
static WeightSpan span_of(const GivenIntervals *problem, const Measure *measure, int index)
{
    double lap = problem->circumference;
    Interval interval = ring_interval(problem->lo[index], problem->hi[index], lap);
    if (!problem->demand)
        return (WeightSpan){interval.lo, interval.hi};
    double from = measure_up_to(measure, interval.lo);
    if (compare_with_lap(problem->lo[index], problem->hi[index], lap) >= 0)
        return (WeightSpan){from, from + measure->total};
    double end = ring_position(problem->hi[index], lap);
    double to = measure_up_to(measure, end);
    if (end < interval.lo)
        to += measure->total;
    return (WeightSpan){from, to};
}

static Coverage coverage_by(const GivenIntervals *problem, const Ints *indices)
{
    Interval *intervals = NEW(Interval, indices->count);
    for (int i = 0; i < indices->count; i++)
        intervals[i] = (Interval){problem->lo[indices->items[i]], problem->hi[indices->items[i]]};
    Coverage coverage = coverage_of(intervals, indices->count, OPEN_AT_LO, problem->circumference);
    memory_free(intervals);
    return coverage;
}

/* A huge weight out of every interval's reach would swamp the others in the cumulative sums. */
static LineDemand reachable_demand(const GivenIntervals *problem)
{
    LineDemand demand = *problem->demand;
    double *weights = COPY(demand.weights, demand.count);
    Scope scope = scope_open();
    Ints all = flagged_indices(NULL, problem->count);
    Coverage coverage = coverage_by(problem, &all);
    for (int row = 0; row < demand.count; row++) {
        poll_at(row);
        if (covered_share(&coverage, demand.lo[row], demand.hi[row]) == 0)
            weights[row] = 0;
    }
    scope_close(scope);
    demand.weights = weights;
    return demand;
}

/* Keeps the spans that lie within no other, and their order beside them. Returns how many. */
static int drop_dominated(WeightSpan *spans, Keyed *order, int count, double total)
{
    double reached = -INFINITY; /* at first, by what wraps round from the lap before */
    for (int i = 0; i < count; i++)
        reached = MAX(reached, spans[i].to - total);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (spans[i].to <= MAX(reached, spans[i].from))
            continue;
        reached = spans[i].to;
        order[kept] = order[i];
        spans[kept++] = spans[i];
    }
    return kept;
}

Ints choose_intervals(const GivenIntervals *problem, double *weight)
{
    run_phase("solve");
    bool is_ring = isfinite(problem->circumference);
    LineDemand demand = {0};
    if (problem->demand)
        demand = reachable_demand(problem);
    Measure measure = measure_of(&demand, problem->circumference);
    double total = is_ring && problem->demand ? measure.total : problem->circumference;
    Keyed *order = NEW(Keyed, problem->count);
    for (int i = 0; i < problem->count; i++)
        order[i] = (Keyed){ring_position(problem->lo[i], problem->circumference), i};
    sort_keyed(order, problem->count);
    WeightSpan *spans = NEW(WeightSpan, problem->count);
    for (int i = 0; i < problem->count; i++) {
        spans[i] = span_of(problem, &measure, order[i].index);
        poll_at(i);
    }
    int kept = drop_dominated(spans, order, problem->count, total);
    detail_set("intervals", problem->count);
    detail_set("undominated_intervals", kept);

    Ints chosen;
    if (is_ring)
        chosen = longest_union_on_ring(spans, kept, problem->k, total);
    else
        chosen = longest_union(spans, kept, problem->k);
    verify(chosen.count <= problem->k, "there are at most k intervals");
    *weight = union_length(spans, &chosen, total);
    for (int i = 0; i < chosen.count; i++)
        chosen.items[i] = order[chosen.items[i]].index;
    Coverage coverage = coverage_by(problem, &chosen);
    verify_coverage(&coverage, problem->demand ? &demand : NULL, *weight);
    return chosen;
}
