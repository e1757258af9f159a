/* What a flow achieves, and what it proves. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_RESULT_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_RESULT_H

#include <stdbool.h>

typedef struct {
    bool is_feasible;
    double cost;         /* of the servings and the penalties, without opening costs */
    double weight;       /* that is served */
    double bound;        /* on that cost; INFINITY if provably nothing is feasible, -INFINITY if unknown */
    double weight_price; /* advice: a penalty of so much more per unit of weight makes this flow optimal */
} Transport;

#endif
