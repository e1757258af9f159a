/* When a hierarchy pays on the roads. It is built when first needed, and shared by all parts of the demand.
 */
#ifndef STALOC_TRAVEL_ROAD_INDEX_H
#define STALOC_TRAVEL_ROAD_INDEX_H

#include "travel/hubs.h"

typedef struct {
    TravelRoads roads; /* with the whole demand */
    int site_count, demand_count;
    bool serves_sweeps; /* from a site to all demand */
    Hierarchy hierarchy;
    KeyedLists all_at_hub; /* all sites, at any distance; empty until needed */
} RoadIndex;

RoadIndex *road_index_new(TravelRoads roads, int site_count, int demand_count);

/* For the pairs within a radius. Only the radius decides, so that all calls agree on what is within it. */
bool road_index_serves_pairs(const RoadIndex *index, double radius);
/* For lists of the nearest among so many sites. */
bool road_index_serves_lists(const RoadIndex *index, int site_count);

Hierarchy *road_hierarchy(RoadIndex *index);

/* For these sites, or all for NULL, from the demand of `roads`, and no further than the radius. */
HubSearch road_index_search(RoadIndex *index, const TravelRoads *roads, const Ints *sites, double radius);

#endif
