/* A Lagrangian bound that knows the spacing, for problems too large for the integer program. */
#ifndef STALOC_STOPS_WALKING_SPACING_PRICES_H
#define STALOC_STOPS_WALKING_SPACING_PRICES_H

#include "search/ascent.h"
#include "stops/walking/spacing/cells.h"

typedef struct {
    KerbCells cells;
    Spans spans;           /* a column per cell, and a row per group of rows with the same cells */
    const double *weights; /* per such row */
    Lists cliques;
    Doubles multipliers; /* the best so far: per row, then per clique */
    double *shares;      /* per cell, averaged over the knapsacks */
    int64_t entries;
    int64_t credit; /* of work; below 0 if an epoch took more than was given */
} CellPrices;

CellPrices prices_new(const Spaced *spaced);

/* Tightens the bound. */
void prices_improve(CellPrices *prices, Spaced *spaced, int64_t work);

#endif
