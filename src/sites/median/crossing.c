/*
 * With many medians, a rival solution is better in some places and worse in others. Take the sites that only
 * one of the two has, and join those that serve the same point, one in each. That gives independent parts:
 * whichever of them change over to the rival's sites, every point keeps one of its two sites. So the cost
 * falls by at least the sum of the parts' savings.
 *
 * Invariant: the parts that change over open as many sites as they close.
 */
#include "sites/median/crossing.h"

#include "base/union_find.h"

/* Parts that change the number of sites by more than this are rare, and stay as they are. */
enum { LARGEST_SURPLUS = 3 };

/* All per site. A part goes by its root. */
typedef struct {
    int count;
    const bool *is_own, *is_rivals;
    int *parents;
    double *changes; /* of the cost, if the part changes over */
    int *surpluses;  /* likewise of the number of sites */
    bool *changes_over;
} Parts;

static Parts parts_of(const Medians *medians, const Ints *rival, const Keyed *rivals_nearest)
{
    const SiteProblem *problem = medians->problem;
    int count = problem->travel->site_count, demand_count = problem->travel->demand_count;
    Parts parts = {.count = count,
                   .is_own = flags_of(&medians->sites, count),
                   .is_rivals = flags_of(rival, count),
                   .parents = ints_identity(count),
                   .changes = NEW(double, count),
                   .surpluses = NEW(int, count),
                   .changes_over = NEW(bool, count)};
    for (int demand = 0; demand < demand_count; demand++) {
        int own = medians->nearest[demand].index, other = rivals_nearest[demand].index;
        if (!parts.is_rivals[own] && !parts.is_own[other])
            parts.parents[find_root(parts.parents, own)] = find_root(parts.parents, other);
        poll_at(demand);
    }
    for (int demand = 0; demand < demand_count; demand++) {
        Keyed own = medians->nearest[demand], other = rivals_nearest[demand];
        int site = parts.is_rivals[own.index] ? other.index : own.index;
        parts.changes[find_root(parts.parents, site)] += problem->weights[demand] * (other.key - own.key);
        poll_at(demand);
    }
    for (int site = 0; site < count; site++)
        parts.surpluses[find_root(parts.parents, site)] += parts.is_rivals[site] - parts.is_own[site];
    return parts;
}

/* Those with this surplus that still stay, best first. */
static KeyedVector parts_with_surplus(const Parts *parts, int surplus)
{
    KeyedVector found = {0};
    RESERVE(found, 1);
    for (int site = 0; site < parts->count; site++)
        if (parts->surpluses[site] == surplus && !parts->changes_over[site])
            PUSH(found, (Keyed){parts->changes[site], site});
    sort_keyed(found.items, found.count);
    return found;
}

/* Changes over one part with the surplus and `partners` that make up for it, as often as that saves. */
static void match_parts(Parts *parts, int surplus, int partners)
{
    KeyedVector ones = parts_with_surplus(parts, surplus);
    KeyedVector others = parts_with_surplus(parts, -surplus / partners);
    for (int i = 0; i < ones.count && i < others.count / partners; i++) {
        double change = ones.items[i].key;
        for (int j = i * partners; j < (i + 1) * partners; j++)
            change += others.items[j].key;
        if (change >= 0)
            return;
        parts->changes_over[ones.items[i].index] = true;
        for (int j = i * partners; j < (i + 1) * partners; j++)
            parts->changes_over[others.items[j].index] = true;
    }
}

static Ints crossed_sites(Parts *parts)
{
    for (int site = 0; site < parts->count; site++)
        parts->changes_over[site] = parts->surpluses[site] == 0 && parts->changes[site] < 0;
    for (int surplus = 1; surplus <= LARGEST_SURPLUS; surplus++)
        match_parts(parts, surplus, 1);
    for (int surplus = 2; surplus <= LARGEST_SURPLUS; surplus++) {
        match_parts(parts, surplus, surplus);
        match_parts(parts, -surplus, surplus);
    }
    Ints sites = {0};
    for (int site = 0; site < parts->count; site++)
        if (parts->changes_over[find_root(parts->parents, site)] ? parts->is_rivals[site]
                                                                 : parts->is_own[site])
            PUSH(sites, site);
    return sites;
}

void medians_cross(Medians *medians, const Ints *rival)
{
    Scope scope = scope_open();
    Travel *travel = medians->problem->travel;
    Keyed *nearest = nearest_medians(travel, rival);
    Ints other = {0};
    ASSIGN(other, *rival);
    double cost = service_cost(medians->problem, nearest);
    if (cost < medians->best.objective) {
        /* The better of the two is the one to improve. */
        Keyed *former = COPY(medians->nearest, travel->demand_count);
        ASSIGN(other, medians->sites);
        medians_offer_served(medians, rival, nearest);
        nearest = former;
    }
    if (isfinite(cost) && !out_of_time()) {
        Parts parts = parts_of(medians, &other, nearest);
        Ints sites = crossed_sites(&parts);
        bool differs = false;
        for (int i = 0; i < sites.count; i++)
            differs |= !parts.is_own[sites.items[i]];
        if (differs)
            medians_offer(medians, &sites);
    }
    scope_close(scope);
}
