/* Travel along the shortest paths of a graph, which may be directed. */
#ifndef STALOC_TRAVEL_ROADS_H
#define STALOC_TRAVEL_ROADS_H

#include "graph/graph.h"
#include "travel/travel.h"

typedef struct {
    /* The same graph if it is undirected. Otherwise each has the arcs of the other, turned round. */
    const Graph *from_sites, *from_demand;
    const int *site_nodes, *demand_nodes;
    double path_error; /* of lengths that come from rounded coordinates */
} TravelRoads;

Travel *travel_on_roads(TravelRoads roads, int site_count, int demand_count);

#endif
