/* Where bare lines meet. */
#ifndef STALOC_GRAPH_NODING_H
#define STALOC_GRAPH_NODING_H

#include "geo/measured.h"

/* A stretch of one part of a line, between two nodes. */
typedef struct {
    Spot spots[2];
    int nodes[2];
} Section;

/* A loose end that only just misses another line. */
typedef struct {
    int row;
    Point at;
    double distance;
} NearMiss;

typedef VECTOR(NearMiss) NearMisses;

typedef struct {
    VECTOR(Section) sections; /* in order along the lines */
    int node_count;
    NearMisses near_misses;
} Noding;

/*
 * Lines join at shared vertices, and where an end is within `snap` of another line or part. Gives a notice if
 * loose ends only just miss. A line that has none of the `pieces` is left out.
 */
Noding node_lines(MeasuredLines *lines, double snap);

#endif
