/* Travel by a list of distances. A pair that is not listed has no way. */
#ifndef STALOC_TRAVEL_TABLE_H
#define STALOC_TRAVEL_TABLE_H

#include "travel/travel.h"

typedef struct {
    int demand, site;
    double distance;
} Pair;

/* A pair that is listed twice counts as the nearer. */
Travel *travel_by_table(const Pair *pairs, int count, int site_count, int demand_count);

#endif
