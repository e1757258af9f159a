/*
 * The volume algorithm. L is concave, and the caller gives L(u) and a subgradient g at each trial u. The
 * direction is a running average d <- d + blend * (g - d), and the next trial is
 *
 *     u = best + stride * (target - L(best)) / (d' S d) * S d,
 *
 * moved back into the multipliers' ranges, where S holds the scales. With a stride of 1 that step would reach
 * the target if L were linear. The same average of the caller's solutions approaches one of the relaxation.
 *
 * Invariant: every trial lies within the ranges, and `value` is L(best). So it is a valid bound whatever the
 * steps are, which only decide how good it is.
 */
#include "search/ascent.h"

/* The stride grows after a gain in an agreeing direction, and is cut after a run of failures. */
enum { FAILURES_PER_CUT = 10 };
static const double FIRST_STRIDE = 0.1, LONGEST_STRIDE = 2, SHORTEST_STRIDE = 1e-5;
static const double STRIDE_GROWTH = 1.1, STRIDE_CUT = 0.7, RESTART_STRIDE = 0.025;
/* A small blend averages over many steps, and so turns slowly. */
static const double SMALLEST_BLEND = 0.01, LARGEST_BLEND = 0.1;
/* Dividing by a squared length below this could overflow. */
static const double VANISHING_DIRECTION = 1e-200;

Ascent ascent_new(const double *start, int count, int free_count)
{
    return (Ascent){.count = count,
                    .trial = COPY(start, count),
                    .gradient = NEW(double, count),
                    .best = COPY(start, count),
                    .value = -INFINITY,
                    .free_count = free_count,
                    .direction = NEW(double, count),
                    .stride = FIRST_STRIDE};
}

void ascent_restart(Ascent *ascent)
{
    memcpy(ascent->trial, ascent->best, sizeof(double) * (size_t)ascent->count);
    ascent->value = -INFINITY;
    ascent->stride = MAX(ascent->stride, RESTART_STRIDE);
}

bool ascent_has_settled(const Ascent *ascent)
{
    return ascent->stride < SHORTEST_STRIDE;
}

static inline bool is_blocked(const Ascent *ascent, int i, double slope)
{
    if (slope < 0)
        return i >= ascent->free_count && ascent->best[i] <= 0;
    return ascent->highest && ascent->best[i] >= ascent->highest[i];
}

/* A multiplier that is at the end of its range cannot follow the slope. */
static inline double scale_of(const Ascent *ascent, int i, double slope)
{
    if (is_blocked(ascent, i, slope))
        return 0;
    return ascent->scales ? ascent->scales[i] : 1;
}

/* Sets the blend that makes the direction shortest, within limits. True if gradient and direction agree. */
static bool choose_blend(Ascent *ascent)
{
    double gradient2 = 0, direction2 = 0, product = 0;
    for (int i = 0; i < ascent->count; i++) {
        double gradient = ascent->gradient[i], direction = ascent->direction[i];
        double scale = scale_of(ascent, i, direction);
        gradient2 += scale * gradient * gradient;
        direction2 += scale * direction * direction;
        product += scale * gradient * direction;
    }
    double spread = gradient2 - 2 * product + direction2;
    double shortest = spread > 0 ? (direction2 - product) / spread : 1;
    ascent->blend = isinf(ascent->value) ? 1 : clamp(shortest, SMALLEST_BLEND, LARGEST_BLEND);
    return product >= 0;
}

static void set_next_trial(Ascent *ascent, double target)
{
    double *moves = ascent->trial; /* the last trial is no longer needed */
    double squared = 0;
    for (int i = 0; i < ascent->count; i++) {
        ascent->direction[i] += ascent->blend * (ascent->gradient[i] - ascent->direction[i]);
        double slope = ascent->direction[i];
        moves[i] = scale_of(ascent, i, slope) * slope;
        squared += moves[i] * slope;
    }
    double length = 0;
    if (squared > VANISHING_DIRECTION)
        length = ascent->stride * MAX(target - ascent->value, 0) / squared;
    for (int i = 0; i < ascent->count; i++) {
        double lowest = i < ascent->free_count ? -INFINITY : 0;
        double highest = ascent->highest ? ascent->highest[i] : INFINITY;
        ascent->trial[i] = clamp(ascent->best[i] + length * moves[i], lowest, highest);
    }
}

bool ascent_step(Ascent *ascent, double value, double target)
{
    host_poll();
    bool agrees = choose_blend(ascent), improved = value > ascent->value;
    if (improved) {
        SWAP(double *, ascent->best, ascent->trial);
        ascent->value = value;
        ascent->failures = 0;
        if (agrees)
            ascent->stride = MIN(STRIDE_GROWTH * ascent->stride, LONGEST_STRIDE);
    } else {
        ascent->failures++;
        if (ascent->failures % FAILURES_PER_CUT == 0)
            ascent->stride *= STRIDE_CUT;
    }
    set_next_trial(ascent, target);
    return improved;
}
