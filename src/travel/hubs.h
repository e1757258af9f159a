/* The sites near a point on the roads, found at the hubs of a contraction hierarchy. */
#ifndef STALOC_TRAVEL_HUBS_H
#define STALOC_TRAVEL_HUBS_H

#include "graph/hierarchy.h"
#include "travel/nearby.h"
#include "travel/road_ends.h"

/* Fills empty lists with, per rank, the sites that have it as a hub within the radius, nearest first. */
void list_sites_at_hubs(KeyedLists *at_hub, Hierarchy *hierarchy, const TravelRoads *roads, const Ints *sites,
                        double radius);

/* The part of a hub's sites that a search has yet to read. */
typedef struct {
    const Keyed *next, *end;
    double distance; /* from the point to the hub */
} HubCursor;

/* It grows as it is used, in the scope that it is made in. */
typedef struct {
    Hierarchy *hierarchy;
    const TravelRoads *roads;
    const KeyedLists *at_hub;
    double *distances; /* per site; INFINITY between searches */
    Ints met;
    VECTOR(HubCursor) cursors;
    Ints slot_starts; /* for sorting */
    double last_beyond;
    int64_t work; /* of the last search */
} HubSearch;

HubSearch hub_search_new(Hierarchy *hierarchy, const TravelRoads *roads, const KeyedLists *at_hub,
                         int site_count);

/* Closes a list of the point's sites within the radius: the nearest `most` in order, or all for INT_MAX. */
void hub_search_within(HubSearch *search, int demand, double radius, int most, Lists *reach);

typedef struct {
    int count;
    double radius;
    int open_count;
} SitesWanted;

/* As nearby_search. */
double hub_search_nearby(HubSearch *search, Nearby *nearby, int demand, SitesWanted wanted);

#endif
