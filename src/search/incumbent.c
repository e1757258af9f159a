/* Values are multiplied by the sense, so that the code below only ever minimises. */
#include "search/incumbent.h"

Incumbent incumbent_new(Sense sense, double evident_bound, double step)
{
    return (Incumbent){.sense = sense,
                       .objective = (double)sense * INFINITY,
                       .bound = evident_bound,
                       .step = step,
                       .evident_bound = evident_bound};
}

static bool passes_objective(const Incumbent *best, double bound)
{
    double excess = best->sense * (bound - best->objective);
    return isfinite(best->objective) && excess > OPTIMALITY_TOLERANCE * fabs(best->objective);
}

static void expose_false_bound(const Incumbent *best, double bound)
{
    detail_add("discarded_bounds", 1);
    host_false_bound(bound, best->objective);
}

/* A bound that leaves no room for a better solution equals the objective. */
static void settle(Incumbent *best)
{
    if (bound_meets(best->sense * best->bound, best->sense * best->objective, best->step))
        best->bound = best->objective;
}

bool incumbent_offer(Incumbent *best, double objective)
{
    INVARIANT(!isnan(objective));
    if (!(best->sense * objective < best->sense * best->objective))
        return false;
    best->objective = objective;
    if (passes_objective(best, best->bound)) {
        expose_false_bound(best, best->bound);
        best->bound = best->evident_bound;
    }
    settle(best);
    return true;
}

/* Adding zero turns -0 into 0. */
static double rounded_to_step(const Incumbent *best, double bound)
{
    return best->sense * round_bound_up(best->sense * bound, best->step) + 0.0;
}

void incumbent_bound(Incumbent *best, double bound)
{
    INVARIANT(!isnan(bound));
    bound = rounded_to_step(best, bound);
    if (passes_objective(best, bound)) {
        expose_false_bound(best, bound);
    } else if (best->sense * bound > best->sense * best->bound) {
        best->bound = bound;
        settle(best);
    }
}

void incumbent_bound_better_ones(Incumbent *best, double bound)
{
    if (best->sense * rounded_to_step(best, bound) >= best->sense * best->objective)
        incumbent_exhausted(best);
    else
        incumbent_bound(best, bound);
}

void incumbent_exhausted(Incumbent *best)
{
    best->bound = best->objective;
}

double incumbent_limit(const Incumbent *best)
{
    return best->sense * improvement_limit(best->sense * best->objective, best->step);
}
