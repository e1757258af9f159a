/* Lines with true lengths along them, and the spots on them that are nearest to points. */
#ifndef STALOC_GEO_MEASURED_H
#define STALOC_GEO_MEASURED_H

#include "geo/index.h"
#include "geo/lines.h"

/* All lines as one path, whose positions start anew with each line. No piece joins two parts. */
typedef struct {
    Path path;
    Doubles distances; /* per place: the true length along its line */
    Ints line_of;      /* per place */
    Ints first_place;  /* per line, and one past the last */
    Ints pieces;       /* the places at which a piece starts */
    PointIndex index;  /* of the pieces, once measured_index has run */
} MeasuredLines;

typedef struct {
    int piece; /* the place at which it starts */
    double share;
} Spot;

MeasuredLines measure_lines(const Space *space, const Lines *lines);
void measured_index(MeasuredLines *lines);

double measured_length(const MeasuredLines *lines, int line);

/* Needs the index, and at least one line. */
Spot nearest_spot(const MeasuredLines *lines, const Place *to);
Spot spot_on_piece(const MeasuredLines *lines, int piece, const Place *to);

/* Searches from place `first` to place `last`, which are on one line. */
Spot spot_at_distance(const MeasuredLines *lines, int first, int last, double distance);
Spot spot_at_fraction(const MeasuredLines *lines, int first, int last, double fraction);
/* `share` is of the line's length in its own coordinates, on geography too. */
Spot spot_at_coordinate_share(const MeasuredLines *lines, int line, double share);

double spot_distance(const MeasuredLines *lines, Spot spot);
/* A share of the metres on geography, else of the length in the coordinates, as in ST_LineInterpolatePoint.
 */
double spot_fraction(const MeasuredLines *lines, Spot spot);

/* Appends the vertices of one line from a spot to another, in either direction, without repeats. */
void measured_trace(const MeasuredLines *lines, Spot start, Spot end, Points *vertices);

static inline int spot_line(const MeasuredLines *lines, Spot spot)
{
    return lines->line_of.items[spot.piece];
}

static inline Place spot_place(const MeasuredLines *lines, Spot spot)
{
    return path_on_piece(&lines->path, spot.piece, spot.share);
}

#endif
