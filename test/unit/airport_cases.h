/* Small random airport problems, and their optima by enumeration. */
#ifndef STALOC_TEST_AIRPORT_CASES_H
#define STALOC_TEST_AIRPORT_CASES_H

#include "airports/airports.h"
#include "harness.h"

/* Points on a grid of this size, with unit loads and one airport cost, and without limits. */
AirportProblem plain_airport_problem(Random *random, int count, int grid);

/* Up to 9 cities, with any mix of the options. */
AirportProblem any_airport_problem(Random *random);

/* Up to 10 cities. INFINITY if there is no solution. */
double airport_optimum(const AirportProblem *problem);

typedef struct {
    AirportProblem problem;
    AirportMethod method;
    double epsilon;  /* 0 for the default */
    Outcome outcome; /* set by attempt_airports */
} AirportAttempt;

/* Solves an AirportAttempt, and puts its rows through the final check. Suits failure_of. */
void attempt_airports(void *attempt);

/* `failure` is that of an attempt. It must be a plain refusal if the optimum is infinite, and else NULL. */
void expect_refusal_only_if_impossible(const char *failure, double optimum);

#endif
