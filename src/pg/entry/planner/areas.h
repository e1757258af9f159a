/* Polygon sites, which serve the demand inside them. */
#ifndef STALOC_PG_ENTRY_PLANNER_AREAS_H
#define STALOC_PG_ENTRY_PLANNER_AREAS_H

#include "pg/entry/sites/located.h"

/* The site's polygon as EWKB, or NULL. */
bytea *area_of_site(const SiteInput *input, int site);

/* The input's travel with only the pairs in reach: inside the polygon of a flagged site, or within the
 * radius. */
Travel *travel_within_areas(Call *call, const SiteInput *input, const bool *is_area, const double *radii);

#endif
