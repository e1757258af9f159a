/*
 * At most k intervals of one length, over the most weight. On a line the optimum is concave in k, as in
 * unions.c, so the limit is replaced by a price per interval, and chains.c solves for each price.
 *
 * Invariant: `few` is best at the price `high` and has at most k intervals; `many` has more, at the price
 * `low`.
 *
 * Every choice on a ring has a gap or an interval's end within any one length. So it also lies on a line of a
 * lap and a length, whose optimum bounds the ring's, and meets it unless its two ends overlap. If they do,
 * bands.c goes on from the best choice with one interval fixed, which is a problem on a line too.
 */
#include "line/over_stretches.h"

#include "base/run.h"
#include "base/sort.h"
#include "line/bands.h"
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
/* The fixed interval moves on by this share of its length while it ends at a point; no decimals keep step. */
static const double GOLDEN_SHARE = 0.6180339887498949;
enum { MOST_FIXED_TRIES = 64 };

typedef enum { AS_LINE, AS_GIVEN } Weighing;

/* Weight that intervals share is counted once; across the end of a ring too, unless it is taken as a line. */
static PlacedIntervals weigh(const Measure *measure, const Doubles *starts, double length, Weighing weighing)
{
    PlacedIntervals placed = {0};
    double counted = -INFINITY;
    if (starts->count && weighing == AS_GIVEN && isfinite(measure->circumference))
        counted = measure_rim(measure, LAST(*starts) + length, UPPER_END).weight - measure->total;
    for (int i = 0; i < starts->count; i++) {
        Rim lo = measure_rim(measure, starts->items[i], LOWER_END);
        Rim hi = measure_rim(measure, starts->items[i] + length, UPPER_END);
        double weight = hi.weight - MAX(lo.weight, counted);
        if (weight > 0)
            PUSH(placed, (PlacedInterval){.ends = {lo.position, hi.position}, .weight = weight});
        counted = MAX(counted, hi.weight);
        poll_at(i);
    }
    return placed;
}

static double weight_of(const Measure *measure, const Doubles *starts, double length, Weighing weighing)
{
    PlacedIntervals placed = weigh(measure, starts, length, weighing);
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

/* No interval holds more. */
static double highest_price(const ChainProblem *problem)
{
    const Measure *measure = problem->measure;
    double span = problem->length + 2 * problem->rounding, spread = 0, at_points = 0, in_span = 0;
    for (int i = 0, first = 0; i < measure->count; i++) {
        spread = MAX(spread, measure->densities[i] * problem->length);
        poll_at(i);
        if (!measure->point_weights)
            continue;
        for (; measure->positions[first] < measure->positions[i] - span; first++)
            in_span -= measure->point_weights[first];
        in_span += measure->point_weights[i];
        at_points = MAX(at_points, in_span);
    }
    return MIN(spread + at_points, measure->total);
}

static Doubles best_on_line(const ChainProblem *problem, int k)
{
    double low = 0, high = highest_price(problem);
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

/* On the part of a ring between these positions. */
static Doubles best_between(const Measure *ring, double from, double to, double length, int k)
{
    Scope scope = scope_open();
    Measure line = measure_unrolled(ring, from, to);
    ChainProblem problem = {
        .measure = &line, .length = length, .from = from, .to = to, .rounding = point_error(ring)};
    Doubles starts = best_on_line(&problem, k);
    scope_keep(scope, starts.items);
    scope_close(scope);
    return starts;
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

static bool is_at_point(const Measure *measure, double position)
{
    return measure_rim(measure, position, LOWER_END).weight <
           measure_rim(measure, position, UPPER_END).weight;
}

/* The first interval ends at no point, as the others would count that again. */
static Doubles best_with_one_fixed(const Measure *ring, double origin, double length, int k)
{
    double lap = ring->circumference;
    for (int i = 0; i < MOST_FIXED_TRIES && (is_at_point(ring, origin) || is_at_point(ring, origin + length));
         i++)
        origin = ring_position(origin + GOLDEN_SHARE * length, lap);
    Doubles starts = {0}, others = best_between(ring, origin + length, origin + lap, length, k - 1);
    PUSH(starts, origin);
    APPEND(starts, others.items, others.count);
    memory_free(others.items);
    return starts;
}

/* Rows go round from the origin, whichever search found them. */
static Doubles in_lap_from(double origin, Doubles *starts, double lap)
{
    double from = MAX(origin - ring_error(lap), 0);
    int first = 0;
    for (int i = 0; i < starts->count; i++) {
        while (starts->items[i] - lap >= from)
            starts->items[i] -= lap;
        if (starts->items[i] < starts->items[first])
            first = i;
        poll_at(i);
    }
    Doubles turned = {0};
    APPEND(turned, starts->items + first, starts->count - first);
    APPEND(turned, starts->items, first);
    return turned;
}

static Doubles best_on_ring(const Measure *ring, double length, int k)
{
    double origin = quietest_origin(ring, length);
    double end = origin + length + ring->circumference + 2 * point_error(ring);
    Doubles loose = best_between(ring, origin, end, length, k);
    double weight = weight_of(ring, &loose, length, AS_GIVEN), enough = weight * (1 + RUNNING_SUM_ERROR);
    if (MIN(weight_of(ring, &loose, length, AS_LINE), ring->total) <= enough)
        return loose;
    Doubles starts = best_with_one_fixed(ring, origin, length, k);
    /* Fewer than k cover everything, or one more would fit in and add to them. */
    if (starts.count == k)
        turn_to_best(ring, length, &starts);
    if (weight_of(ring, &starts, length, AS_GIVEN) <= enough)
        return loose;
    return in_lap_from(origin, &starts, ring->circumference);
}

PlacedIntervals heaviest_intervals(const Measure *measure, double length, int k)
{
    if (measure->count == 0 || length == 0 || k == 0)
        return (PlacedIntervals){0};
    double first = measure->positions[0], last = measure->positions[measure->count - 1];
    double lap = measure->circumference;
    double extent = MAX(isinf(lap) ? MAX(-first, last) : lap, measure->point_extent);
    if (length < LEAST_LENGTH_SHARE * extent)
        fail(FAILURE_LIMIT, "Measure positions from a nearer origin.",
             "length %g is below the limit of 1e-10 times the largest position, %g", length, extent);
    if (MIN(k, (last - first) / length) > MOST_INTERVALS)
        fail(FAILURE_LIMIT, NULL, "k is above the limit of %d intervals over stretches", MOST_INTERVALS);

    Doubles starts = {0};
    if (isfinite(lap) && k * length >= lap - ring_error(lap)) {
        length = MIN(length, lap);
        for (int i = 0; i < k && i * length < lap; i++)
            PUSH(starts, i * length);
    } else if (length >= last - first) {
        PUSH(starts, first);
    } else if (isinf(lap)) {
        ChainProblem problem = {.measure = measure,
                                .length = length,
                                .from = first,
                                .to = last + length,
                                .rounding = point_error(measure)};
        starts = best_on_line(&problem, k);
    } else {
        starts = best_on_ring(measure, length, k);
    }
    verify(starts.count <= k, "there are at most k intervals");
    return weigh(measure, &starts, length, AS_GIVEN);
}
