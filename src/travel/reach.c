#include "travel/reach.h"

#include "travel/kind.h"
#include "travel/nearby.h"

static Lists search_from_demand(Travel *travel, const Ints *sites, double radius, int most)
{
    Lists reach = lists_new();
    Scope scope = scope_open();
    Nearby nearby = nearby_new(travel, sites);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        nearby_search(&nearby, demand, 0, radius);
        for (int i = 0; i < MIN(most, nearby.found.count); i++)
            lists_add(&reach, nearby.found.items[i].index);
        lists_close(&reach);
    }
    scope_close(scope);
    return reach;
}

static bool is_listed_by_kind(Travel *travel, const Ints *sites, double radius, int most, Lists *reach)
{
    return travel->kind->list_within && travel->kind->list_within(travel, sites, radius, most, reach);
}

Lists all_sites_within(Travel *travel, double radius)
{
    Lists reach;
    if (is_listed_by_kind(travel, NULL, radius, INT_MAX, &reach))
        return reach;
    if (!travel->searches_from_sites)
        return search_from_demand(travel, NULL, radius, INT_MAX);
    Lists by_site = lists_new();
    KeyedVector found = {0};
    for (int site = 0; site < travel->site_count; site++) {
        travel->kind->find_demand_within(travel, site, radius, &found);
        for (int i = 0; i < found.count; i++)
            lists_add(&by_site, found.items[i].index);
        lists_close(&by_site);
    }
    reach = lists_transpose(&by_site, travel->demand_count);
    lists_free(&by_site);
    return reach;
}

void visit_sites_within(Travel *travel, const int *order, double radius, ReachVisitor visitor)
{
    if (travel->kind->visit_within && travel->kind->visit_within(travel, order, radius, &visitor))
        return;
    Lists reach = all_sites_within(travel, radius);
    for (int i = 0; i < reach.count; i++) {
        Ints sites = {.items = list_items(&reach, order[i]), .count = list_size(&reach, order[i])};
        visitor.visit(visitor.context, order[i], &sites);
        host_poll();
    }
    lists_free(&reach);
}

/* Keeps the list ascending, and at most `most` long. Of equal keys, the earlier stays ahead. */
static void keep_if_nearer(KeyedVector *nearest, Keyed site, int most)
{
    if (nearest->count < most)
        PUSH(*nearest, site);
    else if (site.key >= LAST(*nearest).key)
        return;
    int place = nearest->count - 1;
    for (; place > 0 && nearest->items[place - 1].key > site.key; place--)
        nearest->items[place] = nearest->items[place - 1];
    nearest->items[place] = site;
}

Lists nearest_sites_within(Travel *travel, const Ints *sites, double radius, int most)
{
    INVARIANT(most > 0);
    Lists reach;
    if (is_listed_by_kind(travel, sites, radius, MIN(most, travel->site_count), &reach))
        return reach;
    if (!travel->searches_from_sites)
        return search_from_demand(travel, sites, radius, most);
    reach = lists_new();
    Scope scope = scope_open();
    KeyedVector *nearest = NEW(KeyedVector, travel->demand_count);
    KeyedVector found = {0};
    for (int i = 0; i < sites->count; i++) {
        travel->kind->find_demand_within(travel, sites->items[i], radius, &found);
        for (int j = 0; j < found.count; j++) {
            Keyed site = {.key = found.items[j].key, .index = sites->items[i]};
            keep_if_nearer(&nearest[found.items[j].index], site, most);
            poll_at(j);
        }
    }
    for (int demand = 0; demand < travel->demand_count; demand++) {
        for (int i = 0; i < nearest[demand].count; i++)
            lists_add(&reach, nearest[demand].items[i].index);
        lists_close(&reach);
        poll_at(demand);
    }
    scope_close(scope);
    return reach;
}
