/* Stops while a search moves them: what each alone serves, and which are near a place. */
#ifndef STALOC_STOPS_WALKING_SPACING_LAYOUT_H
#define STALOC_STOPS_WALKING_SPACING_LAYOUT_H

#include "stops/walking/spacing/spaced.h"

typedef struct {
    Stand stand;
    Place place;
    double held; /* the score of the rows that it alone serves */
    int held_rows;
    int slot;        /* in `live`, or NONE */
    uint64_t square; /* of the grid */
    int next;        /* in its bucket */
} PlacedStop;

/* One that was added, or with NONE one that was removed. */
typedef struct {
    int stop;
    Stand stand;
} LayoutChange;

typedef struct {
    const Spaced *spaced;
    VECTOR(PlacedStop) stops; /* the number that was freed last is used first */
    Ints live, spare;
    double cost, weight, score; /* running sums */

    double *scores;      /* per row: its weight, or what the search makes of it */
    double *open_scores; /* the same, but 0 if it is served */
    int *coverage;
    int *holders; /* per row, the exclusive or of the stops that serve it */
    Ints open;    /* the rows with weight that none serves */
    int *open_slots;

    double square_size;
    int *buckets; /* their first stops */
    int bucket_count;

    VECTOR(LayoutChange) journal;
    Ints freed; /* the rows that removals have opened; the search empties both */
    int64_t work;

    Ints near; /* these are scratch */
    Outline outline;
    Extents blocked, clear;
} StopLayout;

StopLayout layout_for(const Spaced *spaced);

/* It may stand too near to others. */
int layout_add_stop(StopLayout *layout, Stand stand);
void layout_remove_stop(StopLayout *layout, int stop);
/* Takes back all that is in the journal. */
void layout_undo_changes(StopLayout *layout);
void layout_set_stands(StopLayout *layout, const Stands *stands);
void layout_get_stands(const StopLayout *layout, Stands *stands);

/* Only for an open row. */
void layout_raise_score(StopLayout *layout, int row, double by);

/* These results hold until the next call of either. */
const Ints *layout_stops_too_near(StopLayout *layout, const Place *place);
/* The parts of an extent that keep the spacing. On an ellipsoid their ends may be a little off. */
const Extents *layout_clear_parts(StopLayout *layout, int kerb, Extent extent);

#endif
