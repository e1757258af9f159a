#include "line_cases.h"

void random_ends(Random *random, bool is_ring, double *lo, double *hi)
{
    *lo = random_below(random, SIZE);
    if (is_ring && random_below(random, 12) == 0)
        *hi = *lo + SIZE;
    else
        *hi = random_below(random, SIZE);
    if (!is_ring && *lo > *hi)
        SWAP(double, *lo, *hi);
}

int length_of(double lo, double hi)
{
    return (int)(hi < lo ? hi + SIZE - lo : hi - lo);
}

LineCase *random_line_case(Random *random, bool points, bool stretches)
{
    LineCase *instance = NEW(LineCase, 1);
    bool is_ring = random_below(random, 2);
    instance->circumference = is_ring ? SIZE : INFINITY;
    instance->demand = (LineDemand){.count = random_below(random, MOST_ROWS + 1),
                                    .lo = instance->lo,
                                    .hi = instance->hi,
                                    .weights = instance->weights};
    for (int row = 0; row < instance->demand.count; row++) {
        random_ends(random, is_ring, &instance->lo[row], &instance->hi[row]);
        if (!stretches)
            instance->hi[row] = instance->lo[row];
        int lo = (int)instance->lo[row], length = length_of(lo, instance->hi[row]);
        double weight = 0;
        if (length > 0 || points) {
            weight = random_below(random, 4);
            if (random_below(random, 2))
                weight *= MAX(length, 1);
        }
        instance->weights[row] = weight;
        if (length == 0)
            instance->at_point[lo] += weight;
        for (int cell = lo; cell < lo + length; cell++)
            instance->in_cell[cell % SIZE] += weight / length;
    }
    return instance;
}
