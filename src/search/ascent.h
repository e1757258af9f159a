/*
 * Maximises a concave function of Lagrangian multipliers by the volume algorithm: steps from the best point
 * so far along an average of recent subgradients. The caller evaluates at `trial`, and reports back.
 */
#ifndef STALOC_SEARCH_ASCENT_H
#define STALOC_SEARCH_ASCENT_H

#include "base/base.h"

typedef struct {
    int count;
    double *trial, *gradient; /* the caller writes the subgradient at `trial` */
    double *best, value;
    int free_count;        /* so many of the first multipliers may be negative */
    const double *highest; /* per multiplier, or NULL */
    const double *scales;  /* per multiplier, how far it moves against the others; or NULL */

    double *direction;
    double blend;  /* the latest subgradient's share in the direction; averages the caller's solutions too */
    double stride; /* the share of the way to the target that a step aims at */
    int failures;
} Ascent;

/* `start` is copied. */
Ascent ascent_new(const double *start, int count, int free_count);

/* Takes the value at `trial` and sets the next one. `target` is above the maximum. True for a new best. */
bool ascent_step(Ascent *ascent, double value, double target);

/* Whether the steps have become too short to matter. */
bool ascent_has_settled(const Ascent *ascent);

/* After the function has changed: the next trial is the best point, whose value is forgotten. */
void ascent_restart(Ascent *ascent);

#endif
