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
 * Invariant: each point's service names its two nearest open sites, the point is a member of the first one's
 * region, and `gains` holds the sums above.
 */
#include "sites/median/swaps.h"

/* Beside one unit for each entry of a list that is read. */
enum { WORK_PER_POINT = 10, WORK_PER_DISTANCE = 15, WORK_PER_REGION = 5, WORK_PER_SCANNED_POINT = 6 };
enum { WORK_PER_CANDIDATE = 2 };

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
    Region *region = region_of(swaps, service->sites[0]);
    service->slot = region->members.count;
    PUSH(region->members, demand);
    double span = found == 2 ? list->distances[places[0]] + list->distances[places[1]] : INFINITY;
    region->span = MAX(region->span, span);
    count_gains(swaps, demand, 1);
    host_poll();
}

static void withdraw(MedianSwaps *swaps, int demand)
{
    const Service *service = &swaps->services[demand];
    count_gains(swaps, demand, -1);
    int moved = ints_remove_at(&region_of(swaps, service->sites[0])->members, service->slot);
    swaps->services[moved].slot = service->slot;
}

static bool is_affected(const MedianSwaps *swaps, int demand, int closed, double to_opened)
{
    const Service *service = &swaps->services[demand];
    if (service->sites[0] == closed || service->sites[1] == closed)
        return true;
    if (service->sites[1] == NONE)
        return to_opened < INFINITY;
    return to_opened < swaps->nearby->lists[demand].distances[service->places[1]];
}

/* By the triangle inequality, a swap only reaches the regions within their span of one of its two sites. */
static void find_affected_by_region(MedianSwaps *swaps, int closed, int opened)
{
    const TravelPlaces *places = swaps->nearby->travel->places;
    const Place *sites = places->sites;
    for (int position = 0; position < swaps->open.count; position++) {
        int site = swaps->open.items[position];
        const Region *region = region_of(swaps, site);
        double span = region->span * (1 + FILTER_MARGIN);
        if (MIN(chord_squared(sites[site].xyz, sites[closed].xyz),
                chord_squared(sites[site].xyz, sites[opened].xyz)) > span * span)
            continue;
        for (int i = 0; i < region->members.count; i++) {
            int demand = region->members.items[i];
            double to_opened = space_distance(places->space, &places->demand[demand], &sites[opened]);
            if (is_affected(swaps, demand, closed, to_opened))
                PUSH(swaps->affected, demand);
            poll_at(i);
        }
        swaps->nearby->work += WORK_PER_DISTANCE * (int64_t)region->members.count;
    }
    swaps->nearby->work += WORK_PER_REGION * (int64_t)swaps->open.count;
}

static void find_affected_among_all(MedianSwaps *swaps, int closed, int opened)
{
    Travel *travel = swaps->nearby->travel;
    travel_from_site(travel, opened, swaps->to_opened);
    swaps->nearby->work += WORK_PER_SCANNED_POINT * (int64_t)travel->demand_count + travel->search_work;
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (is_affected(swaps, demand, closed, swaps->to_opened[demand]))
            PUSH(swaps->affected, demand);
}

double median_swaps_apply(MedianSwaps *swaps, int closed, int opened)
{
    INVARIANT(swaps->is_open[closed] && !swaps->is_open[opened] && !swaps->problem->required[closed]);
    swaps->affected.count = 0;
    if (swaps->nearby->travel->places)
        find_affected_by_region(swaps, closed, opened);
    else
        find_affected_among_all(swaps, closed, opened);

    for (int i = 0; i < swaps->open.count; i++)
        if (swaps->open.items[i] == closed)
            swaps->open.items[i] = opened;
    swaps->is_open[closed] = false;
    swaps->is_open[opened] = true;
    region_of(swaps, opened)->span = 0;

    double change = 0;
    for (int i = 0; i < swaps->affected.count; i++) {
        int demand = swaps->affected.items[i];
        double before = swaps->services[demand].costs[0];
        withdraw(swaps, demand);
        serve(swaps, demand);
        change += swaps->services[demand].costs[0] - before;
    }
    INVARIANT(region_of(swaps, closed)->members.count == 0);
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

Keyed median_swaps_best_replacement(MedianSwaps *swaps, int closed)
{
    const Ints *candidates = &swaps->nearby->sites;
    double loss = count_extras(swaps, &region_of(swaps, closed)->members);
    Keyed best = {-INFINITY, NONE};
    for (int i = 0; i < candidates->count; i++) {
        int site = candidates->items[i];
        double profit = swaps->gains[site] + (swaps->extras[site] - loss);
        if (profit > best.key && !swaps->is_open[site])
            best = (Keyed){profit, site};
        swaps->extras[site] = 0;
    }
    swaps->nearby->work += WORK_PER_CANDIDATE * (int64_t)candidates->count;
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
            region_of(swaps, service->sites[0])->members.items[service->slot] != demand)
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
                         .to_opened = NEW(double, demand_count)};
    ASSIGN(swaps.open, *start);
    nearby->is_open = swaps.is_open;
    for (int demand = 0; demand < demand_count && !out_of_time(); demand++)
        serve(&swaps, demand);
    for (int i = 0; i < start->count; i++)
        enqueue(&swaps, start->items[i]);
    return swaps;
}

/* Block by block, as the lists that grew meanwhile must stay, and so no scope can be used. */
void median_swaps_free(MedianSwaps *swaps)
{
    swaps->nearby->is_open = NULL;
    for (int site = NONE; site < swaps->nearby->travel->site_count; site++)
        memory_free(region_of(swaps, site)->members.items);
    void *blocks[] = {swaps->open.items, swaps->is_open,       swaps->services,  swaps->regions,
                      swaps->gains,      swaps->queue.items,   swaps->is_queued, swaps->extras,
                      swaps->to_opened,  swaps->affected.items};
    for (int i = 0; i < LENGTH_OF(blocks); i++)
        memory_free(blocks[i]);
}
