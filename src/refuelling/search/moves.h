/* Changing the open sites within the limits that a better plan must keep to. */
#ifndef STALOC_REFUELLING_SEARCH_MOVES_H
#define STALOC_REFUELLING_SEARCH_MOVES_H

#include "base/random.h"
#include "refuelling/search/stations.h"

typedef struct {
    RefuelModel *model;
    Stations stations;
    Random random;
    Ints free_sites;
    SiteLimits limits;            /* less what the sites take that are always open */
    double smallest[MOST_LIMITS]; /* per limit, the least that a free site takes */
    double *sizes;                /* per site, its share of all limits */
    Ints flipped;                 /* since the move began, in order */
    bool *is_held;                /* per site: it was flipped in this move, and stays so if it can */
    Ints need;
} Mover;

Mover *mover_new(RefuelModel *model);

/* Takes up the model's present limits, which tighten as cheaper plans for a share are found. */
void mover_renew_limits(Mover *mover);

void move_flip(Mover *mover, int site);
/* Opens sites until the journey is served, whatever the limits. False if it cannot be. */
bool move_serve(Mover *mover, int journey);

/*
 * Closes the sites that lose the least until the limits hold, and then opens those that gain the most while
 * they do. Gives up, and returns false, once it is plain that less than `least` will be served, or time is
 * up.
 */
bool move_settle(Mover *mover, int64_t least);

/* Each ends the move. */
void move_keep(Mover *mover);
void move_undo(Mover *mover);

/* Offers the open sites if they seem better than the best plan. For a share, it then makes them cheaper. */
bool mover_offer(Mover *mover);

/* Offers a first plan, whatever the time limit. */
void mover_construct(Mover *mover);

/* Opens the sites in order of their values in a relaxation, as far as they fit, and offers that. */
bool mover_round(Mover *mover, const double *values);

#endif
