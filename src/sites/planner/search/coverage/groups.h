/* For questions of who can be served at all: points with the same sites, and of like worth, as one. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_GROUPS_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_GROUPS_H

#include "sites/planner/core/model.h"

typedef struct {
    double load; /* above 0 */
    double weight;
    double saving; /* what serving it takes off the objective */
    double worth;  /* of serving it, to the search; above 0 */
    int rank;      /* from 0, by worth per load; where room lacks, the higher go first */
    bool is_needed;
    bool takes_room; /* if not, its load is a mere measure */
} PointGroup;

typedef struct {
    VECTOR(PointGroup) groups;
    int *group_of; /* per point; NONE if serving it is of no use */
    Lists members;
    Lists sites;   /* per group */
    Lists of_site; /* per site, its groups */
    int rank_count;
    double least_cost;   /* of service and penalties, if all groups are served */
    double total_weight; /* of the groups */
    bool has_savings;
} PointGroups;

/* All lists must be complete. Unless the model is one of coverage, its costs are ignored. */
PointGroups point_groups_new(const FacilityModel *model, bool has_load_limits);

#endif
