/*
 * Iterated descent. A descent swaps an open site for its best replacement (swaps.c) while that lowers the
 * cost, and examines a site again only once its demand has changed. A shake then makes a few random swaps in
 * one neighbourhood, and the next descent's result is kept unless it is dearer. Neither passes over all
 * demand.
 *
 * Invariant: p sites are open, among them the required ones, and each shake starts from the cheapest that
 * this search has seen.
 */
#include "sites/median/interchange.h"

#include "sites/median/crossing.h"
#include "sites/median/swaps.h"

/* More swaps in a shake leave a local optimum further behind, and take longer to mend. */
enum { MOST_SHAKEN = 3, WORK_PER_SHAKE = 300 };
/* One swap in so many opens a site anywhere, which moves a median between neighbourhoods. */
enum { SWAPS_PER_LEAP = 4 };

typedef struct {
    int closed, opened;
} Exchange;

typedef struct {
    MedianSwaps swaps;
    double cost;              /* a running sum */
    VECTOR(Exchange) journal; /* since the last shake began */
} Interchange;

/* Returns the change in cost. */
static double exchange(Interchange *search, int closed, int opened)
{
    double change = median_swaps_apply(&search->swaps, closed, opened);
    /* What is left after a penalty has gone would be lost in its rounding error. */
    search->cost = change < -search->cost / 2 ? median_swaps_cost(&search->swaps) : search->cost + change;
    return change;
}

/* Profits are differences of sums that may hold penalties, so a swap only stays if the cost really falls. */
static void descend(Interchange *search)
{
    MedianSwaps *swaps = &search->swaps;
    for (int next = 0; next < swaps->queue.count; next++) {
        int site = swaps->queue.items[next];
        swaps->is_queued[site] = false;
        if (!swaps->is_open[site] || swaps->problem->required[site] || current_run->hit_deadline)
            continue;
        Keyed best = median_swaps_best_replacement(swaps, site);
        if (best.key <= RUNNING_SUM_ERROR * search->cost || out_of_time())
            continue;
        double least_gain = LEAST_GAIN * search->cost;
        if (exchange(search, site, best.index) < -least_gain) {
            PUSH(search->journal, (Exchange){.closed = site, .opened = best.index});
        } else {
            exchange(search, best.index, site);
            median_swaps_shorten_queue(swaps, next + 1);
        }
    }
    swaps->queue.count = 0;
}

static int random_item(Random *random, const Ints *items)
{
    return items->items[random_below(random, items->count)];
}

/* Walks from a median to a neighbouring one, and moves each to a site that one of its points has near. */
static void shake(Interchange *search, Random *random)
{
    MedianSwaps *swaps = &search->swaps;
    int closed = random_item(random, &swaps->open);
    for (int left = 1 + random_below(random, MOST_SHAKEN); left > 0 && closed != NONE; left--) {
        const Ints *members = median_swaps_members(swaps, closed);
        int opened = random_item(random, &swaps->nearby->sites), next = NONE;
        if (members->count > 0) {
            int demand = random_item(random, members);
            const Service *service = &swaps->services[demand];
            next = service->sites[1];
            if (random_below(random, SWAPS_PER_LEAP) > 0)
                opened = swaps->nearby->lists[demand].sites[random_below(random, service->places[1])];
        }
        if (!swaps->problem->required[closed] && !swaps->is_open[opened]) {
            exchange(search, closed, opened);
            PUSH(search->journal, (Exchange){.closed = closed, .opened = opened});
        }
        closed = next;
    }
    /* The moved sites come last, or the descent would mostly just move them back. */
    for (int i = 0, last = swaps->queue.count - 1; i <= last; i++)
        for (int j = 0; j < search->journal.count && i <= last; j++)
            if (swaps->queue.items[i] == search->journal.items[j].opened) {
                SWAP(int, swaps->queue.items[i], swaps->queue.items[last]);
                last--;
            }
}

/* Undoes only the net change: a site that was opened and closed again needs no swap. */
static void undo(Interchange *search)
{
    Exchange *journal = search->journal.items;
    int count = search->journal.count;
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < count && journal[i].opened != NONE; j++)
            if (journal[j].closed == journal[i].opened) {
                journal[j].closed = journal[i].closed;
                journal[i].opened = NONE;
            }
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < count && journal[i].opened != NONE; j++)
            if (journal[j].opened == journal[i].closed) {
                journal[j].opened = journal[i].opened;
                journal[i].opened = NONE;
            }
    for (int i = count - 1; i >= 0; i--)
        if (journal[i].opened != NONE && journal[i].opened != journal[i].closed)
            exchange(search, journal[i].opened, journal[i].closed);
    median_swaps_shorten_queue(&search->swaps, 0);
}

void search_medians(Medians *medians, Nearby *nearby, const Ints *start, Random *random, int64_t work)
{
    Interchange search = {.swaps = median_swaps_new(medians, nearby, start)};
    if (!current_run->hit_deadline) {
        search.cost = median_swaps_cost(&search.swaps);
        descend(&search);
        for (int64_t end = nearby->work + work; nearby->work < end && !out_of_time();) {
            double before = search.cost;
            search.journal.count = 0;
            shake(&search, random);
            descend(&search);
            if (search.cost > before * (1 + LEAST_GAIN))
                undo(&search);
            nearby->work += WORK_PER_SHAKE;
        }
        INVARIANT(median_swaps_are_consistent(&search.swaps));
        medians_cross(medians, &search.swaps.open);
    }
    median_swaps_free(&search.swaps);
    memory_free(search.journal.items);
}
