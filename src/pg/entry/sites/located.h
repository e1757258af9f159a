/* Sites and demand: as they are read, and as a problem. */
#ifndef STALOC_PG_ENTRY_SITES_LOCATED_H
#define STALOC_PG_ENTRY_SITES_LOCATED_H

#include "pg/io/source.h"
#include "sites/problem.h"

/* What sites and demand both have. On a network, `node` may stand in for `geom`. */
typedef struct {
    const char *source;
    Column id, node, geom;
    int count;
} Located;

typedef struct {
    SiteProblem problem;
    const int64_t *site_ids;
    const Point *site_points, *demand_points; /* either may be NULL */
    const int *site_rows, *demand_rows;       /* in their sources, as some are left out or have parts */
    const int *part_counts;                   /* per row of the demand, its points */
    const Column *site_geom;
} SiteInput;

#endif
