/* The stretches of one kerb from which each row is in reach, and where that set is locally maximal. */
#ifndef STALOC_STOPS_WALKING_CORE_FRONTAGE_H
#define STALOC_STOPS_WALKING_CORE_FRONTAGE_H

#include "base/spans.h"
#include "geo/reach.h"
#include "stops/walking/core/kerbs.h"

typedef struct {
    const Stretch *stretches; /* by their starts; those of one row do not meet */
    int count;
    double longest;
} Frontage;

/* Those that may meet the extent, which on a long route are few. */
Frontage frontage_near(Frontage frontage, Extent extent);

static inline bool stretch_meets(Stretch stretch, Extent extent)
{
    return stretch.from <= extent.to && stretch.to >= extent.from;
}

static inline bool stretch_holds(Stretch stretch, double at)
{
    return stretch.from <= at && stretch.to >= at;
}

/* Every stretch that meets the hill from `foot` up to the next peak's foot holds all of `top`. */
typedef struct {
    double foot;
    Extent top;
    double weight;
} Peak;

typedef struct {
    VECTOR(Peak) list;
    VECTOR(Stretch) stretches; /* these two are scratch */
    KeyedVector ends;
} Peaks;

Peaks peaks_new(void);

/* Replaces the peaks by those within the extent, for the rows whose weight is above 0. NULL weighs all 1. */
void peaks_find(Peaks *peaks, Frontage frontage, Extent extent, const double *weights);

/* A covering matrix in the making. */
typedef struct {
    Spans spans;
    uint64_t *bits; /* per row; all 0 between columns */
} ColumnWriter;

ColumnWriter column_writer_new(int row_count);
/* Adds the column of a stop at this position. */
void column_write(ColumnWriter *writer, Frontage frontage, double at);

#endif
