/* Travel along the shortest paths of a graph, which may be directed, and the ways to it and from it. */
#ifndef STALOC_TRAVEL_ROADS_H
#define STALOC_TRAVEL_ROADS_H

#include "travel/road_ends.h"
#include "travel/travel.h"

Travel *travel_on_roads(TravelRoads roads, int site_count, int demand_count);

/* For travel on roads: the same sites and demand, with every arc turned round. */
Travel *travel_against_roads(const Travel *travel);

#endif
