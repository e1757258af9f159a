/*
 * Facility location with penalties and side rules: the one model behind every goal. With y_j for an open
 * site, x_ij for the share of point i that it serves, and u_i for the share that nobody serves:
 *
 *     minimise    sum f_j y_j + sum c_ij x_ij + sum p_i u_i
 *     subject to  sum_j x_ij + u_i = 1,   x_ij <= y_j,
 *                 min_load_j y_j <= sum_i load_i x_ij <= capacity_j y_j,
 *                 sum_ij weight_i x_ij >= least_served,   and the rules on y.
 *
 * x is whole unless the model is split. To serve the most weight, c_ij is minus the weight, so a cost of
 * service may be negative. Nothing else may.
 */
#ifndef STALOC_SITES_PLANNER_CORE_MODEL_H
#define STALOC_SITES_PLANNER_CORE_MODEL_H

#include "base/sort.h"
#include "sites/planner/core/rules.h"
#include "travel/travel.h"

/* The first of a point's sites, cheapest first, and nearest first among equal costs. */
typedef struct {
    int count;
    double *costs; /* c_ij, of serving the whole point */
    int *sites;
    double beyond; /* no other site serves it for less; INFINITY if no other can */
} Options;

/*
 * Leaves in `found` the point's costs and sites in that order: all up to `cost`, and at least `count` if so
 * many exist. Returns `beyond`. It may be called within any scope.
 */
typedef double (*OptionSource)(void *context, int demand, int count, double cost, KeyedVector *found);

typedef struct {
    int site_count, demand_count;

    double *opening_costs;
    double *capacities; /* INFINITY for no limit */
    double *min_loads;
    SiteRules rules;

    double *loads, *weights;
    double *penalties;   /* of leaving the whole point unserved; INFINITY if it must be served */
    double least_served; /* with its allowance for rounding; 0 for no such rule */
    bool is_split;

    double step;             /* every plan that could be optimal costs a multiple of this, or it is 0 */
    bool is_coverage;        /* a point costs the same at all its sites, and its list is complete */
    const Travel *travel;    /* that the costs grow with, for its geometry; or NULL */
    const struct Ways *ways; /* that the source lists, for the cost of a single pair; or NULL */

    Options *options; /* per point; see facility_options */
    OptionSource source;
    void *source_context;
    KeyedVector found;
    int64_t listed_pairs;
} FacilityModel;

/* Free sites without limits or rules, and points of load and weight 1 that must be served. */
FacilityModel *facility_model_new(int site_count, int demand_count, OptionSource source, void *context);

/* Replaces the point's list. A model without a source gets complete lists this way. */
void facility_set_options(FacilityModel *model, int demand, const Keyed *items, int count, double beyond);

/*
 * The point's list, extended to all sites up to `cost`, and at least `count` if so many exist. It may be
 * extended within any scope. That moves its arrays, and may order ties anew.
 */
const Options *facility_options(FacilityModel *model, int demand, int count, double cost);

/* Whether loads matter: some capacity is finite, or some least load is above 0. */
bool facility_has_load_limits(const FacilityModel *model);

static inline bool load_fits(double load, double capacity)
{
    return load <= capacity * (1 + LOAD_TOLERANCE);
}

static inline bool load_suffices(double load, double min_load)
{
    return load >= min_load * (1 - LOAD_TOLERANCE);
}

#endif
