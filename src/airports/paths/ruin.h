/* A step that removes strings of near cities from their paths, and inserts them again one by one. */
#ifndef STALOC_AIRPORTS_PATHS_RUIN_H
#define STALOC_AIRPORTS_PATHS_RUIN_H

#include "airports/paths/routes.h"
#include "base/random.h"

typedef struct {
    Routes *routes;
    Random *random;
    KeyedVector removed; /* the cities, keyed by their turn to be inserted */
} PathRuin;

/* The step is kept if it costs at most `allowance`. */
void ruin_and_recreate(PathRuin *ruin, double allowance);

#endif
