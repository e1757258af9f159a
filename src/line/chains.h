/* Intervals of one length over points and spread weight, at a price each and without a limit on their number.
 */
#ifndef STALOC_LINE_CHAINS_H
#define STALOC_LINE_CHAINS_H

#include "line/measure.h"

typedef struct {
    const Measure *measure; /* on a line */
    double length;
    double from, to; /* every interval lies in between */
    double rounding; /* a chain that misses a position by no more reaches it */
} ChainProblem;

typedef struct {
    Doubles starts; /* ascending, and at least `length` apart */
    double weight;
    bool is_cut_short; /* then it is the best choice up to its last interval only */
} Placement;

/* The most weight less prices. The sweep ends early once the best choice has more than `most` intervals. */
Placement place_at_price(const ChainProblem *problem, double price, int64_t most);

#endif
