/* Where the gaps go between intervals round a ring, when one interval stays in place. */
#ifndef STALOC_LINE_GAPS_H
#define STALOC_LINE_GAPS_H

#include "line/measure.h"

/*
 * A place between two intervals where a gap may open. An interval's slide is its start less the lengths of
 * the intervals before it, so slides never fall, and a gap is as long as the step between two of them.
 */
typedef struct {
    double least, most; /* the slide of the interval before it */
    double shift;       /* from slides to the positions of its gap in the measure */
    int number;         /* of the interval after it */
    int segment;        /* of the measure, at or before the lowest position of its gap; or NONE */
} Joint;

typedef VECTOR(Joint) Joints;

typedef struct GapSweep GapSweep;

/* The measure is the ring as a line. `spare` is the length of all gaps, and slides within `rounding` tie. */
GapSweep *gap_sweep_new(const Measure *measure, double spare, double rounding);

/*
 * The least weight in the gaps if the slide before the first joint is `slides[0]`. Sets the slide before each
 * other joint, and then that after the last, which is the first again, a lap later.
 */
double lightest_gaps(GapSweep *sweep, const Joints *joints, double *slides);

#endif
