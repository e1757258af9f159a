/* Small random facility models with every rule, and their optima found independently. */
#ifndef STALOC_TEST_FACILITY_CASES_H
#define STALOC_TEST_FACILITY_CASES_H

#include "harness.h"
#include "sites/planner/core/plan.h"

typedef enum {
    WITH_CAPACITIES = 1 << 0,
    WITH_MIN_LOADS = 1 << 1,
    WITH_PENALTIES = 1 << 2,
    WITH_LEAST_SERVED = 1 << 3,
    WITH_SPLIT = 1 << 4,
    WITH_RADIUS = 1 << 5,
    WITH_REQUIRED = 1 << 6,
    WITH_MOST_SITES = 1 << 7,
    WITH_MOST_NEW = 1 << 8,
    WITH_BUDGET = 1 << 9,
    WITH_QUOTAS = 1 << 10,
    WITH_CONFLICTS = 1 << 11,
    WITH_COVERAGE = 1 << 12,    /* service is free within the radius */
    WITH_MOST_WEIGHT = 1 << 13, /* the same, but it earns the weight, and sites are free */
    WITH_DECIMALS = 1 << 14,    /* in place of small whole numbers, which tie */
    WITH_HUGE_COSTS = 1 << 15,  /* some of 1e12 */
    WITH_ANYTHING = (1 << 16) - 1,
    WITH_LOAD_LIMITS = WITH_CAPACITIES | WITH_MIN_LOADS
} FacilityFeature;

typedef struct {
    FacilityModel *model; /* its lists are as lazy as they may be, unless it is one of coverage */
    unsigned features;
    double **costs; /* by point and site; INFINITY out of reach */
} FacilityCase;

/* Each of the `possible` features by chance, and all the `certain` ones. */
unsigned random_facility_features(Random *random, unsigned possible, unsigned certain);

/* Of exactly this size. It may have no solution. */
FacilityCase *random_facility_case(Random *random, int sites, int points, unsigned features);

/* The cost of the best plan that opens the sites of this mask, whatever the rules on sites; or INFINITY. */
double facility_optimum_with(const FacilityCase *instance, unsigned open);

/* INFINITY if there is no plan. Under load limits or least_served, keep to about 6 sites and 8 points. */
double facility_optimum(const FacilityCase *instance);

/* Replays the plan, which must exist, against every constraint and its objective. */
void expect_valid_facility_plan(const FacilityCase *instance, const FacilityPlan *plan);

#endif
