#include "base/bounds.h"

static double step_at_scale(const double *values, int count, double scale)
{
    int64_t divisor = 0;
    for (int i = 0; i < count; i++) {
        poll_at(i);
        if (isinf(values[i]) || (i > 0 && values[i] == values[i - 1]))
            continue;
        double scaled = fabs(values[i]) * scale;
        if (scaled > 1e15 || fabs(scaled - rint(scaled)) > 4 * DBL_EPSILON * scaled)
            return 0;
        for (int64_t rest = (int64_t)rint(scaled); rest && divisor != 1;) {
            divisor %= rest;
            SWAP(int64_t, divisor, rest);
        }
    }
    return (double)MAX(divisor, 1) / scale;
}

double common_step(const double *values, int count)
{
    double step = step_at_scale(values, count, 1);
    return step > 0 ? step : step_at_scale(values, count, 1000);
}

double round_bound_up(double bound, double step)
{
    if (step <= 0 || !isfinite(bound))
        return bound;
    double steps = bound / step;
    double error = STEP_TOLERANCE + RUNNING_SUM_ERROR * fabs(steps);
    /* Adding zero turns -0 into 0. */
    return error < 0.5 ? ceil(steps - error) * step + 0.0 : bound;
}

double round_capacity_down(double capacity, double step)
{
    if (step <= 0 || !isfinite(capacity))
        return capacity;
    return MIN(floor(capacity * (1 + LOAD_TOLERANCE) / step) * step, capacity);
}

double improvement_limit(double cost, double step)
{
    if (isinf(cost))
        return cost;
    /* Half the tolerance, so that sums of such results are still optimal. */
    double negligible = OPTIMALITY_TOLERANCE / 2 * fabs(cost);
    return cost - MAX(step * (1 - STEP_TOLERANCE) - RUNNING_SUM_ERROR * fabs(cost), negligible);
}

bool bound_meets(double bound, double cost, double step)
{
    return bound >= cost || bound > improvement_limit(cost, step);
}
