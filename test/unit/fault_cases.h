/* One seeded solve of each problem, for the tests that disturb it. */
#ifndef STALOC_TEST_FAULT_CASES_H
#define STALOC_TEST_FAULT_CASES_H

#include "harness.h"

/*
 * Makes an instance, solves it by the method and checks the solution. The instance must not depend on the
 * method. Method 0 is exact.
 */
typedef Outcome (*Solve)(Random *random, int method);

typedef struct {
    const char *name;
    Solve solve;
    const char *const *method_names; /* ending in NULL; NULL if there is no choice */
    unsigned methods;                /* a bit for each that applies */
    unsigned searching, using_glpk;  /* those for which an instance must get that far */
    const char *detail; /* that a solve must report, as a sign that some part of it ran; or NULL */
    bool maximises;
    bool is_large;      /* so that only a sample of its events is disturbed */
    const char *excuse; /* part of the message if time may run out before there is any solution */
} FaultCase;

extern const FaultCase FAULT_CASES[];
extern const int FAULT_CASE_COUNT;

#endif
