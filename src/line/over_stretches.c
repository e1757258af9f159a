/*
 * At most k intervals of one length, over the most weight. On a line the optimum is concave in k, as in
 * unions.c, so the limit is replaced by a price per interval, and chains.c solves for each price.
 *
 * Invariant: `few` is best at the price `high` and has at most k intervals; `many` has more, at the price
 * `low`.
 *
 * Some best choice on a ring lies within one lap from a cut, which is at the origin or a multiple of the
 * length away from a breakpoint. Every choice with a cut in a range also lies on the line from the first of
 * those cuts to a lap after the last, so that line's optimum bounds the range. Ranges are halved while they
 * may improve.
 */
#include "line/over_stretches.h"

#include "base/run.h"
#include "base/sort.h"
#include "line/chains.h"
#include "line/splice.h"

/* A sweep is cut short this far past k, as a low price may take billions of intervals. */
enum { SWEPT_PER_WANTED = 4, SWEPT_EXTRA = 64 };
/* So that the count of such a sweep fits an int. */
enum { MOST_INTERVALS = 100000000 };
/* Until a price has proved too low, the next is this share of the last. */
static const double PRICE_FALL = 0.25;
/* Prices closer than this share of the highest differ by rounding alone. */
static const double PRICE_RESOLUTION = SUM_ERROR;
/* A shorter length, as a share of the positions, would keep too few digits when added to one. */
static const double LEAST_LENGTH_SHARE = 1e-10;

/* Weight that intervals share is counted once, also across the end of a ring. */
static PlacedIntervals weigh(const Measure *measure, const Doubles *starts, double length, double lap)
{
    PlacedIntervals placed = {0};
    double reached = starts->count ? LAST(*starts) + length - lap : 0;
    for (int i = 0; i < starts->count; i++) {
        double start = starts->items[i], end = start + length;
        double weight = measure_up_to(measure, end) - measure_up_to(measure, clamp(reached, start, end));
        if (weight > 0)
            PUSH(placed, (PlacedInterval){start, weight});
        reached = end;
    }
    return placed;
}

static double weight_of(const Measure *measure, const Doubles *starts, double length, double lap)
{
    PlacedIntervals placed = weigh(measure, starts, length, lap);
    double total = 0;
    for (int i = 0; i < placed.count; i++)
        total += placed.items[i].weight;
    memory_free(placed.items);
    return total;
}

/* Prices are halved until a choice with more than k intervals is complete, then tried where the two tie. */
static double next_price(const Placement *few, const Placement *many, double low, double high)
{
    if (!many->is_cut_short)
        return (many->weight - few->weight) / (many->starts.count - few->starts.count);
    return low > 0 ? (low + high) / 2 : PRICE_FALL * high;
}

static void replace_placement(Placement *old, Placement placement)
{
    memory_free(old->starts.items);
    *old = placement;
}

static Doubles best_on_line(const ChainProblem *problem, int k)
{
    const Measure *measure = problem->measure;
    double low = 0, high = 0;
    for (int i = 0; i < measure->count; i++)
        high = MAX(high, MIN(measure->densities[i] * problem->length, measure->total));
    double resolution = PRICE_RESOLUTION * high;
    Placement few = {0}, many = {.is_cut_short = true};
    while (few.starts.count < k && high - low > resolution) {
        INVARIANT(many.is_cut_short || many.starts.count > k);
        double price = next_price(&few, &many, low, high);
        Placement tried = place_at_price(problem, price, SWEPT_PER_WANTED * (int64_t)k + SWEPT_EXTRA);
        int count = tried.starts.count;
        detail_add("prices_tried", 1);
        if (!many.is_cut_short && (count <= few.starts.count || count >= many.starts.count)) {
            memory_free(tried.starts.items);
            break;
        }
        if (count > k) {
            low = price;
            replace_placement(&many, tried);
        } else {
            high = price;
            replace_placement(&few, tried);
        }
    }
    if (few.starts.count < k && many.starts.count > k) {
        SPLICE(few.starts, many.starts, k);
        SWAP(Placement, few, many);
    }
    memory_free(many.starts.items);
    return few.starts;
}

typedef struct {
    Measure unrolled;
    double length, lap;
    int k;
    Doubles best; /* the starts */
    double best_weight;
} RingCuts;

/* Returns a bound on the weight of every choice with a cut in this range. */
static double try_range(RingCuts *ring, double first_cut, double last_cut)
{
    ChainProblem problem = {
        .measure = &ring->unrolled, .length = ring->length, .from = first_cut, .to = last_cut + ring->lap};
    Doubles starts = best_on_line(&problem, ring->k);
    double bound = weight_of(&ring->unrolled, &starts, ring->length, INFINITY);
    double weight = weight_of(&ring->unrolled, &starts, ring->length, ring->lap);
    if (weight > ring->best_weight) {
        SWAP(Doubles, ring->best, starts);
        ring->best_weight = weight;
    }
    memory_free(starts.items);
    return bound;
}

static bool may_improve(const RingCuts *ring, double bound)
{
    return bound > ring->best_weight * (1 + RUNNING_SUM_ERROR);
}

static void try_halves(RingCuts *ring, const double *cuts, int count, double bound)
{
    int limits[] = {0, (count + 1) / 2, count};
    for (int half = 0; half < 2 && limits[half] < count && may_improve(ring, bound); half++) {
        int first = limits[half], end = limits[half + 1];
        double half_bound = try_range(ring, cuts[first], cuts[end - 1]);
        if (end - first > 1)
            try_halves(ring, cuts + first, end - first, half_bound);
    }
}

/* The ring as a line, from just before a position to just after the same place a lap and a length later. */
static Measure unroll(const Measure *measure, double origin, double length)
{
    double circumference = measure->circumference, end = origin + length;
    int end_lap = end < circumference ? 1 : 2;
    int first = MAX(count_at_most(measure->positions, measure->count, origin) - 2, 0);
    int count = end_lap * measure->count + 2 - first +
                count_at_most(measure->positions, measure->count, ring_position(end, circumference));
    Measure line = {.count = count,
                    .positions = NEW(double, count),
                    .cumulative = NEW(double, count),
                    .densities = NEW(double, count),
                    .circumference = INFINITY};
    for (int i = 0; i < count; i++) {
        int lap = (first + i) / measure->count, at = (first + i) % measure->count;
        line.positions[i] = measure->positions[at] + lap * circumference;
        line.cumulative[i] = measure->cumulative[at] + lap * measure->total;
        line.densities[i] = measure->densities[at];
        poll_at(i);
    }
    line.total = line.cumulative[count - 1];
    return line;
}

/* Where the least weight is near, the best choice most likely leaves a gap, and one line settles it. */
static double quietest_origin(const Measure *measure, double length)
{
    Keyed quietest = {INFINITY, 0};
    for (int i = 0; i < measure->count; i++) {
        /* The cuts span one length, and an interval across one of them reaches a length to either side. */
        double weight = measure_up_to(measure, measure->positions[i] + 3 * length) - measure->cumulative[i];
        if (weight < quietest.key)
            quietest = (Keyed){weight, i};
        poll_at(i);
    }
    return ring_position(measure->positions[quietest.index] + length, measure->circumference);
}

static Doubles best_on_ring(const Measure *measure, double length, int k)
{
    double lap = measure->circumference, origin = quietest_origin(measure, length);
    RingCuts ring = {.unrolled = unroll(measure, origin, length), .length = length, .lap = lap, .k = k};
    double bound = try_range(&ring, origin, origin + length);
    if (!may_improve(&ring, bound))
        return ring.best;
    double *cuts = doubles_filled(2 * measure->count + 1, origin);
    for (int i = 0; i < measure->count; i++) {
        double ahead = ring_position(measure->positions[i] - origin, lap);
        cuts[2 * i] += ring_position(ahead, length);
        cuts[2 * i + 1] += ring_position(ahead - lap, length);
        poll_at(i);
    }
    try_halves(&ring, cuts, sort_distinct(cuts, 2 * measure->count + 1), bound);
    return ring.best;
}

PlacedIntervals heaviest_intervals(const Measure *measure, double length, int k)
{
    if (measure->count == 0 || length == 0 || k == 0)
        return (PlacedIntervals){0};
    double first = measure->positions[0], last = measure->positions[measure->count - 1];
    double lap = measure->circumference;
    double extent = isinf(lap) ? MAX(-first, last) : lap;
    if (length < LEAST_LENGTH_SHARE * extent)
        fail(FAILURE_LIMIT, "Measure positions from a nearer origin.",
             "length %g is below the limit of 1e-10 times the largest position, %g", length, extent);
    if (MIN(k, (last - first) / length) > MOST_INTERVALS)
        fail(FAILURE_LIMIT, NULL, "k is above the limit of %d intervals over stretches", MOST_INTERVALS);

    Doubles starts = {0};
    if (k * length >= lap) {
        length = MIN(length, lap);
        for (int i = 0; i < k && i * length < lap; i++)
            PUSH(starts, i * length);
    } else if (length >= last - first) {
        PUSH(starts, first);
    } else if (isinf(lap)) {
        ChainProblem problem = {.measure = measure, .length = length, .from = first, .to = last + length};
        starts = best_on_line(&problem, k);
    } else {
        starts = best_on_ring(measure, length, k);
    }
    verify(starts.count <= k, "there are at most k intervals");
    return weigh(measure, &starts, length, lap);
}
