/* A network with what it costs to travel each way, and the ways between it and points beside it. */
#ifndef STALOC_GRAPH_ROAD_MAP_H
#define STALOC_GRAPH_ROAD_MAP_H

#include "graph/network.h"

typedef enum {
    ROAD_SOUND, /* within a strongly connected part that is no scrap */
    ROAD_SCRAP, /* within one that is */
    ROAD_TRAP   /* one-way from one such part to another, so there is no way back */
} RoadKind;

/*
 * Rows keep the source's numbers. One that is closed both ways has no edges in the network, and nor has the
 * second of two twins: the first takes, for each direction, the cost of the row that runs that way if there
 * is no reverse column, and otherwise the cheaper cost.
 */
typedef struct {
    Network *network;
    int row_count;
    /* Per row: itself; or its twin, which has the edges and runs the other way; or NONE if it is closed. */
    const int *street_of;
    const double *costs[2]; /* per edge, for leaving that end; INFINITY if closed; as in graph_directed */
    bool is_directed;       /* some edge's two costs differ */
    bool costs_are_lengths; /* in every open direction */
    const RoadKind *kinds;  /* per edge */
    const int *part_of;     /* per node, its strongly connected part */
    const double *rates;    /* per row: its cheaper cost for each unit of its geometry's length */
    struct SoundPieces *sound_pieces; /* once a point has needed them */
} RoadMap;

typedef struct {
    NetworkInput network; /* `measured` must be set if there are lines */
    double *costs[2];     /* per row, forwards and backwards; INFINITY if closed. Twins are merged in place */
    bool is_reverse_assumed; /* so a twin knows better what it costs */
    bool keeps_lengths;      /* twins that differ in length stay apart; else the shorter counts */
    bool travels_by_cost;    /* the graph's lengths become the cheaper costs */
    int min_part;
} RoadInput;

RoadMap road_map_build(const RoadInput *input);

/* How a point, or a node that was named, meets the network. */
typedef struct {
    GraphPoint point; /* its edge is NONE for a node that only closed rows have */
    Point at;         /* on the network, if that has geometry */
    double length;    /* of the straight way there */
    double cost;      /* of that way */
    int node;         /* if it was named, else NONE; a caller may set it to move the point to that node */
    bool is_named;
    bool is_too_far; /* beyond max_access */
} Access;

typedef struct {
    bool takes_any_edge; /* else only a sound one, if there are such */
    double cost;         /* per unit of length; NAN for the edge's rate */
    double longest;
} AccessRules;

/* Promises that no other points will be attached, nor by other rules. If they are few, that saves an index.
 */
void road_map_expect_only(RoadMap *roads, const Points *points, bool takes_any_edge);

/* The network must have geometry and an edge. */
Access access_of_point(RoadMap *roads, Point point, AccessRules rules);
Access access_of_node(const RoadMap *roads, int node);

/* The roads with a node for each access. The cost of the access itself is not in it. */
typedef struct {
    Subdivision subdivision; /* its lengths are the network's */
    double *costs[2];        /* per edge of the subdivision */
} CutRoads;

CutRoads road_map_cut(const RoadMap *roads, const Access *accesses, int count);

/* The point at a fraction of a row, on its twin if that has the edges. Its edge is NONE on a closed row. */
GraphPoint road_map_point_at(const RoadMap *roads, int row, double fraction);

#endif
