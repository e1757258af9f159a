/* A step that joins two near cities: 2-opt within a path, and 2-opt* between two. */
#ifndef STALOC_AIRPORTS_PATHS_TWO_OPT_H
#define STALOC_AIRPORTS_PATHS_TWO_OPT_H

#include "airports/paths/routes.h"
#include "base/random.h"

typedef struct {
    Routes *routes;
    Random *random;
    Ints joined, rests; /* room for the new paths; reserved, so that their items are not NULL */
} TwoOpt;

/* The step is kept if it costs at most `allowance`. */
void exchange_ends(TwoOpt *two_opt, double allowance);

#endif
