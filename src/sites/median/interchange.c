#include "sites/median/interchange.h"

enum { MOST_SHAKEN = 4 };

/* A demand point's two nearest open sites, by their places in its list. Past the list's end there is none. */
typedef struct {
    int first, second;
    int sites[2];
    double costs[2];
    int slot; /* among the members of its first site */
} Service;

/* The demand that an open site serves. */
typedef struct {
    Ints members;
    double span; /* no member has a longer way from its first site to its second */
} Region;

typedef struct {
    Medians *medians;
    Nearby *nearby;
    Ints open;
    bool *is_open;
    Service *services;
    Region *regions; /* per site, after one for the unserved demand */
    Ints affected;
    double *gains, *extras; /* per site: what opening it saves, and what more it saves if one other closes */
    double *from_site;
    Ints touched;
    Ints queue; /* the open sites whose demand has changed since they were last examined */
    bool *is_queued;

    double penalty; /* see medians_penalty */
    double cost;
} Search;

static double price_of(const Search *search, double weight, double distance)
{
    return MIN(weight * distance, search->penalty);
}

static void enqueue(Search *search, int site)
{
    if (site != NONE && !search->is_queued[site]) {
        search->is_queued[site] = true;
        PUSH(search->queue, site);
    }
}

static Region *region_of(const Search *search, int site)
{
    return &search->regions[site + 1];
}

static double second_distance(const Search *search, int demand)
{
    const Service *service = &search->services[demand];
    return service->sites[1] == NONE ? INFINITY : search->nearby->lists[demand].distances[service->second];
}

static void count_gains(Search *search, int demand, double sign)
{
    const Service *service = &search->services[demand];
    const SiteList *list = &search->nearby->lists[demand];
    double weight = search->medians->problem->weights[demand];
    for (int i = 0; i < service->first; i++)
        search->gains[list->sites[i]] +=
            sign * (service->costs[0] - price_of(search, weight, list->distances[i]));

    search->nearby->work += service->first + 10;
    enqueue(search, service->sites[0]);
}

static void serve(Search *search, int demand)
{
    Service *service = &search->services[demand];
    const SiteList *list = &search->nearby->lists[demand];
    int places[2], found = 0, at = 0;
    *service = (Service){.sites = {NONE, NONE}, .costs = {search->penalty, search->penalty}};
    /* A longer list may order ties anew, so the scan starts again. */
    for (; found < 2 && (at < list->count || list->beyond < INFINITY); at++) {
        if (at == list->count) {
            list =
                nearby_list(search->nearby, demand,
                            MAX(at + 1, search->nearby->travel->search_work > 0
                                            ? 0
                                            : 2 * search->nearby->sites.count / MAX(search->open.count, 1)),
                            0);
            found = 0;
            at = -1;
        } else if (search->is_open[list->sites[at]]) {
            places[found++] = at;
        }
    }
    for (int i = 0; i < found; i++) {
        service->sites[i] = list->sites[places[i]];
        service->costs[i] =
            price_of(search, search->medians->problem->weights[demand], list->distances[places[i]]);
    }
    service->first = found > 0 ? places[0] : list->count;
    service->second = found > 1 ? places[1] : list->count;
    Region *region = region_of(search, service->sites[0]);
    service->slot = region->members.count;
    PUSH(region->members, demand);
    region->span =
        MAX(region->span, found > 1 ? list->distances[places[0]] + list->distances[places[1]] : INFINITY);
    search->nearby->work += at;
    count_gains(search, demand, 1);
    host_poll();
}

static bool is_affected(const Search *search, int demand, int closed, double to_opened)
{
    const int *sites = search->services[demand].sites;
    return sites[0] == closed || sites[1] == closed || to_opened < second_distance(search, demand);
}

/* By the triangle inequality, a swap only reaches the regions within their span of one of its two sites. */
static void find_affected_nearby(Search *search, int closed, int opened)
{
    const Travel *travel = search->nearby->travel;
    const Place *sites = travel->places->sites;
    for (const int *site = search->open.items; site < search->open.items + search->open.count; site++) {
        Region *region = region_of(search, *site);
        double span = region->span * (1 + FILTER_MARGIN);
        if (MIN(chord_squared(sites[*site].xyz, sites[closed].xyz),
                chord_squared(sites[*site].xyz, sites[opened].xyz)) > span * span)
            continue;
        for (int i = 0; i < region->members.count; i++) {
            int demand = region->members.items[i];
            if (is_affected(
                    search, demand, closed,
                    space_distance(travel->places->space, &travel->places->demand[demand], &sites[opened])))
                PUSH(search->affected, demand);
            poll_at(i);
        }
        search->nearby->work += 15 * (int64_t)region->members.count;
    }
    search->nearby->work += 5 * (int64_t)search->open.count;
}

static void find_affected(Search *search, int closed, int opened)
{
    Travel *travel = search->nearby->travel;
    search->affected.count = 0;
    if (travel->places) {
        find_affected_nearby(search, closed, opened);
        return;
    }
    travel_from_site(travel, opened, search->from_site);
    search->nearby->work += 6 * travel->demand_count + travel->search_work;
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (is_affected(search, demand, closed, search->from_site[demand]))
            PUSH(search->affected, demand);
}

/* Returns the change in cost, summed point by point so that penalties cancel exactly. */
static double swap_sites(Search *search, int closed, int opened)
{
    find_affected(search, closed, opened);
    for (int i = 0; i < search->open.count; i++)
        search->open.items[i] = search->open.items[i] == closed ? opened : search->open.items[i];
    search->is_open[closed] = false;
    search->is_open[opened] = true;
    region_of(search, opened)->span = 0;
    double change = 0;
    for (int i = 0; i < search->affected.count; i++) {
        int demand = search->affected.items[i];
        Service old = search->services[demand];
        count_gains(search, demand, -1);
        search->services[ints_remove_at(&region_of(search, old.sites[0])->members, old.slot)].slot = old.slot;
        serve(search, demand);
        change += search->services[demand].costs[0] - old.costs[0];
    }
    return change;
}

/* The best site to open if this one closes, with the profit of that swap. */
static Keyed best_replacement(Search *search, int closed)
{
    const Nearby *nearby = search->nearby;
    double loss = 0;
    const Ints *members = &region_of(search, closed)->members;
    for (int member = 0; member < members->count; member++) {
        int demand = members->items[member];
        const Service *service = &search->services[demand];
        const SiteList *list = &nearby->lists[demand];
        double weight = search->medians->problem->weights[demand];
        loss += service->costs[1] - service->costs[0];
        for (int i = 0; i < service->second; i++)
            search->extras[list->sites[i]] +=
                service->costs[1] - MAX(price_of(search, weight, list->distances[i]), service->costs[0]);
        search->nearby->work += service->second;
        host_poll();
    }
    Keyed best = {-INFINITY, NONE};
    for (const int *site = nearby->sites.items; site < nearby->sites.items + nearby->sites.count; site++) {
        double profit = search->gains[*site] + (search->extras[*site] - loss);
        best = profit > best.key && !search->is_open[*site] ? (Keyed){profit, *site} : best;
        search->extras[*site] = 0;
    }
    search->nearby->work += 10 * (int64_t)members->count + 2 * nearby->sites.count;
    return best;
}

static double recount(Search *search)
{
    search->cost = 0;
    for (int demand = 0; demand < search->nearby->travel->demand_count; demand++)
        search->cost += search->services[demand].costs[0];
    return search->cost;
}

/* Profits are differences of sums that may hold penalties, so a swap only stays if the cost has really
 * fallen. */
static void descend(Search *search)
{
    recount(search);
    for (int next = 0; next < search->queue.count; next++) {
        int site = search->queue.items[next];
        search->is_queued[site] = false;
        if (!search->is_open[site] || search->medians->problem->required[site] || out_of_time())
            continue;
        Keyed best = best_replacement(search, site);
        if (best.key <= RUNNING_SUM_ERROR * search->cost)
            continue;
        double change = swap_sites(search, site, best.index);
        if (change < -LEAST_GAIN * search->cost) {
            /* What is left after a penalty has gone would be lost in its rounding error. */
            search->cost = -change > search->cost / 2 ? recount(search) : search->cost + change;
        } else {
            swap_sites(search, best.index, site);
            while (search->queue.count > next + 1)
                search->is_queued[POP(search->queue)] = false;
        }
    }
    search->queue.count = 0;
}

static void shake(Search *search, Random *random)
{
    const Ints *sites = &search->nearby->sites;
    for (int swaps = 1 + random_below(random, MOST_SHAKEN); swaps > 0; swaps--) {
        int closed = search->open.items[random_below(random, search->open.count)],
            opened = sites->items[random_below(random, sites->count)];
        if (!search->medians->problem->required[closed] && !search->is_open[opened])
            swap_sites(search, closed, opened);
    }
}

/* Undoes only the net change: a site that was opened and closed again needs no swap. */
static void restore(Search *search, const Ints *kept)
{
    Ints *extra = &search->touched;
    extra->count = 0;
    for (int i = 0; i < kept->count; i++)
        search->extras[kept->items[i]] = 1;
    for (int i = 0; i < search->open.count; i++)
        if (search->extras[search->open.items[i]] == 0)
            PUSH(*extra, search->open.items[i]);
    for (int i = 0; i < kept->count; i++) {
        search->extras[kept->items[i]] = 0;
        if (!search->is_open[kept->items[i]] && !out_of_time())
            swap_sites(search, POP(*extra), kept->items[i]);
    }
    while (search->queue.count)
        search->is_queued[POP(search->queue)] = false;
}

void search_medians(Medians *medians, Nearby *nearby, const Ints *start, Random *random, int64_t work)
{
    int sites = nearby->travel->site_count, demand_count = nearby->travel->demand_count;
    Search search = {medians,
                     nearby,
                     ints_with_room(start->count),
                     .is_open = flags_of(start, sites),
                     .services = NEW(Service, demand_count),
                     .regions = NEW(Region, sites + 1),
                     .gains = NEW(double, sites),
                     .extras = NEW(double, sites),
                     .from_site = NEW(double, demand_count),
                     .is_queued = NEW(bool, sites),
                     .penalty = medians_penalty(medians)};
    Ints kept = {0};
    nearby->is_open = search.is_open;
    ASSIGN(search.open, *start);

    for (int demand = 0; demand < demand_count && !out_of_time(); demand++)
        serve(&search, demand);
    for (int i = 0; i < start->count; i++)
        enqueue(&search, start->items[i]);

    double kept_cost = INFINITY;
    for (int64_t end = nearby->work + work; !current_run->hit_deadline; shake(&search, random)) {
        descend(&search);
        if (recount(&search) < medians->best.objective * (1 - LEAST_GAIN))
            medians_offer(medians, &search.open);
        if (search.cost <= kept_cost) {
            kept_cost = search.cost;
            ASSIGN(kept, search.open);
        }
        if ((nearby->work += 1000) > end || medians_are_final(medians))
            break;
        restore(&search, &kept);
    }
    nearby->is_open = NULL;
    for (int site = NONE; site < sites; site++)
        memory_free(region_of(&search, site)->members.items);
    void *blocks[] = {search.regions, search.affected.items, search.is_open,   search.services,
                      search.gains,   search.extras,         search.from_site, search.is_queued};
    for (int i = 0; i < LENGTH_OF(blocks); i++)
        memory_free(blocks[i]);
}
