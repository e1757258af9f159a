/* Lines of one or more parts, and positions along them. */
#ifndef STALOC_GEO_LINES_H
#define STALOC_GEO_LINES_H

#include "geo/space.h"

typedef struct {
    int count;
    Ints first_part;   /* per line, and one past the last */
    Ints first_vertex; /* per part, and one past the last; a part has at least one vertex */
    Points vertices;
    bool great_circles; /* geography: segments are arcs, not straight in longitude and latitude */
} Lines;

/* Lines are built in order: push a part's vertices and close it, then close the line. */
Lines lines_new(void);
void lines_close_part(Lines *lines);
void lines_close_line(Lines *lines);
void lines_clear(Lines *lines);

/* One of the lines, as line 0. It shares their memory, and is only for reading. */
Lines lines_only(const Lines *lines, int line);

/* The length of a line in its own coordinates. */
double lines_coordinate_length(const Space *space, const Lines *lines, int line);

/*
 * One part, ready for measuring. On an ellipsoid long segments are divided into pieces that are nearly
 * straight in 3-D. A position is a length in the line's own coordinates from the start of the part.
 */
typedef struct {
    const Space *space;
    bool great_circles;
    VECTOR(Place) places; /* at least two */
    Doubles positions;
    double sag; /* no piece strays further than this from its chord */
} Path;

Path path_new(const Space *space);
void path_load(Path *path, const Lines *lines, int part);

/* The place a `share` of the way along the piece that starts at places[piece]. */
Place path_on_piece(const Path *path, int piece, double share);
double path_position(const Path *path, int piece, double share);
Place path_at(const Path *path, double position);

/* Unless it repeats the last one. */
void append_vertex(Points *vertices, Point at);

#endif
