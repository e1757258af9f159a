/* Each stretch of street with its nearest site. */
#ifndef STALOC_GRAPH_CATCHMENTS_H
#define STALOC_GRAPH_CATCHMENTS_H

#include "graph/road_map.h"

typedef struct {
    const RoadMap *roads;
    const Access *sites; /* those that are too far serve nothing */
    int site_count;
    bool is_to_site;
    double radius; /* may be INFINITY */
} CatchmentProblem;

/* A part of one edge of the network, along which the distance changes evenly. It runs as the edge does. */
typedef struct {
    int site, edge;
    double shares[2]; /* of the edge, at the start and the end; ascending */
    double distances[2];
} ServedStretch;

typedef VECTOR(ServedStretch) ServedStretches;

/* In order of edge and share. Of equally near sites the first wins. What no site reaches is left out. */
ServedStretches served_stretches(const CatchmentProblem *problem);

#endif
