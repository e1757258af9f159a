/* What a kind of distance implements. Only this folder includes it. */
#ifndef STALOC_TRAVEL_KIND_H
#define STALOC_TRAVEL_KIND_H

#include "base/lists.h"
#include "base/sort.h"
#include "geo/lines.h"

typedef struct Travel Travel;
typedef struct Nearby Nearby;
typedef struct ReachVisitor ReachVisitor;

struct TravelKind {
    Travel *(*for_demand)(const Travel *travel, const Ints *demand);
    void (*from_site)(Travel *travel, int site, double *distances);
    void (*between)(Travel *travel, int site, const int *demand, int count, double *distances);
    /* Lowers `nearest`, which starts at INFINITY and NONE. It runs in a scope of its own. */
    void (*find_nearest)(Travel *travel, const Ints *sites, Keyed *nearest);
    /* NULL if distances are not sums. */
    double (*widen_radius)(const Travel *travel, double radius);
    /* Sets `found` to distances and demand points, in any order. NULL unless it may search from sites. */
    void (*find_demand_within)(Travel *travel, int site, double radius, KeyedVector *found);
    /* As nearest_sites_within, for INT_MAX in any order. False if it leaves that to reach.c; may be NULL. */
    bool (*list_within)(Travel *travel, const Ints *sites, double radius, int most, Lists *reach);
    /* As visit_sites_within. False if it leaves that to reach.c; may be NULL. */
    bool (*visit_within)(Travel *travel, const int *order, double radius, const ReachVisitor *visitor);
    /* NULL if nothing is known. It runs in a scope of its own. */
    void (*keep_decisive)(Travel *travel, Ints *sites, Ints *demand);
    /* Fills the routes, which start empty. NULL if there is never any geometry. */
    void (*trace)(Travel *travel, int site, const int *demand, int count, Points *routes);

    /* Returns what search_nearby keeps in `nearby->state`. */
    void *(*prepare_nearby)(const Nearby *nearby);
    /* As nearby_search, with `found` empty. */
    double (*search_nearby)(Nearby *nearby, int demand, int count, double radius);
};

#endif
