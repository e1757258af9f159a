/* What the techniques of one solve share. Each takes it as the driver's `solver`. */
#ifndef STALOC_SITES_PLANNER_CORE_PLANNING_H
#define STALOC_SITES_PLANNER_CORE_PLANNING_H

#include "base/random.h"
#include "search/driver.h"
#include "sites/planner/core/plan.h"
#include "sites/problem.h"

/* What the relaxation has learnt, as advice for the searches. All are NULL before its first turn. */
typedef struct {
    double *prices;        /* per point, its multiplier: about what it pays */
    double *site_shares;   /* per site, how far it is open in the relaxation, from 0 to 1 */
    double *reduced_costs; /* per site, what opening it adds to the bound; negative if closing it adds */
    bool *is_ruled_out;    /* per site: no plan that beats the incumbent opens it */
} Guidance;

typedef struct {
    SiteMethod method;
    int rounds;      /* at most; ALL_ROUNDS to go on until a proof or the deadline */
    bool is_nested;  /* see Driver */
    bool is_negated; /* the user's objective is minus the model's */
    double offset;   /* see Driver */
} PlannerOptions;

typedef struct {
    FacilityModel *model;
    FacilityPlan *plan;
    PlannerOptions options;
    Random random;
    bool has_load_limits;
    Guidance guidance;

    /* The whole solver, for techniques that solve a part of the problem as a model of its own. */
    void (*solve_part)(FacilityModel *model, FacilityPlan *plan, PlannerOptions options);

    /* Each technique makes its own state in its first turn. No scope is open around a turn. */
    struct SiteSearch *site_search;
    struct FlowSearch *flow_search;
    struct WholeSearch *whole_search;
    struct CoverageSearch *coverage_search;
    struct RegionSearch *region_search;
    struct FacilityRelaxation *relaxation;
    struct FacilityProgram *program;
} Planning;

/* The work of the first round: enough for a few dozen passes over each point's nearest sites. */
static inline int64_t planner_first_work(const FacilityModel *model)
{
    return 2000 * ((int64_t)model->site_count + model->demand_count + 1);
}

#endif
