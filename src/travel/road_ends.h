/* A road graph, and how the sites and the demand meet it. */
#ifndef STALOC_TRAVEL_ROAD_ENDS_H
#define STALOC_TRAVEL_ROAD_ENDS_H

#include "graph/network.h"

/* The straight way between a point and the roads. */
typedef struct {
    Point off_road, on_road;
} AccessLine;

/* What routes are drawn from. */
typedef struct {
    const Network *network;   /* NULL if there is no geometry */
    const GraphPoint *starts; /* per edge of the graphs, as in a Subdivision of the network */
    const AccessLine *site_lines, *demand_lines;
} RoadShapes;

typedef enum { CONTRACT_IF_IT_PAYS, CONTRACT_ALWAYS } Contracting;

typedef struct {
    /* The same graph if it is undirected. Otherwise each has the arcs of the other, turned round. */
    const Graph *from_sites, *from_demand;
    const int *site_nodes, *demand_nodes;
    /* The cost between each and its node, or NULL if all are 0. Only demand's may be INFINITY. */
    const double *site_access, *demand_access;
    double path_error;        /* of lengths that come from rounded coordinates */
    bool searches_from_sites; /* for the pairs within a radius, unless a hierarchy finds them */
    Contracting contracting;
    RoadShapes shapes;
} TravelRoads;

static inline double access_at(const double *access, int index)
{
    return access ? access[index] : 0;
}

#endif
