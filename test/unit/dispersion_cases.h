/* Small random dispersion problems, with their distances and optimum found independently. */
#ifndef STALOC_TEST_DISPERSION_CASES_H
#define STALOC_TEST_DISPERSION_CASES_H

#include "harness.h"
#include "sites/dispersion/dispersion.h"

enum { MOST_DISPERSED = 160 };

typedef enum { ON_PLANE, ON_GLOBE, ON_STREETS, ON_ONE_WAY_STREETS, BY_TABLE, TERRAIN_COUNT } Terrain;

typedef struct {
    DispersionProblem problem;
    int count;
    double distances[MOST_DISPERSED][MOST_DISPERSED]; /* the shorter way */
} DispersionCase;

DispersionCase *random_dispersion(Random *random, Terrain terrain, int count, int p);

/* By trying every choice. */
double widest_dispersion(const DispersionCase *instance);

/* Solves it, and replays the sites. */
Outcome checked_dispersion(const DispersionCase *instance, SiteMethod method);

#endif
