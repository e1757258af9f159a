/* What the scores of a relaxation prove about the plans within the limits. */
#ifndef STALOC_REFUELLING_BOUND_KNAPSACK_H
#define STALOC_REFUELLING_BOUND_KNAPSACK_H

#include "refuelling/bound/relaxation.h"

/*
 * No plan within the limits serves more than `weight`, less the margins of the sites that it has otherwise.
 */
typedef struct {
    double weight;
    SiteLimits limits;
    double prices[MOST_LIMITS];
} WeightBound;

WeightBound bound_weight(const RefuelRelaxation *relaxation, SiteLimits limits);

/* What a free site's score has beyond its price: the bound has it open if that is positive. */
double margin_of(const RefuelRelaxation *relaxation, const WeightBound *bound, int site);

/* The least that the free sites of a plan that serves this weight can cost. */
double bound_cost(const RefuelRelaxation *relaxation, double weight);

#endif
