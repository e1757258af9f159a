/* Choosing which sites of a packing to open and close. */
#ifndef STALOC_SITES_PLANNER_SEARCH_WHOLE_MOVES_H
#define STALOC_SITES_PLANNER_SEARCH_WHOLE_MOVES_H

#include "base/random.h"
#include "sites/planner/assign/whole/packing.h"

enum { MOST_SITES_MOVED = 2 };

typedef struct {
    int opened[MOST_SITES_MOVED], closed[MOST_SITES_MOVED]; /* NONE where there are fewer */
} SiteExchange;

typedef struct {
    Packing *packing;
    Random *random;
    RuleTally tally;
    Ints movable; /* the usable sites that are not required */
    const bool *is_usable;
    double *rooms;  /* per site, its capacity up to the whole load */
    double spare;   /* the open sites' room beyond the load that must be served */
    double *worths; /* per site, about what its being open saves, less its own cost; may be out of date */
} SiteMover;

SiteMover site_mover_new(Packing *packing, const bool *is_usable, Random *random);

/*
 * Each draws a move that keeps to the rules and leaves room for all that must be served. False if it drew
 * none, or none that is estimated to cost at most the allowance.
 */
bool draw_relocation(SiteMover *mover, double allowance, SiteExchange *move);
bool draw_exchange(SiteMover *mover, double allowance, SiteExchange *move);

/* The same for a move that opens a site for a point without any, or else adds room. */
bool draw_rescue(SiteMover *mover, SiteExchange *move);

/* Changes the packing, which can be undone. The mover itself follows only once the move is confirmed. */
void make_exchange(SiteMover *mover, SiteExchange move);
void confirm_exchange(SiteMover *mover, SiteExchange move);

#endif
