/* The best add, drop or swap that the rules and the tabu list allow. */
#ifndef STALOC_SITES_PLANNER_SEARCH_SITES_MOVES_H
#define STALOC_SITES_PLANNER_SEARCH_SITES_MOVES_H

#include "base/random.h"
#include "sites/planner/search/sites/gains.h"

typedef struct {
    int opened, closed; /* either may be NONE */
    double change;      /* of the value; INFINITY if there is no move */
} SiteMove;

typedef struct {
    int64_t step;
    int64_t *tabu_until; /* per site, the step from which it may flip again */
    double *openings;    /* per site, what opening it changes; INFINITY if it may not open */
    KeyedVector closings;
} SiteMoves;

SiteMoves site_moves_new(int site_count);

SiteMove best_site_move(SiteMoves *moves, SiteGains *gains, Random *random);

#endif
