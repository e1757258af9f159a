#include "line/coverage.h"

#include "base/sort.h"

/* Cuts an interval at the origin of a ring, and gives the number of parts. The second is open below. */
static int unwrap(Interval interval, double circumference, Interval parts[2])
{
    double start = ring_position(interval.lo, circumference), end = ring_position(interval.hi, circumference);
    bool is_whole = compare_with_lap(interval.lo, interval.hi, circumference) >= 0;
    if (!is_whole && start <= end) {
        parts[0] = (Interval){start, end};
        return 1;
    }
    parts[0] = (Interval){start, circumference};
    parts[1] = (Interval){-DBL_TRUE_MIN, is_whole ? start : end};
    return 2;
}

Coverage coverage_of(const Interval *intervals, int count, Ends ends, double circumference)
{
    KeyedVector order = {0};
    Doubles highs = {0};
    for (int i = 0; i < count; i++) {
        Interval parts[2];
        poll_at(i);
        for (int part = unwrap(intervals[i], circumference, parts) - 1; part >= 0; part--) {
            PUSH(order, (Keyed){parts[part].lo, highs.count});
            PUSH(highs, parts[part].hi);
        }
    }
    sort_keyed(order.items, order.count);

    Coverage coverage = {.ends = ends, .circumference = circumference};
    for (int i = 0; i < order.count; i++) {
        Interval part = {order.items[i].key, highs.items[order.items[i].index]};
        if (coverage.pieces.count && part.lo <= LAST(coverage.pieces).hi)
            LAST(coverage.pieces).hi = MAX(LAST(coverage.pieces).hi, part.hi);
        else
            PUSH(coverage.pieces, part);
    }
    long double length = 0;
    PUSH(coverage.lengths_before, 0);
    for (int i = 0; i < coverage.pieces.count; i++) {
        Interval piece = coverage.pieces.items[i];
        length += piece.hi - piece.lo;
        PUSH(coverage.starts, piece.lo);
        PUSH(coverage.lengths_before, (double)length);
    }
    memory_free(order.items);
    memory_free(highs.items);
    return coverage;
}

static bool holds_point(const Coverage *coverage, double position)
{
    const Doubles *starts = &coverage->starts;
    int started;
    if (coverage->ends == OPEN_AT_LO)
        started = count_below(starts->items, starts->count, position);
    else
        started = count_at_most(starts->items, starts->count, position);
    return started > 0 && position <= coverage->pieces.items[started - 1].hi;
}

static double overlap(Interval a, Interval b)
{
    return MAX(MIN(a.hi, b.hi) - MAX(a.lo, b.lo), 0);
}

/* Adds the number of pieces that may meet the part to `met`. */
static double covered_length(const Coverage *coverage, Interval part, int *met)
{
    const Doubles *starts = &coverage->starts;
    const Interval *pieces = coverage->pieces.items;
    int first = MAX(count_at_most(starts->items, starts->count, part.lo) - 1, 0);
    int last = count_at_most(starts->items, starts->count, part.hi) - 1;
    if (last < first)
        return 0;
    *met += last - first + 1;
    if (last == first)
        return overlap(pieces[first], part);
    double between = coverage->lengths_before.items[last] - coverage->lengths_before.items[first + 1];
    return overlap(pieces[first], part) + between + overlap(pieces[last], part);
}

typedef struct {
    double share;
    double error; /* from the rounding of positions */
} Share;

static Share share_of(const Coverage *coverage, double lo, double hi)
{
    double circumference = coverage->circumference;
    Interval stretch = ring_interval(lo, hi, circumference), parts[2];
    if (stretch.lo == stretch.hi)
        return (Share){.share = holds_point(coverage, stretch.lo) ? 1 : 0};
    double covered = 0, length = stretch.hi - stretch.lo;
    int met = 0;
    for (int part = unwrap((Interval){lo, hi}, circumference, parts) - 1; part >= 0; part--)
        covered += covered_length(coverage, parts[part], &met);
    /* The solvers work in up to three laps of a ring. */
    double magnitude = isfinite(circumference) ? 3 * circumference : MAX(fabs(lo), fabs(hi));
    magnitude += LAST(coverage->lengths_before);
    return (Share){.share = covered / length, .error = (met + 1) * coordinate_error(magnitude) / length};
}

double covered_share(const Coverage *coverage, double lo, double hi)
{
    return share_of(coverage, lo, hi).share;
}

static void verify_within(double objective, double covered, double error)
{
    if (fabs(objective - covered) <= error)
        return;
    verify_objective(objective, covered);
}

void verify_coverage(const Coverage *coverage, const LineDemand *demand, double objective)
{
    double covered = 0, error = 0;
    if (!demand) {
        /* Among the smallest numbers, rounding is a fixed amount and not a share. */
        if (isfinite(coverage->circumference))
            error = coverage->pieces.count * MAX(coordinate_error(2 * coverage->circumference), DBL_TRUE_MIN);
        verify_within(objective, LAST(coverage->lengths_before), error);
        return;
    }
    for (int row = 0; row < demand->count; row++) {
        Share share = share_of(coverage, demand->lo[row], demand->hi[row]);
        poll_at(row);
        if (demand->weights[row] > 0) {
            covered += demand->weights[row] * share.share;
            /* The solvers subtract sums of all the weight before a position. */
            error += demand->weights[row] * (share.error + RUNNING_SUM_ERROR);
        }
    }
    verify_within(objective, covered, error);
}

typedef enum { NARROWED = -1, WIDENED = 1 } Widening;

/* The weight within the radius of a centre, widened or narrowed by the rounding of the positions. */
static double served_weight(const Doubles *centres, double radius, Widening widening,
                            const LineDemand *demand, double circumference)
{
    Scope scope = scope_open();
    VECTOR(Interval) reaches = {0};
    for (int i = 0; i < centres->count; i++) {
        double centre = centres->items[i];
        double magnitude = isfinite(circumference) ? 2 * circumference : fabs(centre) + radius;
        double reach = radius + widening * coordinate_error(magnitude);
        if (reach >= 0)
            PUSH(reaches, (Interval){centre - reach, centre + reach});
    }
    Coverage coverage = coverage_of(reaches.items, reaches.count, CLOSED_INTERVALS, circumference);
    long double weight = 0;
    for (int row = 0; row < demand->count; row++) {
        poll_at(row);
        if (holds_point(&coverage, ring_position(demand->lo[row], circumference)))
            weight += demand->weights ? demand->weights[row] : 1;
    }
    scope_close(scope);
    return (double)weight;
}

void verify_centres(const Doubles *centres, double radius, const LineDemand *demand, double least_weight,
                    double circumference)
{
    LineDemand counted = *demand;
    if (demand->count == 0)
        return;
    if (isnan(least_weight)) {
        counted.weights = NULL;
        least_weight = demand->count;
    }
    verify(served_weight(centres, radius, WIDENED, &counted, circumference) >=
               least_weight * (1 - CHECK_TOLERANCE),
           "the centres serve enough weight within the radius");
    verify(radius == 0 || served_weight(centres, radius, NARROWED, &counted, circumference) < least_weight,
           "the centres need the whole radius");
}
