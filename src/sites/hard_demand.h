/* A full cover of many points, posed on those that are hardest to cover. */
#ifndef STALOC_SITES_HARD_DEMAND_H
#define STALOC_SITES_HARD_DEMAND_H

#include "cover/cover.h"
#include "sites/problem.h"

/* Sites that cover these rows so many times cover all reachable demand as often. */
typedef struct {
    Lists rows;         /* the sites within the radius of each of some points */
    bool *is_reachable; /* per demand point, whether it has enough sites */
} HardDemand;

/* Whether it saves time. Methods that rest on the matrix's structure or row counts get it as it is. */
bool hard_demand_pays(const SiteProblem *problem, CoverMethod method);

/* The points of the demand may be NULL; with them, more rows are dropped. */
HardDemand find_hard_demand(Travel *travel, const Point *points, double radius, int times);

/* Uses up the rows. The points of the sites may be NULL; with them, it is faster. */
Cover choose_for_hard_demand(const SiteProblem *problem, Lists *rows, const Point *site_points, int times,
                             CoverMethod method);
/* The same, as a checked plan. */
SitePlan cover_hard_demand(const SiteProblem *problem, Lists *rows, const Point *site_points, double radius,
                           int times, CoverMethod method);

#endif
