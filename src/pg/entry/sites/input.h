/* The sources of the functions that choose among given sites. */
#ifndef STALOC_PG_ENTRY_SITES_INPUT_H
#define STALOC_PG_ENTRY_SITES_INPUT_H

#include "pg/entry/sites/located.h"

/* Reads `sites` and `demand`, with `edges` or `distances` if given. */
SiteInput read_site_input(Call *call);

/* What a function reads beyond those. Each list ends in NULL, or is NULL. */
typedef struct {
    Column *const *sites, *const *demand;
    double default_cost;
    bool keeps_areas;     /* see Column */
    const Column *covers; /* among those of the sites, if they may be a plan */
} MoreColumns;

SiteInput read_site_input_with(Call *call, MoreColumns more);

/* For a function that reads one such source by itself. Each list ends in NULL, and `more` may be NULL. */
Located located_new(const char *source, ColumnKind kind, bool needs_geometry);
void read_located(Call *call, Located *located, Column *const *common, Column *const *more, bool has_nodes);

/* Such a column's values, for the sites and the demand points that the input has now. */
double *site_numbers(const SiteInput *input, const Column *column);
double *demand_numbers(const SiteInput *input, const Column *column);

/* Applies on_unreachable to the demand that is not flagged, and counts it. */
int report_unreachable(Call *call, const SiteInput *input, const bool *is_reachable);

/* Keeps the flagged demand, and applies on_unreachable to the rest. */
void keep_reachable(Call *call, SiteInput *input, const bool *is_reachable);

#endif
