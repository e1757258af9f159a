/* Flows that must serve some weight, or the most. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_WEIGHT_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_WEIGHT_H

#include "sites/planner/assign/flow/reading.h"
#include "sites/planner/assign/flow/result.h"

/* Unserved weight costs so much more per unit from now on. At INFINITY it outranks all costs. */
void flow_price_weight(FlowTree *tree, double weight_price);

/* What the load and the weight of an optimal flow provably lack; 0 if that could be rounding. */
double flow_shortfall(const FlowTree *tree, FlowTotals totals);

/* No flow that keeps to least_served costs less, but for rounding, if these totals are an optimal flow's. */
double flow_priced_cost(const FlowTree *tree, FlowTotals totals);

/* Optimises under least_served. The tree is left optimal at its price of weight, which is the dual one. */
Transport flow_solve(FlowTree *tree, Servings *servings);

#endif
