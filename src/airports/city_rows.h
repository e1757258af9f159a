/* A layout as the rows that the user gets, and the final check of those rows against the input. */
#ifndef STALOC_AIRPORTS_CITY_ROWS_H
#define STALOC_AIRPORTS_CITY_ROWS_H

#include "airports/core/layout.h"

typedef struct {
    int city, component;
    int next;     /* a city, or NONE */
    int airports; /* 2 for a path of one city */
    double airport_cost, railway_cost;
} CityRow;

/* A row per city, in the order of orient_railways. They have passed check_city_rows. */
CityRow *city_rows(const Cities *cities, const Layout *layout);

/* Fails unless the rows, one per city, are a solution with this objective. Uses nothing of the solver's. */
void check_city_rows(const AirportProblem *problem, const CityRow *rows, double objective);

#endif
