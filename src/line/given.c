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
    return (WeightSpan){from, measure_up_to(measure, end) + (end < interval.lo ? measure->total : 0)};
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

Ints choose_intervals(const GivenIntervals *problem, double *weight)
{
    run_phase("solve");
    bool is_ring = isfinite(problem->circumference);
    LineDemand demand = problem->demand ? reachable_demand(problem) : (LineDemand){0};
    Measure measure = measure_of(&demand, problem->circumference);
    double total = is_ring && problem->demand ? measure.total : problem->circumference, reached = -INFINITY;
    Keyed *order = NEW(Keyed, problem->count);
    for (int i = 0; i < problem->count; i++)
        order[i] = (Keyed){ring_position(problem->lo[i], problem->circumference), i};
    sort_keyed(order, problem->count);
    WeightSpan *spans = NEW(WeightSpan, problem->count);
    for (int i = 0; i < problem->count; i++) {
        spans[i] = span_of(problem, &measure, order[i].index);
        reached = MAX(reached, spans[i].to - total);
        poll_at(i);
    }

    /* An interval within another is never needed. */
    int kept = 0;
    for (int i = 0; i < problem->count; i++) {
        if (spans[i].to <= MAX(reached, spans[i].from))
            continue;
        reached = spans[i].to;
        order[kept] = order[i];
        spans[kept++] = spans[i];
    }
    detail_set("intervals", problem->count);
    detail_set("undominated_intervals", kept);
    Ints chosen = is_ring ? longest_union_on_ring(spans, kept, problem->k, total)
                          : longest_union(spans, kept, problem->k);
    verify(chosen.count <= problem->k, "there are at most k intervals");
    *weight = union_length(spans, &chosen, total);
    for (int i = 0; i < chosen.count; i++)
        chosen.items[i] = order[chosen.items[i]].index;
    Coverage coverage = coverage_by(problem, &chosen);
    verify_coverage(&coverage, problem->demand ? &demand : NULL, *weight);
    return chosen;
}
