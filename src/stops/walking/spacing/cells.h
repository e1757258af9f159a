/* A relaxation of the spacing that holds for all positions, and can be made as tight as time allows. */
#ifndef STALOC_STOPS_WALKING_SPACING_CELLS_H
#define STALOC_STOPS_WALKING_SPACING_CELLS_H

#include "stops/walking/spacing/spaced.h"

/* A part of a kerb with one peak. */
typedef struct {
    Extent extent, top;
    Stand stand; /* in the middle of the top */
    Vec3 ends[2];
    double bulge; /* no point of it is further from the chord between its ends */
} KerbCell;

typedef struct {
    const Spaced *spaced;
    const double *weights; /* per row; one of 0 is left out */
    VECTOR(KerbCell) list;
    Peaks peaks;
    Outline outline;
} KerbCells;

KerbCells cells_new(const Spaced *spaced, const double *weights);

/* A column per cell. */
Spans cells_spans(const KerbCells *cells);

/* Cuts the cells into parts of about this size. */
void cells_divide(KerbCells *cells, double size);

/* Splits those of the chosen cells whose stands are too near. False if it splits none. */
bool cells_refine(KerbCells *cells, const Ints *chosen);

#endif
