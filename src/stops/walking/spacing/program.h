/* The integer program over cells. */
#ifndef STALOC_STOPS_WALKING_SPACING_PROGRAM_H
#define STALOC_STOPS_WALKING_SPACING_PROGRAM_H

#include "stops/walking/spacing/cells.h"

typedef struct {
    Ints cells; /* ascending */
    bool is_found;
    double bound; /* on the plans that beat the best; infinitely bad if there are none */
    int64_t work; /* about what it took */
} CellChoice;

/* The best choice that beats the best plan; or with `takes_any`, the first. A `work` of 0 is no limit. */
CellChoice cells_choose(const KerbCells *cells, bool takes_any, int64_t work);

#endif
