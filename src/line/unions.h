/* The core of every problem on a line or ring: at most k of some spans, with the longest union. */
#ifndef STALOC_LINE_UNIONS_H
#define STALOC_LINE_UNIONS_H

#include "base/base.h"

/* An interval in the scale of cumulative weight, so that its length is its weight. */
typedef struct {
    double from, to;
} WeightSpan;

/*
 * Both ends must ascend from span to span. The result ascends, and leaves out spans that add nothing.
 * Takes O(count) memory, and O(count) time for each of about log(count) prices.
 */
Ints longest_union(const WeightSpan *spans, int count, int k);

/* The same on a ring of length `total`: the ends must still ascend into the next lap. */
Ints longest_union_on_ring(const WeightSpan *spans, int count, int k, double total);

/* What both require of their spans. For INVARIANT. */
bool spans_ascend(const WeightSpan *spans, int count);

/* `total` is INFINITY on a line. */
double union_length(const WeightSpan *spans, const Ints *chosen, double total);

#endif
