/* Options whose costs grow with the distance travelled. */
#ifndef STALOC_SITES_PLANNER_CORE_WAYS_H
#define STALOC_SITES_PLANNER_CORE_WAYS_H

#include "sites/planner/core/model.h"

typedef struct Ways {
    Travel *travel;
    const double *rates;      /* per point, what a unit of its distance costs */
    const double *base_costs; /* per point, what any service costs beside that; or NULL */
    const double *radii;      /* per site, INFINITY for no limit; or NULL */
} Ways;

static inline double ways_cost(const Ways *ways, int demand, double distance)
{
    double base = ways->base_costs ? ways->base_costs[demand] : 0;
    return base + ways->rates[demand] * distance;
}

/* The travel must have places. */
static inline double ways_straight_cost(const Ways *ways, int demand, int site)
{
    const TravelPlaces *places = ways->travel->places;
    return ways_cost(ways, demand,
                     space_distance(places->space, &places->demand[demand], &places->sites[site]));
}

/* A new model whose lists are searched for as they are needed. */
FacilityModel *facility_model_over(Ways ways);

/* Whether the costs are those of straight lines without radii, so that the next function applies. */
bool facility_ways_are_straight(const FacilityModel *model);

/* The same model, but its lists hold only these sites. They reach as far with fewer pairs. */
FacilityModel *facility_model_listing(const FacilityModel *model, const Ints *sites);

#endif
