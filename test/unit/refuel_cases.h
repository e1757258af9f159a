/* Small random refuelling problems, and their answers by brute force. */
#ifndef STALOC_TEST_REFUEL_CASES_H
#define STALOC_TEST_REFUEL_CASES_H

#include "harness.h"
#include "refuelling/refuelling.h"

enum { REFUEL_NODES = 16, REFUEL_SITES = 11, REFUEL_FLOWS = 30 };

/* Lengths and costs are whole numbers here, and in the problem tenths at times. */
typedef struct {
    RefuelProblem problem;
    int costs[REFUEL_NODES][REFUEL_NODES],
        lengths[REFUEL_NODES][REFUEL_NODES]; /* of the cheapest, shortest path */
    int driveways[2 * REFUEL_FLOWS + REFUEL_SITES];
    double range;
} RefuelCase;

RefuelCase *random_refuel_case(Random *random, bool seeks_share);

/* `open` has a bit for each site. Gives those at which the flow can fill up; none if it is not served. */
int stations_of_flow(const RefuelCase *instance, int flow, int open);

/* The least that the values add up to of those usable sites whose closing loses the flow. */
double least_cut(const RefuelCase *instance, int flow, int usable, const double *values);

double refuel_optimum(const RefuelCase *instance);

/* Solves it, and replays the plan. */
Outcome checked_refuelling(const RefuelCase *instance, RefuelMethod method);

#endif
