/* The most weight for every number of columns up to a limit. */
#ifndef STALOC_COVER_DENSE_CURVE_H
#define STALOC_COVER_DENSE_CURVE_H

#include "cover/dense/problem.h"

/*
 * A selection for each count from 0 to most_columns, whose objectives and bounds never fall. There must be no
 * budget, and every row must have a column and weight. `fixed_weight` is as in DenseOptions.
 */
Selection *dense_curve(const DenseQuota *dense, double fixed_weight);

#endif
