#include "line/measure.h"

#include "base/sort.h"

double ring_position(double position, double circumference)
{
    if (isinf(circumference) || (position >= 0 && position < circumference))
        return position;
    position = fmod(position, circumference);
    if (position < 0)
        position += circumference;
    /* That sum may round up to a whole lap. Adding 0 turns -0 into 0. */
    return position < circumference ? position + 0.0 : 0;
}

int compare_with_lap(double lo, double hi, double circumference)
{
    double excess = hi - lo - circumference, rounding = coordinate_error((fabs(lo) + fabs(hi)) / 2);
    if (hi <= lo || excess < -rounding)
        return -1;
    return excess > rounding ? 1 : 0;
}

Interval ring_interval(double lo, double hi, double circumference)
{
    double start = ring_position(lo, circumference), end = ring_position(hi, circumference);
    if (compare_with_lap(lo, hi, circumference) >= 0)
        return (Interval){start, start + circumference};
    return (Interval){start, end < start ? end + circumference : end};
}

/* An event's index is KINDS times its row, plus its kind. */
enum { AT_POINT, OPENS, CLOSES, KINDS = 4 };

static KeyedVector sorted_events(const LineDemand *demand, double circumference)
{
    KeyedVector events = {0};
    if (demand->count > INT_MAX / KINDS)
        fail(FAILURE_LIMIT, NULL, "demand has more than the limit of %d rows", INT_MAX / KINDS);
    RESERVE(events, demand->count);
    for (int row = 0; row < demand->count; row++) {
        Interval stretch = ring_interval(demand->lo[row], demand->hi[row], circumference);
        poll_at(row);
        if (demand->weights[row] == 0)
            continue;
        if (stretch.lo == stretch.hi) {
            PUSH(events, (Keyed){stretch.lo, KINDS * row + AT_POINT});
            continue;
        }
        PUSH(events, (Keyed){stretch.lo, KINDS * row + OPENS});
        PUSH(events, (Keyed){MIN(stretch.hi, circumference), KINDS * row + CLOSES});
        if (stretch.hi > circumference) {
            bool is_whole = compare_with_lap(demand->lo[row], demand->hi[row], circumference) >= 0;
            double end = is_whole ? stretch.lo : ring_position(demand->hi[row], circumference);
            PUSH(events, (Keyed){0, KINDS * row + OPENS});
            PUSH(events, (Keyed){end, KINDS * row + CLOSES});
        }
    }
    sort_keyed(events.items, events.count);
    return events;
}

Measure measure_of(const LineDemand *demand, double circumference)
{
    KeyedVector events = sorted_events(demand, circumference);
    Measure measure = {.positions = NEW(double, events.count),
                       .cumulative = NEW(double, events.count),
                       .densities = NEW(double, events.count),
                       .circumference = circumference};
    /* A short, heavy stretch would otherwise leave its rounding error in the density after it. */
    long double weight = 0, density = 0;
    int open = 0;
    for (int i = 0; i < events.count; i++) {
        int row = events.items[i].index / KINDS, kind = events.items[i].index % KINDS;
        double position = events.items[i].key;
        poll_at(i);
        if (i == 0 || position > events.items[i - 1].key) {
            if (i > 0)
                weight += density * (position - events.items[i - 1].key);
            measure.positions[measure.count++] = position;
        }
        if (kind == AT_POINT) {
            weight += demand->weights[row];
            if (!measure.point_weights)
                measure.point_weights = NEW(double, events.count);
            measure.point_weights[measure.count - 1] += demand->weights[row];
            measure.point_extent = MAX(measure.point_extent, fabs(demand->lo[row]));
        } else {
            Interval stretch = ring_interval(demand->lo[row], demand->hi[row], circumference);
            int sign = kind == OPENS ? 1 : -1;
            open += sign;
            density += (long double)sign * demand->weights[row] / (stretch.hi - stretch.lo);
            if (open == 0 || density < 0)
                density = 0;
        }
        measure.cumulative[measure.count - 1] = (double)weight;
        measure.densities[measure.count - 1] = (double)density;
        if (!isfinite((double)density))
            fail(FAILURE_INPUT, NULL, "demand: the stretch from %g to %g is too short for its weight",
                 demand->lo[row], demand->hi[row]);
    }
    INVARIANT(open == 0);
    measure.total = (double)weight;
    memory_free(events.items);
    return measure;
}

double measure_up_to(const Measure *measure, double position)
{
    double laps = isinf(measure->circumference) ? 0 : floor(position / measure->circumference);
    if (laps > 0)
        position -= laps * measure->circumference;
    int at = count_at_most(measure->positions, measure->count, position) - 1;
    double weight = 0;
    if (at >= 0)
        weight = measure->cumulative[at] + measure->densities[at] * (position - measure->positions[at]);
    /* Rounding must not make the weight fall at the next position. */
    if (at + 1 < measure->count)
        weight = MIN(weight, measure->cumulative[at + 1]);
    return laps * measure->total + weight;
}

Measure measure_unrolled(const Measure *ring, double from, double to)
{
    double circumference = ring->circumference;
    int last_lap = (int)(to / circumference);
    /* With two positions to spare on either side. */
    int first = MAX(count_at_most(ring->positions, ring->count, from) - 2, 0);
    int64_t count = (int64_t)last_lap * ring->count + 2 - first +
                    count_at_most(ring->positions, ring->count, to - last_lap * circumference);
    if (count > INT_MAX - first)
        fail(FAILURE_LIMIT, NULL, "demand has too many rows for a ring");
    Measure line = {.count = (int)count,
                    .positions = NEW(double, count),
                    .cumulative = NEW(double, count),
                    .densities = NEW(double, count),
                    .point_weights = ring->point_weights ? NEW(double, count) : NULL,
                    .circumference = INFINITY};
    for (int i = 0; i < count; i++) {
        int lap = (first + i) / ring->count, at = (first + i) % ring->count;
        line.positions[i] = ring->positions[at] + lap * circumference;
        line.cumulative[i] = ring->cumulative[at] + lap * ring->total;
        line.densities[i] = ring->densities[at];
        if (line.point_weights)
            line.point_weights[i] = ring->point_weights[at];
        poll_at(i);
    }
    line.total = line.cumulative[count - 1];
    return line;
}

double point_error(const Measure *measure)
{
    if (!measure->point_weights)
        return 0;
    double between_points = coordinate_error(2 * measure->point_extent);
    return isinf(measure->circumference) ? between_points
                                         : MAX(between_points, ring_error(measure->circumference));
}

Rim measure_rim(const Measure *measure, double position, IntervalEnd end)
{
    Rim rim = {.position = position, .weight = measure_up_to(measure, position)};
    if (!measure->point_weights)
        return rim;
    /* What a solver took for a tie must still be one after the rounding of its result. */
    double reach = 2 * point_error(measure);
    bool is_ring = isfinite(measure->circumference);
    double circumference = is_ring ? measure->circumference : 0;
    int own_lap = is_ring ? (int)floor(position / circumference) : 0, spread = is_ring ? 1 : 0;
    for (int step = spread; step >= -spread; step--) {
        int lap = own_lap + end * step;
        double here = position - lap * circumference;
        int at = end == UPPER_END ? count_at_most(measure->positions, measure->count, here + reach) - 1
                                  : count_below(measure->positions, measure->count, here - reach);
        for (; at >= 0 && at < measure->count && end * (here - measure->positions[at]) <= reach; at -= end) {
            if (measure->point_weights[at] == 0)
                continue;
            double left_out = end == LOWER_END ? measure->point_weights[at] : 0;
            return (Rim){.position = measure->positions[at],
                         .weight = lap * measure->total + (measure->cumulative[at] - left_out)};
        }
    }
    return rim;
}
