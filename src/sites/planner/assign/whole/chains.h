/* Improving and repairing a packing by ejection chains. */
#ifndef STALOC_SITES_PLANNER_ASSIGN_WHOLE_CHAINS_H
#define STALOC_SITES_PLANNER_ASSIGN_WHOLE_CHAINS_H

#include "base/heap.h"
#include "base/random.h"
#include "sites/planner/assign/whole/packing.h"

typedef struct {
    Packing *packing;
    int most_entries; /* into sites, in the search for one chain */
    int held;         /* a point that no chain moves, or NONE */

    struct ChainLink *links;   /* per point */
    struct ChainVisit *visits; /* per site */
    int64_t search;            /* the number of the present one */
    Heap heap;
} Chains;

Chains chains_new(Packing *packing);

/* Lowers cost plus fines until no site is awake. */
void chains_descend(Chains *chains);

/* Multiplies the prices of the sites outside their limits, and wakes them. */
void chains_raise_prices(Chains *chains, double factor);

/* Sends a random point of the site to one of its other choices, whatever that costs. Returns it, or NONE. */
int chains_kick(Chains *chains, int site, Random *random);

/* Kicks and descends without that point, and goes back if cost plus fines rose. */
void chains_try_kick(Chains *chains, int site, Random *random);

#endif
