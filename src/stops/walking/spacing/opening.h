/* The best place for one more stop, among all positions that keep the spacing. */
#ifndef STALOC_STOPS_WALKING_SPACING_OPENING_H
#define STALOC_STOPS_WALKING_SPACING_OPENING_H

#include "base/random.h"
#include "stops/walking/spacing/layout.h"

typedef struct {
    StopLayout layout;
    Peaks peaks;
    Random random;
    double noise; /* a place may seem better than it is by this share */
} Placer;

Placer placer_new(const Spaced *spaced);

/* A stop anywhere on the extent adds the same rows. */
typedef struct {
    int kerb; /* NONE if there is no place */
    Extent extent;
    double use;
} Opening;

#define NO_OPENING ((Opening){.kerb = NONE})

/* What a score is worth at this price. */
double use_of(const Spaced *spaced, double score, double cost);

/* Replaces `best` by a more useful place that serves the open row at no more than this cost, if there is one.
 */
void opening_improve(Placer *placer, int row, double most_cost, Opening *best);

/* Adds a stop there, often at an end, where it leaves the most room on the other side. False if it cannot. */
bool opening_take(Placer *placer, Opening opening);

/* Moves every stop to the middle of the room that it has, so that rounding decides no walk and no spacing. */
void centre_stops(Placer *placer);

#endif
