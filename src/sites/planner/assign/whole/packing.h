/*
 * Whole points at open sites, while a search moves them. A site may be loaded beyond its limits, at a price
 * per unit that the search adapts. Unserved points stand at one more site, `nowhere`, where their weight is
 * their load, and whose capacity is the weight that least_served can spare.
 *
 * Invariant: `cost`, `fines`, `faults` and the loads are those of the points' present sites.
 */
#ifndef STALOC_SITES_PLANNER_ASSIGN_WHOLE_PACKING_H
#define STALOC_SITES_PLANNER_ASSIGN_WHOLE_PACKING_H

#include "sites/planner/core/plan.h"

typedef struct {
    int site, slot; /* among the site's members */
    double cost, load;
    Keyed *choices; /* the open sites on its list, and nowhere if allowed: cheapest first, up to a NONE */
} PackedPoint;

typedef struct {
    double load, least, most;
    double price; /* of a unit of load outside the limits */
    Ints members;
    Keyed *listers; /* the points that list it, with their costs */
    int lister_count;
    int slot; /* among the open sites; NONE if closed */
    bool is_awake, has_new_room;
} PackedSite;

/* A point left a site where it had this cost. Without a point, the site was opened or closed. */
typedef struct {
    int point, site;
    double cost;
} PackingChange;

typedef struct {
    const FacilityModel *model;
    int nowhere;
    PackedPoint *points;
    PackedSite *sites;
    Ints open;
    bool is_complete; /* no point's list was cut short */

    double cost, fines;
    int faults;        /* sites outside their limits */
    int stranded;      /* points that must be served, but have no choice */
    double base_price; /* what it typically costs to move a unit of load to its next site */

    Ints awake; /* sites near a change, where an improvement may start */
    VECTOR(PackingChange) changes;
    int64_t work;
} Packing;

typedef struct {
    int changes;
    double cost, fines;
} PackingMark;

typedef struct {
    const Ints *open;
    const Servings *servings; /* a point starts where most of it is served, or else at its cheapest choice */
    const bool *is_usable;    /* per site, whether it may ever be open; true of the open ones */
    int depth;                /* each point lists its sites up to so many open ones */
} PackingStart;

Packing packing_new(FacilityModel *model, PackingStart start);

/* The greatest depth up to `wanted` whose lists fit a fixed allowance of memory, but at least 2. */
int packing_affordable_depth(const FacilityModel *model, int open_count, int wanted);

/* The open sites by their slots, and after them nowhere. */
static inline int packing_site_at(const Packing *packing, int slot)
{
    return slot < packing->open.count ? packing->open.items[slot] : packing->nowhere;
}

static inline double packing_size(const Packing *packing, int point, int site)
{
    return site == packing->nowhere ? packing->model->weights[point] : packing->points[point].load;
}

/* What the point would cost at its cheapest choice other than its site; INFINITY if it has none. */
static inline double cheapest_other(const PackedPoint *point)
{
    return point->choices[point->choices[0].index == point->site].key;
}

static inline double site_excess(const PackedSite *site, double load)
{
    return MAX(MAX(load - site->most, site->least - load), 0.0);
}

/* What the site's fine grows by if its load does. */
static inline double site_fine_change(const PackedSite *site, double added)
{
    return site->price * (site_excess(site, site->load + added) - site_excess(site, site->load));
}

static inline bool packing_is_feasible(const Packing *packing)
{
    return packing->faults == 0 && packing->stranded == 0;
}

void packing_wake(Packing *packing, int site);
void packing_move(Packing *packing, int point, Keyed choice);

/* The point's best choice at the present prices, other than its site; nowhere if it has none. */
Keyed packing_best_other(const Packing *packing, int point);

/* Opens it empty. */
void packing_open(Packing *packing, int site);
/* Sends its points to their best other choices. */
void packing_close(Packing *packing, int site);

void packing_set_price(Packing *packing, int site, double price);

static inline PackingMark packing_mark(const Packing *packing)
{
    return (PackingMark){.changes = packing->changes.count, .cost = packing->cost, .fines = packing->fines};
}

/* Takes back the changes since the mark, and lets every site sleep. No price in use may have changed. */
void packing_undo(Packing *packing, PackingMark mark);

/* Sums everything afresh, which ends the drift of the running sums. */
void packing_recount(Packing *packing);

/* The servings, and the open sites unless that is NULL, as they were before the listed changes. */
void packing_read(const Packing *packing, Servings *servings, Ints *open);

#endif
