/* A finite set of stops among which there is an optimal choice. */
#ifndef STALOC_STOPS_CANDIDATES_H
#define STALOC_STOPS_CANDIDATES_H

#include "cover/spans.h"
#include "geo/index.h"
#include "geo/lines.h"

typedef struct {
    int track;
    double fraction;
    Point at;
} Stop;

/* Candidates have fractions of the length in coordinates. On geography, returned stops need those of metres.
 */
void stops_measure_fractions(const Space *space, const Lines *tracks, Stop *stops, int count);

typedef struct {
    Stop *stops;     /* in track order */
    Matrix matrix;   /* a column per stop, a row per indexed point that some stop reaches */
    int *row_points; /* ascending */
} Candidates;

/*
 * Whatever points a spot on a track reaches, some candidate reaches them all at no greater cost. Each is
 * locally maximal, but may be dominated from elsewhere until drop_dominated has run.
 */
Candidates candidates_find(const Lines *tracks, const double *costs, const PointIndex *demand, double radius);

typedef struct {
    Stop *stops; /* in track order */
    double *costs;
    Spans spans; /* a column per stop, a row per indexed point */
} SpanCandidates;

/* The same without listing their points, which should be numbered along a space-filling curve. */
SpanCandidates candidates_find_spans(const Lines *tracks, const double *costs, const PointIndex *demand,
                                     double radius);

void candidates_drop_dominated(Candidates *candidates);

#endif
