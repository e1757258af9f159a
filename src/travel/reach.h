/* The sites within a radius of every demand point, searched from the side that the travel prefers. */
#ifndef STALOC_TRAVEL_REACH_H
#define STALOC_TRAVEL_REACH_H

#include "base/lists.h"
#include "travel/travel.h"

/* Per demand point, all of them, in no particular order. */
Lists all_sites_within(Travel *travel, double radius);

typedef struct ReachVisitor {
    void (*visit)(void *context, int demand, const Ints *sites); /* it may run in an inner scope */
    void *context;
} ReachVisitor;

/* The same for one point after another, in this order, and if possible without holding all pairs. */
void visit_sites_within(Travel *travel, const int *order, double radius, ReachVisitor visitor);

/* Per demand point, the nearest `most` of these sites, nearest first. Both calls agree on what is within. */
Lists nearest_sites_within(Travel *travel, const Ints *sites, double radius, int most);

#endif
