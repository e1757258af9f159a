/* Each point's cheapest priced sites, found by geometry where high prices would make its list too long. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_ATLAS_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_ATLAS_H

#include "sites/planner/core/ways.h"

typedef struct FlowAtlas FlowAtlas;

typedef struct {
    Vec3 xyz;
    double price; /* per unit of load */
    int site;
} PricedSite;

typedef struct {
    const bool *is_wanted; /* per point; each must have a load */
    const PricedSite *sites;
    int site_count;
    double slack; /* per unit of load */

    /* Gets each wanted point, and at least those sites whose priced cost is within the slack of its best. */
    void (*visit)(void *context, int demand, const PricedSite *sites, int count);
    void *context;
} AtlasQuery;

/* NULL unless the model is large, and every site can serve every point along a straight line. */
FlowAtlas *flow_atlas_new(const FacilityModel *model);

/* Returns its work. */
int64_t flow_atlas_search(const FlowAtlas *atlas, const AtlasQuery *query);

/* No longer than the distance. */
static inline double chord_between(Vec3 a, Vec3 b)
{
    return sqrt(chord_squared(a, b));
}

#endif
