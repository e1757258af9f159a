/* The value of the relaxation at given multipliers: a price per point, and then one per row of the rules. */
#ifndef STALOC_SITES_PLANNER_BOUND_LAGRANGIAN_H
#define STALOC_SITES_PLANNER_BOUND_LAGRANGIAN_H

#include "sites/planner/bound/columns.h"
#include "sites/planner/bound/master.h"

typedef struct {
    int pair;
    double share;
} Taking;

/* A column's knapsack. */
typedef struct {
    double rate; /* the last price of its room; negative if its least load was what bound */
    bool is_solved;
    double gain;
    int first, end; /* of its takings */
} Filling;

typedef struct {
    const FacilityModel *model;
    RuleRows rows;
    Columns columns;
    Master master;

    /* Of the last evaluation, per column. */
    double *rents; /* the opening cost with the prices of the rules */
    double *values, *shares;
    Filling *fillings;
    VECTOR(Taking) takings;
    double value, constant; /* the bound, and its part that is not the sites' */
    double filler_rate;     /* the least that an unlisted pair loses per unit of load */

    Knapsack knapsack;
    int *gaining;
    int64_t work;
} Lagrangian;

/* `highest` gets the limits of the points' prices whenever the columns are listed. */
Lagrangian lagrangian_new(FacilityModel *model, RuleRows rows, double *highest);

/* A bound on the plans of the restriction that the columns and the master were given. */
double lagrangian_evaluate(Lagrangian *lagrangian, const double *multipliers);

/* These follow an evaluation. */
void lagrangian_gradient(const Lagrangian *lagrangian, double *gradient);
/* Per undecided site, the bound if it is open and if it is closed. */
void lagrangian_probe(Lagrangian *lagrangian, const double *multipliers, double *if_open, double *if_closed);

/* At least what a column can gain, by the price of its room alone. */
double lagrangian_gain_at_rate(const Lagrangian *lagrangian, int column, const double *prices, double rate);

int64_t lagrangian_work(const Lagrangian *lagrangian);

#endif
