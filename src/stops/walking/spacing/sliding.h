/* Finds stops that keep apart, by sliding and exchanging them. */
#ifndef STALOC_STOPS_WALKING_SPACING_SLIDING_H
#define STALOC_STOPS_WALKING_SPACING_SLIDING_H

#include "stops/walking/spacing/opening.h"

/* Each of these offers what it finds to `spaced`, and leaves a layout that keeps the spacing. */

/* Starts from stops that may be too near, slides them apart and adds what is missing. It always completes. */
void slide_apart(Spaced *spaced, Placer *placer, const Stands *stands);

/* Goes on from the best plan, or without one from the layout. */
void slide_and_exchange(Spaced *spaced, Placer *placer, int64_t work, bool obeys_deadline);

/* Drops the needless stops of the best plan, and centres the others. */
void slide_to_rest(Spaced *spaced, Placer *placer);

#endif
