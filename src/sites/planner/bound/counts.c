/*
 * The least value of k sites of a group is convex in k, and its increments are the group's values in order.
 * A limit fixes the first few of those and drops the last, and the rest compete in the next larger group. So
 * choosing greedily, from the smallest group outwards, is exact. For the same reason one exchange at most
 * makes up for a site that changes sides.
 *
 * Invariant: the limits are in order of size, so that each comes before those around it.
 */
#include "sites/planner/bound/counts.h"

static int find_limit(const CountLimits *limits, const int *sites, int size)
{
    for (int i = 0; i < limits->count; i++)
        if (limits->items[i].sites == sites && limits->items[i].size == size)
            return i;
    return NONE;
}

CountLimit count_limit_on(const Restriction *restriction, const int *sites, int size)
{
    int at = find_limit(&restriction->limits, sites, size);
    return at == NONE ? (CountLimit){.sites = sites, .size = size, .most = size}
                      : restriction->limits.items[at];
}

void set_count_limit(Restriction *restriction, CountLimit limit)
{
    CountLimits *limits = &restriction->limits;
    int at = find_limit(limits, limit.sites, limit.size);
    if (at == NONE) {
        PUSH(*limits, limit);
        for (at = limits->count - 1; at > 0 && limits->items[at - 1].size > limit.size; at--)
            limits->items[at] = limits->items[at - 1];
    }
    limits->items[at] = limit;
}

static bool apply_limit(const CountLimit *limit, const double *values, SiteState *states, Keyed *ranked)
{
    int count = 0, least = limit->least, most = limit->most;
    for (int i = 0; i < limit->size; i++) {
        int site = limit->sites[i];
        least -= states[site] == SITE_OPEN;
        most -= states[site] == SITE_OPEN;
        if (states[site] == SITE_FREE)
            ranked[count++] = (Keyed){values[site], site};
    }
    if (most < 0 || least > count)
        return false;
    if (most < count) {
        select_smallest(ranked, count, most);
        while (count > most)
            states[ranked[--count].index] = SITE_CLOSED;
    }
    if (least > 0)
        select_smallest(ranked, count, least);
    for (int i = 0; i < least; i++)
        states[ranked[i].index] = SITE_OPEN;
    return true;
}

bool apply_count_limits(const CountLimits *limits, const double *values, SiteState *states, Keyed *ranked)
{
    for (int i = 0; i < limits->count; i++) {
        INVARIANT(i == 0 || limits->items[i - 1].size <= limits->items[i].size);
        if (!apply_limit(&limits->items[i], values, states, ranked))
            return false;
    }
    return true;
}

/* A limited group, or after them the whole. */
typedef struct {
    int parent;
    bool can_grow, can_shrink;
    double making_room, replacing; /* the least cost of making up for one site more, and one less */
} Nest;

/* Leaves in `homes` each site's smallest nest. */
static Nest *nests_of(const CountedChoice *choice, int *homes)
{
    int whole = choice->limits->count;
    bool *is_chosen = NEW(bool, choice->site_count);
    for (int i = 0; i < choice->chosen; i++)
        is_chosen[choice->ranked[i].index] = true;
    for (int site = 0; site < choice->site_count; site++)
        homes[site] = whole;
    Nest *nests = NEW(Nest, whole + 1);
    nests[whole] = (Nest){.making_room = choice->chosen < choice->most ? 0 : INFINITY,
                          .replacing = choice->chosen > choice->least ? 0 : INFINITY};
    for (int nest = whole - 1; nest >= 0; nest--) {
        const CountLimit *limit = &choice->limits->items[nest];
        int parent = homes[limit->sites[0]], open_count = 0;
        for (int i = 0; i < limit->size; i++) {
            int site = limit->sites[i];
            INVARIANT(homes[site] == parent);
            homes[site] = nest;
            open_count += is_chosen[site] || choice->states[site] == SITE_OPEN;
        }
        nests[nest] = (Nest){.parent = parent,
                             .can_grow = (open_count < limit->most),
                             .can_shrink = (open_count > limit->least),
                             .making_room = INFINITY,
                             .replacing = INFINITY};
    }
    return nests;
}

/* An exchange leads out of the groups that can lose a site, and into those that can take one. */
static void spread_exchanges(Nest *nests, int whole)
{
    for (int i = 0; i < whole; i++) {
        Nest *parent = &nests[nests[i].parent];
        if (nests[i].can_shrink)
            parent->making_room = MIN(parent->making_room, nests[i].making_room);
        if (nests[i].can_grow)
            parent->replacing = MIN(parent->replacing, nests[i].replacing);
    }
    for (int i = whole - 1; i >= 0; i--) {
        const Nest *parent = &nests[nests[i].parent];
        if (nests[i].can_grow)
            nests[i].making_room = MIN(nests[i].making_room, parent->making_room);
        if (nests[i].can_shrink)
            nests[i].replacing = MIN(nests[i].replacing, parent->replacing);
    }
}

void price_changes_of_side(const CountedChoice *choice, double *growths)
{
    Scope scope = scope_open();
    int *homes = NEW(int, choice->site_count);
    Nest *nests = nests_of(choice, homes);
    for (int i = 0; i < choice->count; i++) {
        int site = choice->ranked[i].index;
        Nest *home = &nests[homes[site]];
        if (i < choice->chosen)
            home->making_room = MIN(home->making_room, -choice->values[site]);
        else
            home->replacing = MIN(home->replacing, choice->values[site]);
    }
    spread_exchanges(nests, choice->limits->count);
    for (int i = 0; i < choice->count; i++) {
        int site = choice->ranked[i].index;
        if (i < choice->chosen)
            growths[site] = nests[homes[site]].replacing - choice->values[site];
        else
            growths[site] = choice->values[site] + nests[homes[site]].making_room;
    }
    scope_close(scope);
}
