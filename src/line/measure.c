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
