/* The linear relaxation of covering the subset, carried from one radius and subset to the next. */
#ifndef STALOC_SITES_CENTER_FRACTIONS_H
#define STALOC_SITES_CENTER_FRACTIONS_H

#include "cover/bound/relaxation.h"
#include "sites/center/centers.h"

typedef struct {
    double *shares;      /* per site */
    Doubles multipliers; /* beside the subset, as far as it went */
    double balance;      /* as in Relaxation; 0 before the first call */
} Fractions;

Fractions fractions_new(const Centers *centers);

/* Takes about so many steps from where the last call ended. No row may be empty. */
Relaxation fractions_improve(Fractions *fractions, Centers *centers, const SubsetCover *cover, int steps);

/* Points of all demand that the shares do not cover within the radius join the subset. Returns how many. */
int fractions_admit_missed(const Fractions *fractions, Centers *centers, double radius);

#endif
