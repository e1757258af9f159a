/* How to divide a node in two. */
#ifndef STALOC_SITES_PLANNER_BOUND_DIVISION_H
#define STALOC_SITES_PLANNER_BOUND_DIVISION_H

#include "sites/planner/bound/groups.h"

typedef enum { DIVIDE_NOTHING, DIVIDE_COUNT, DIVIDE_SITE, DIVIDE_PAIR } DivisionKind;

/* One side takes more sites of a group than `count`, or the site, or the pair. The other does not. */
typedef struct {
    DivisionKind kind;
    SiteGroup *group;
    double count; /* the group's in the relaxation; not whole */
    int site;
    Decision pair;
} Division;

/* For the dual's restriction, which must have undecided sites. */
Division divide_sites(const FacilityDual *dual, const SiteGroups *groups);

void restrict_to_side(Restriction *restriction, const Division *division, bool takes);

/* Notes how far the bound rose on one side of a division by count. */
void learn_from_side(const Division *division, bool takes, double rise);

#endif
