/* The solver for airports and railways. */
#ifndef STALOC_AIRPORTS_AIRPORTS_H
#define STALOC_AIRPORTS_AIRPORTS_H

#include "airports/core/layout.h"

typedef enum {
    AIRPORTS_AUTO,
    AIRPORTS_MST,
    AIRPORTS_LOCAL_SEARCH,
    AIRPORTS_MIP,
    AIRPORTS_CHUNKS,
    AIRPORTS_PORTALS,
    AIRPORTS_SCHEME
} AirportMethod;

/* By AirportMethod, ending in NULL. */
extern const char *const AIRPORT_METHODS[];

#define DEFAULT_EPSILON 0.25

/* `epsilon` is for the schemes: above 0, and at most 1. Fails unless it has a solution. */
Layout place_airports(Cities *cities, AirportMethod method, double epsilon);

#endif
