/* Small random charger problems, and their routes found independently. */
#ifndef STALOC_TEST_CHARGER_CASES_H
#define STALOC_TEST_CHARGER_CASES_H

#include "chargers/chargers.h"
#include "harness.h"

enum { STOPS = 4, SITES = 6, TERMINALS = STOPS + SITES, TRIPS = 3, MOST_LEGS = 4 };

typedef struct {
    ChargerProblem problem;
    Hop hops[TERMINALS][TERMINALS]; /* found independently */
} ChargerCase;

/* With any of the hop models. */
ChargerCase *random_charger_case(Random *random);
/* For a case on roads. */
void add_driveways(Random *random, ChargerCase *instance);

enum { ALL_SITES = (1 << SITES) - 1 };

static inline bool is_in_mask(int mask, int site)
{
    return (mask & (1 << site)) != 0;
}

/* `open` is a mask of the sites. INFINITY if the trip cannot be made. */
double least_travel(const ChargerCase *instance, const Trip *trip, int open, double range);

#endif
