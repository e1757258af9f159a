/* The best intervals on a ring, from the best ones that keep the first in place. */
#ifndef STALOC_LINE_BANDS_H
#define STALOC_LINE_BANDS_H

#include "line/measure.h"

/*
 * `starts` ascend within one lap, are at least `length` apart, and are the best so many with that first one,
 * which is in the first lap. Replaces them by the best of all. They must leave room on the ring.
 */
void turn_to_best(const Measure *ring, double length, Doubles *starts);

#endif
