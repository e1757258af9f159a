/* The search for multipliers that give the best bound on one restriction at a time. */
#ifndef STALOC_SITES_PLANNER_BOUND_DUAL_H
#define STALOC_SITES_PLANNER_BOUND_DUAL_H

#include "search/ascent.h"
#include "sites/planner/bound/lagrangian.h"
#include "sites/planner/core/plan.h"

typedef struct {
    FacilityModel *model;
    FacilityPlan *plan;
    double ceiling; /* no plan costs more; INFINITY if unknown */

    Restriction *restriction;
    double bound; /* on its plans that beat the incumbent; INFINITY if there are none */
    Lagrangian lagrangian;
    Ascent ascent;
    double *highest, *scales;
    double spread; /* about what the prices have beyond each point's cheapest choice, in all */
    int steps_since_listing;
    int64_t steps;

    /* Averages of the relaxation's solutions. Those of the pairs are kept only if `tracks_pairs`. */
    double *site_shares;
    bool tracks_pairs;
    Doubles pair_sums;
    double pair_total;

    double *if_open, *if_closed; /* per site, bounds from the last probe */
    Keyed *ranked;
    Ints open;
    Servings servings;
    int64_t work;
} FacilityDual;

FacilityDual *dual_new(FacilityModel *model, FacilityPlan *plan);

/* Sets the ceiling, if every list is complete. */
void dual_find_ceiling(FacilityDual *dual);

/* Turns to a restriction, which it narrows by the rules, with a bound that is known for it. */
void dual_begin(FacilityDual *dual, Restriction *restriction, const double *multipliers, double bound);

/* After the restriction was narrowed. */
void dual_resume(FacilityDual *dual);

/* True if it raised the value. The Lagrangian then holds the solution at the best multipliers. */
bool dual_step(FacilityDual *dual);

/* Sets `if_open` and `if_closed` of the undecided sites, at the best multipliers. */
void dual_probe(FacilityDual *dual);

/* Decides the sites for which those leave one hope. Returns their number. */
int dual_decide_sites(FacilityDual *dual);

/* Whether no plan that costs at least this could beat the incumbent, or be the first. */
static inline bool dual_rules_out(const FacilityDual *dual, double bound)
{
    return bound > dual->ceiling || bound_meets(bound, dual->plan->best.objective, dual->plan->best.step);
}

static inline bool dual_is_finished(const FacilityDual *dual)
{
    return dual_rules_out(dual, dual->bound);
}

/* How far this value is from ruling a restriction out, or a guess at that. */
double dual_gap_from(const FacilityDual *dual, double value);

static inline double dual_gap(const FacilityDual *dual)
{
    return dual_gap_from(dual, dual->bound);
}

static inline int64_t dual_work(const FacilityDual *dual)
{
    return dual->work + lagrangian_work(&dual->lagrangian);
}

#endif
