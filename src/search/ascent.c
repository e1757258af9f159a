#include "search/ascent.h"

enum { FAILURES_PER_CUT = 10 };
static const double FIRST_STRIDE = 0.1, SHORTEST_STRIDE = 1e-5, LARGEST_BLEND = 0.1;

Ascent ascent_new(const double *start, int count, int free_count)
{
    return (Ascent){count,
                    COPY(start, count),
                    NEW(double, count),
                    COPY(start, count),
                    -INFINITY,
                    free_count,
                    .direction = NEW(double, count),
                    .stride = FIRST_STRIDE};
}

void ascent_restart(Ascent *ascent)
{
    memcpy(ascent->trial, ascent->best, sizeof(double) * (size_t)ascent->count);
    ascent->value = -INFINITY;
    ascent->stride = MAX(ascent->stride, FIRST_STRIDE / 4);
}

bool ascent_has_settled(const Ascent *ascent)
{
    return ascent->stride < SHORTEST_STRIDE;
}

static bool is_blocked(const Ascent *ascent, int i, double slope)
{
    return slope < 0 ? i >= ascent->free_count && ascent->best[i] <= 0
                     : ascent->highest && ascent->best[i] >= ascent->highest[i];
}

/* Sets the blend that makes the direction shortest, within limits. True if gradient and direction agree. */
static bool choose_blend(Ascent *ascent)
{
    double gradient2 = 0, direction2 = 0, product = 0;
    for (int i = 0; i < ascent->count; i++) {
        double gradient = ascent->gradient[i], direction = ascent->direction[i];
        double scale = is_blocked(ascent, i, direction) ? 0 : ascent->scales ? ascent->scales[i] : 1;
        gradient2 += scale * gradient * gradient;
        direction2 += scale * direction * direction;
        product += scale * gradient * direction;
    }
    double spread = gradient2 - 2 * product + direction2;
    double shortest = spread > 0 ? (direction2 - product) / spread : 1;
    ascent->blend = isinf(ascent->value) ? 1 : clamp(shortest, LARGEST_BLEND / 10, LARGEST_BLEND);
    return product >= 0;
}

bool ascent_step(Ascent *ascent, double value, double target)
{
    host_poll();
    bool agrees = choose_blend(ascent), improved = value > ascent->value;
    if (improved) {
        SWAP(double *, ascent->best, ascent->trial);
        ascent->value = value;
        ascent->failures = 0;
        ascent->stride = agrees ? MIN(1.1 * ascent->stride, 2) : ascent->stride;
    } else if (++ascent->failures % FAILURES_PER_CUT == 0) {
        ascent->stride *= 0.7;
    }

    double squared = 0;
    for (int i = 0; i < ascent->count; i++) {
        double slope = ascent->direction[i] += ascent->blend * (ascent->gradient[i] - ascent->direction[i]);
        ascent->trial[i] = is_blocked(ascent, i, slope) ? 0
                           : ascent->scales             ? ascent->scales[i] * slope
                                                        : slope;
        squared += ascent->trial[i] * slope;
    }
    double length = squared > 1e-200 ? ascent->stride * MAX(target - ascent->value, 0) / squared : 0;
    for (int i = 0; i < ascent->count; i++)
        ascent->trial[i] =
            clamp(ascent->best[i] + length * ascent->trial[i], i < ascent->free_count ? -INFINITY : 0,
                  ascent->highest ? ascent->highest[i] : INFINITY);
    return improved;
}
