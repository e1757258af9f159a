/* Simulated annealing by exchanges of columns. */
#ifndef STALOC_COVER_DENSE_ANNEALING_H
#define STALOC_COVER_DENSE_ANNEALING_H

#include "base/random.h"
#include "cover/dense/problem.h"

typedef struct {
    double heat;       /* the first temperature, a weight */
    double cost_price; /* the weight that a unit of the budget is worth */
    int64_t work;
} Cooling;

/* Replaces `columns`, which keep to the limits, by the end of one run from them. That may be worse. */
void dense_anneal(const DenseQuota *dense, Cooling cooling, Random *random, Ints *columns);

#endif
