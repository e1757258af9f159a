/* What a flow says in the model's terms: servings, prices and a bound. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_READING_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_READING_H

#include "sites/planner/assign/flow/tree.h"

typedef struct {
    double cost;    /* of service and finite penalties, without the price of weight */
    double error;   /* how far an optimal flow's cost may be above the optimum, by rounding */
    double missing; /* load that must be served and is not, and that least loads lack */
    double served_weight;
} FlowTotals;

FlowTotals flow_totals(FlowTree *tree);

/* Replaces the servings. False if they break a least load, or leave demand that must be served. */
bool flow_servings(const FlowTree *tree, Servings *servings);

/* The least cost per rank at which no listed arc would gain, so that prices can do without ranks. */
double flow_rank_cost(FlowTree *tree);

/* Per site, and 0 for a closed one. */
void flow_site_prices(const FlowTree *tree, double rank_cost, double *site_prices);

#endif
