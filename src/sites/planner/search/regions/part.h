/* A plan taken apart by site, from which regions are cut as models of their own and put back. */
#ifndef STALOC_SITES_PLANNER_SEARCH_REGIONS_PART_H
#define STALOC_SITES_PLANNER_SEARCH_REGIONS_PART_H

#include "sites/planner/core/planning.h"

typedef struct {
    FacilityModel *model;
    bool *is_open;
    Servings *served; /* per site */
    double *unserved; /* per point, the share that nobody serves */
    double served_weight;
    Lists closest;                         /* per site, the points whose cheapest site it is */
    int longest_list;                      /* that is worth searching for */
    bool may_fall_back;                    /* a point can go to any open site outside its region */
    int *site_positions, *point_positions; /* in the present region; else NONE */
    int64_t work;
} Territory;

typedef struct {
    FacilityModel *model;
    FacilityPlan plan; /* what the territory does there */
    Ints sites, points;
    Doubles shares;   /* per point, how much of it the region decides on */
    Keyed *fallbacks; /* per point, the open site outside that its penalty stands for, or NONE */
} Region;

Territory territory_new(const Planning *planning);
void territory_read(const Territory *territory, Ints *open, Servings *servings);

/* How many of the point's options it takes to hold so many open sites, as far as that is worth a search. */
int territory_list_length(Territory *territory, int point, int open_count);

/* These open sites with their points, the closed sites among those, and the unserved points there. */
Region region_cut(Territory *territory, const Ints *group);

/* Ends the region. If it is improved, its plan replaces that part of the territory. */
void region_return(Territory *territory, const Region *region, bool is_improved);

#endif
