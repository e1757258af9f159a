/*
 * Let point i pay c1(i) at its nearest open site, c2(i) at its second nearest, and c(i, j) at site j. Closing
 * r and opening j lowers the cost by gain(j) - loss(r) + extra(j, r), where
 *
 *     gain(j)     = sum over all i of             max(0, c1(i) - c(i, j)),
 *     loss(r)     = sum over the i that r serves of   c2(i) - c1(i),
 *     extra(j, r) = sum over the i that r serves of   max(0, c2(i) - max(c(i, j), c1(i))).
 *
 * These are the gains and losses of Resende and Werneck. Only the gains are stored here: loss and extra are
 * summed for one r at a time, so no table of pairs of sites is needed. A point's terms vanish beyond its
 * second site, so its list is read only that far. An unserved point pays the penalty.
 *
 * A swap touches only the demand around its two sites, so its cost does not grow with p.
 *
 * Invariant: each point's service names its two nearest open sites, the point is a member of their regions
 * and watches all nearer sites, and `gains` holds the sums above.
 */
#include "sites/median/swaps.h"

/* Beside one unit for each entry of a list that is read. */
enum { WORK_PER_POINT = 20, WORK_PER_CANDIDATE = 2, WORK_PER_WATCHER = 6 };
/* Counting the leaders passes over all sites, so other work must come to this much per site in between. */
enum { WORK_BETWEEN_COUNTS = 8 };

static double price_of(const MedianSwaps *swaps, double weight, double distance)
{
    return MIN(weight * distance, swaps->penalty);
}

static void enqueue(MedianSwaps *swaps, int site)
{
    if (site != NONE && !swaps->is_queued[site]) {
        swaps->is_queued[site] = true;
        PUSH(swaps->queue, site);
    }
}

void median_swaps_shorten_queue(MedianSwaps *swaps, int count)
{
    while (swaps->queue.count > count)
        swaps->is_queued[POP(swaps->queue)] = false;
}

static Region *region_of(const MedianSwaps *swaps, int site)
{
    return &swaps->regions[site + 1];
}

const Ints *median_swaps_members(const MedianSwaps *swaps, int site)
{
    return &region_of(swaps, site)->members[0];
}

/* Adds the point's terms to the gains, or with a sign of -1 takes them out. */
static void count_gains(MedianSwaps *swaps, int demand, double sign)
{
    const Service *service = &swaps->services[demand];
    const SiteList *list = &swaps->nearby->lists[demand];
    double weight = swaps->problem->weights[demand];
    for (int i = 0; i < service->places[0]; i++)
        swaps->gains[list->sites[i]] +=
            sign * (service->costs[0] - price_of(swaps, weight, list->distances[i]));
    swaps->nearby->work += service->places[0] + WORK_PER_POINT;
    enqueue(swaps, service->sites[0]);
}

/* A costly search goes on to the second open site by itself. Others are told how far that typically is. */
static void extend_list(MedianSwaps *swaps, int demand)
{
    Nearby *nearby = swaps->nearby;
    int count = nearby->lists[demand].count + 1;
    if (nearby->travel->search_work == 0)
        count = MAX(count, 2 * nearby->sites.count / MAX(swaps->open.count, 1));
    nearby_list(nearby, demand, count, 0);
}

/* Sets the places of the first two open sites in the point's list, and returns how many there are. */
static int find_open_sites(MedianSwaps *swaps, int demand, int places[2])
{
    const SiteList *list = &swaps->nearby->lists[demand];
    for (;;) {
        int found = 0, at = 0;
        for (; found < 2 && at < list->count; at++)
            if (swaps->is_open[list->sites[at]])
                places[found++] = at;
        if (found == 2 || list->beyond == INFINITY) {
            swaps->nearby->work += at;
            return found;
        }
        /* A longer list may order ties anew, so the scan starts again. */
        extend_list(swaps, demand);
    }
}

static void watch_up_to(MedianSwaps *swaps, int demand, int place)
{
    const SiteList *list = &swaps->nearby->lists[demand];
    double from = swaps->watched[demand], to = place < list->count ? list->distances[place] : INFINITY;
    if (to <= from)
        return;
    for (int i = place - 1; i >= 0 && list->distances[i] >= from; i--)
        if (list->distances[i] < to) {
            PUSH(region_of(swaps, list->sites[i])->watchers, demand);
            swaps->nearby->work += WORK_PER_WATCHER;
        }
    swaps->watched[demand] = to;
}

static void serve(MedianSwaps *swaps, int demand)
{
    int places[2];
    int found = find_open_sites(swaps, demand, places);
    const SiteList *list = &swaps->nearby->lists[demand];
    Service *service = &swaps->services[demand];
    *service = (Service){.places = {list->count, list->count},
                         .sites = {NONE, NONE},
                         .costs = {swaps->penalty, swaps->penalty}};
    for (int i = 0; i < found; i++) {
        service->places[i] = places[i];
        service->sites[i] = list->sites[places[i]];
        service->costs[i] = price_of(swaps, swaps->problem->weights[demand], list->distances[places[i]]);
    }
    for (int i = 0; i < 2; i++) {
        Ints *members = &region_of(swaps, service->sites[i])->members[i];
        service->slots[i] = members->count;
        PUSH(*members, demand);
    }
    watch_up_to(swaps, demand, service->places[1]);
    count_gains(swaps, demand, 1);
    host_poll();
}

static void withdraw(MedianSwaps *swaps, int demand)
{
    const Service *service = &swaps->services[demand];
    count_gains(swaps, demand, -1);
    for (int i = 0; i < 2; i++) {
        int moved = ints_remove_at(&region_of(swaps, service->sites[i])->members[i], service->slots[i]);
        swaps->services[moved].slots[i] = service->slots[i];
    }
}

static bool comes_before_second(const MedianSwaps *swaps, int demand, int site)
{
    const int *sites = swaps->nearby->lists[demand].sites;
    int matches = 0, end = swaps->services[demand].places[1];
    for (int i = 0; i < end; i++)
        matches += sites[i] == site;
    swaps->nearby->work += WORK_PER_WATCHER + end / 2;
    return matches > 0;
}

static void find_affected(MedianSwaps *swaps, int closed, int opened)
{
    const Ints *members = region_of(swaps, closed)->members, *watchers = &region_of(swaps, opened)->watchers;
    ASSIGN(swaps->affected, members[0]);
    APPEND(swaps->affected, members[1].items, members[1].count);
    for (int i = 0; i < watchers->count; i++) {
        int demand = watchers->items[i];
        const int *sites = swaps->services[demand].sites;
        if (sites[0] != closed && sites[1] != closed && comes_before_second(swaps, demand, opened))
            PUSH(swaps->affected, demand);
        poll_at(i);
    }
}

double median_swaps_apply(MedianSwaps *swaps, int closed, int opened)
{
    INVARIANT(swaps->is_open[closed] && !swaps->is_open[opened] && !swaps->problem->required[closed]);
    find_affected(swaps, closed, opened);
    swaps->positions[opened] = swaps->positions[closed];
    swaps->open.items[swaps->positions[opened]] = opened;
    swaps->is_open[closed] = false;
    swaps->is_open[opened] = true;

    double change = 0;
    for (int i = 0; i < swaps->affected.count; i++) {
        int demand = swaps->affected.items[i];
        double before = swaps->services[demand].costs[0];
        withdraw(swaps, demand);
        serve(swaps, demand);
        change += swaps->services[demand].costs[0] - before;
    }
    INVARIANT(region_of(swaps, closed)->members[0].count == 0);
    return change;
}

/* Sets extra(j, r) for all j, and returns loss(r). */
static double count_extras(MedianSwaps *swaps, const Ints *members)
{
    double loss = 0;
    for (int member = 0; member < members->count; member++) {
        int demand = members->items[member];
        const Service *service = &swaps->services[demand];
        const SiteList *list = &swaps->nearby->lists[demand];
        double weight = swaps->problem->weights[demand];
        loss += service->costs[1] - service->costs[0];
        for (int i = 0; i < service->places[1]; i++)
            swaps->extras[list->sites[i]] +=
                service->costs[1] - MAX(price_of(swaps, weight, list->distances[i]), service->costs[0]);
        swaps->nearby->work += service->places[1] + WORK_PER_POINT;
        host_poll();
    }
    return loss;
}

static void count_leaders(MedianSwaps *swaps)
{
    const Ints *candidates = &swaps->nearby->sites;
    Keyed *leaders = swaps->leaders;
    int count = 0;
    for (int i = 0; i < candidates->count; i++) {
        int site = candidates->items[i];
        if ((count == MOST_LEADERS && swaps->gains[site] <= leaders[count - 1].key) || swaps->is_open[site])
            continue;
        count = MIN(count + 1, MOST_LEADERS);
        int at = count - 1;
        for (; at > 0 && leaders[at - 1].key < swaps->gains[site]; at--)
            leaders[at] = leaders[at - 1];
        leaders[at] = (Keyed){swaps->gains[site], site};
    }
    swaps->leader_count = count;
    swaps->nearby->work += candidates->count;
    swaps->next_count = swaps->nearby->work + WORK_BETWEEN_COUNTS * (int64_t)candidates->count;
}

/* Clears their extras, so that a site which comes again seems no better than before. */
static void try_replacements(MedianSwaps *swaps, const int *sites, int count, double loss, Keyed *best)
{
    for (int i = 0; i < count; i++) {
        int site = sites[i];
        double profit = swaps->gains[site] + (swaps->extras[site] - loss);
        if (profit > best->key && !swaps->is_open[site])
            *best = (Keyed){profit, site};
        swaps->extras[site] = 0;
    }
    swaps->nearby->work += WORK_PER_CANDIDATE * (int64_t)count;
}

Keyed median_swaps_best_replacement(MedianSwaps *swaps, int closed)
{
    Nearby *nearby = swaps->nearby;
    const Ints *members = &region_of(swaps, closed)->members[0];
    int64_t before = nearby->work;
    double loss = count_extras(swaps, members);
    Keyed best = {-INFINITY, NONE};
    if (nearby->work - before + MOST_LEADERS >= nearby->sites.count) {
        try_replacements(swaps, nearby->sites.items, nearby->sites.count, loss, &best);
        return best;
    }
    for (int i = 0; i < members->count; i++) {
        int demand = members->items[i];
        try_replacements(swaps, nearby->lists[demand].sites, swaps->services[demand].places[1], loss, &best);
    }
    if (nearby->work >= swaps->next_count)
        count_leaders(swaps);
    for (int i = 0; i < swaps->leader_count; i++)
        try_replacements(swaps, &swaps->leaders[i].index, 1, loss, &best);
    return best;
}

double median_swaps_cost(const MedianSwaps *swaps)
{
    double cost = 0;
    for (int demand = 0; demand < swaps->nearby->travel->demand_count; demand++)
        cost += swaps->services[demand].costs[0];
    return cost;
}

/* Another open site may stand before them in the list only by a tie, which rounding can blur. */
static bool has_two_nearest(const MedianSwaps *swaps, int demand)
{
    const Service *service = &swaps->services[demand];
    const SiteList *list = &swaps->nearby->lists[demand];
    for (int i = 0; i < 2; i++)
        if (service->sites[i] != NONE && !swaps->is_open[service->sites[i]])
            return false;
    for (int i = 0; i < service->places[1]; i++) {
        if (i == service->places[0] || !swaps->is_open[list->sites[i]])
            continue;
        double price = price_of(swaps, swaps->problem->weights[demand], list->distances[i]);
        if (price < service->costs[1] * (1 - CHECK_TOLERANCE))
            return false;
    }
    return true;
}

/* The gains are compared in total, which needs no memory. Penalties may have passed through them. */
bool median_swaps_are_consistent(const MedianSwaps *swaps)
{
    const Travel *travel = swaps->nearby->travel;
    double total = 0;
    for (int demand = 0; demand < travel->demand_count; demand++) {
        const Service *service = &swaps->services[demand];
        if (!has_two_nearest(swaps, demand) ||
            region_of(swaps, service->sites[0])->members[0].items[service->slots[0]] != demand)
            return false;
        const double *distances = swaps->nearby->lists[demand].distances;
        for (int i = 0; i < service->places[0]; i++)
            total += service->costs[0] - price_of(swaps, swaps->problem->weights[demand], distances[i]);
    }
    double kept_total = 0;
    for (int site = 0; site < travel->site_count; site++)
        kept_total += swaps->gains[site];
    return fabs(kept_total - total) <= CHECK_TOLERANCE * (total + swaps->penalty * travel->demand_count);
}

MedianSwaps median_swaps_new(const Medians *medians, Nearby *nearby, const Ints *start)
{
    int site_count = nearby->travel->site_count, demand_count = nearby->travel->demand_count;
    MedianSwaps swaps = {.problem = medians->problem,
                         .nearby = nearby,
                         .penalty = medians_penalty(medians),
                         .is_open = flags_of(start, site_count),
                         .services = NEW(Service, demand_count),
                         .regions = NEW(Region, site_count + 1),
                         .gains = NEW(double, site_count),
                         .is_queued = NEW(bool, site_count),
                         .extras = NEW(double, site_count),
                         .positions = NEW(int, site_count),
                         .watched = NEW(double, demand_count)};
    ASSIGN(swaps.open, *start);
    nearby->is_open = swaps.is_open;
    for (int demand = 0; demand < demand_count && !out_of_time(); demand++)
        serve(&swaps, demand);
    for (int i = 0; i < start->count; i++) {
        swaps.positions[start->items[i]] = i;
        enqueue(&swaps, start->items[i]);
    }
    return swaps;
}

/* Block by block, as the lists that grew meanwhile must stay, and so no scope can be used. */
void median_swaps_free(MedianSwaps *swaps)
{
    swaps->nearby->is_open = NULL;
    for (int site = NONE; site < swaps->nearby->travel->site_count; site++) {
        const Region *region = region_of(swaps, site);
        memory_free(region->members[0].items);
        memory_free(region->members[1].items);
        memory_free(region->watchers.items);
    }
    void *blocks[] = {swaps->open.items, swaps->is_open,     swaps->services,      swaps->regions,
                      swaps->gains,      swaps->queue.items, swaps->is_queued,     swaps->extras,
                      swaps->watched,    swaps->positions,   swaps->affected.items};
    for (int i = 0; i < LENGTH_OF(blocks); i++)
        memory_free(blocks[i]);
}
