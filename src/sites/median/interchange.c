/*
 * Iterated descent. A descent swaps an open site for its best replacement (swaps.c) while that lowers the
 * cost, and examines a site again only once its demand has changed. A shake then makes a few random swaps,
 * and the next descent's result is kept unless it is dearer.
 *
 * Invariant: p sites are open, among them the required ones, and each shake starts from the cheapest that
 * this search has seen.
 */
#include "sites/median/interchange.h"

#include "sites/median/swaps.h"

/* More swaps in a shake leave a local optimum further behind, and take longer to mend. */
enum { MOST_SHAKEN = 4, WORK_PER_SHAKE = 1000 };

/* The sites to return to after a shake that did not help. */
typedef struct {
    Ints sites;
    double cost;
    bool *is_kept; /* per site */
    Ints strays;   /* room to work in */
} KeptSites;

/* Profits are differences of sums that may hold penalties, so a swap only stays if the cost really falls. */
static void descend(MedianSwaps *swaps)
{
    double cost = median_swaps_cost(swaps);
    for (int next = 0; next < swaps->queue.count; next++) {
        int site = swaps->queue.items[next];
        swaps->is_queued[site] = false;
        if (!swaps->is_open[site] || swaps->problem->required[site] || out_of_time())
            continue;
        Keyed best = median_swaps_best_replacement(swaps, site);
        if (best.key <= RUNNING_SUM_ERROR * cost)
            continue;
        double change = median_swaps_apply(swaps, site, best.index);
        if (change < -cost / 2) {
            /* What is left after a penalty has gone would be lost in its rounding error. */
            cost = median_swaps_cost(swaps);
        } else if (change < -LEAST_GAIN * cost) {
            cost += change;
        } else {
            median_swaps_apply(swaps, best.index, site);
            median_swaps_shorten_queue(swaps, next + 1);
        }
    }
    swaps->queue.count = 0;
}

static void shake(MedianSwaps *swaps, Random *random)
{
    const Ints *candidates = &swaps->nearby->sites;
    int count = 1 + random_below(random, MOST_SHAKEN);
    for (int i = 0; i < count; i++) {
        int closed = swaps->open.items[random_below(random, swaps->open.count)];
        int opened = candidates->items[random_below(random, candidates->count)];
        if (!swaps->problem->required[closed] && !swaps->is_open[opened])
            median_swaps_apply(swaps, closed, opened);
    }
}

static void keep(KeptSites *kept, const Ints *sites, double cost)
{
    for (int i = 0; i < kept->sites.count; i++)
        kept->is_kept[kept->sites.items[i]] = false;
    ASSIGN(kept->sites, *sites);
    for (int i = 0; i < sites->count; i++)
        kept->is_kept[sites->items[i]] = true;
    kept->cost = cost;
}

/* Undoes only the net change: a site that was opened and closed again needs no swap. */
static void restore(MedianSwaps *swaps, KeptSites *kept)
{
    kept->strays.count = 0;
    for (int i = 0; i < swaps->open.count; i++)
        if (!kept->is_kept[swaps->open.items[i]])
            PUSH(kept->strays, swaps->open.items[i]);
    for (int i = 0; i < kept->sites.count; i++)
        if (!swaps->is_open[kept->sites.items[i]] && !out_of_time())
            median_swaps_apply(swaps, POP(kept->strays), kept->sites.items[i]);
    INVARIANT(kept->strays.count == 0 || current_run->hit_deadline);
    median_swaps_shorten_queue(swaps, 0);
}

void search_medians(Medians *medians, Nearby *nearby, const Ints *start, Random *random, int64_t work)
{
    MedianSwaps swaps = median_swaps_new(medians, nearby, start);
    KeptSites kept = {.cost = INFINITY, .is_kept = NEW(bool, nearby->travel->site_count)};
    int64_t end = nearby->work + work;
    while (!current_run->hit_deadline) {
        descend(&swaps);
        double cost = median_swaps_cost(&swaps);
        if (cost < medians->best.objective * (1 - LEAST_GAIN))
            medians_offer(medians, &swaps.open);
        if (cost <= kept.cost)
            keep(&kept, &swaps.open, cost);
        nearby->work += WORK_PER_SHAKE;
        if (nearby->work > end || medians_are_final(medians))
            break;
        restore(&swaps, &kept);
        shake(&swaps, random);
    }
    INVARIANT(current_run->hit_deadline || median_swaps_are_consistent(&swaps));
    median_swaps_free(&swaps);
    memory_free(kept.sites.items);
    memory_free(kept.is_kept);
    memory_free(kept.strays.items);
}
