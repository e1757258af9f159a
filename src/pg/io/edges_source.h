/* The `edges` source that all network functions share: a bare one, or one that staloc.network describes. */
#ifndef STALOC_PG_IO_EDGES_SOURCE_H
#define STALOC_PG_IO_EDGES_SOURCE_H

#include "graph/road_map.h"
#include "pg/io/edge_table.h"

typedef struct {
    Network *network; /* the same as roads.network */
    RoadMap roads;
    bool is_described;
    Description description; /* for bare edges: their text, the defaults, and two-way travel */
    Description suggestion;  /* for bare edges: the description that their warnings propose */
    Column ids;              /* per row, closed rows and twins included */
} EdgesSource;

/* Call it without edges too, so that a bad value is refused there as well. */
double read_snap(const Call *call);

/*
 * Reads the arguments `edges` and `snap`, warns of what bare edges leave unsaid, and notes the column, unit
 * and direction in the details. `extra` is one more column to read, or NULL.
 */
EdgesSource read_edges_for(Call *call, EdgesUse use, Column *extra);

/* Lines alone, as an aggregate gets them, read like bare edges. */
RoadMap roads_of_lines(const Call *call, const Lines *lines, int count);

/*
 * Attaches the points of the named source, or fails if the edges have no geometry or there are none. On bare
 * edges a point takes the nearest edge of any kind, and its access costs nothing and is never too far.
 */
Access *attach_to_roads(EdgesSource *edges, const char *source, const Point *points, int count);
/* Fails if no row has the node that the row's column names. */
Access access_of_row(const EdgesSource *edges, const char *source, const Column *id, const Column *node,
                     int row);

typedef struct {
    const char *source;
    const Access *accesses;
    const int64_t *ids; /* per access, or NULL */
    int count;
} AttachedSource;

/*
 * For bare edges, warns of points on scraps, and of points that moved further than the radius (NAN if there
 * is none). Call it once with all sources, so that each cause draws one message.
 */
void warn_of_attaching(const EdgesSource *edges, const AttachedSource *sources, int count, double radius);

/* Warns that the source's points beyond max_access, if any, are left out. `what` names them in the plural. */
void warn_of_far_points(const AttachedSource *source, const char *what);

#endif
