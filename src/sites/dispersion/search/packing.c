/*
 * Discs that cannot all fit still find the arrangements that come nearest to it. Where the sites to choose
 * are few, each run starts afresh, and the exact search polishes its best arrangement. Where they are many,
 * the discs shrink whenever they stall, until they fit or are as small as the objective. Then they swell
 * again, from the best solution.
 */
#include "sites/dispersion/search/packing.h"

#include "sites/dispersion/core/farthest.h"

enum {
    SPOTS_PER_DISC = 60,   /* in the sample; a move costs a few times as much */
    MOST_HOPS_PER_DISC = 5 /* without progress, after which a run has stalled; the first ones get fewer */
};
static const double WIDEST_EXCESS = 0.1, SHRINKAGE = 0.5, LEAST_EXCESS = 0.002;
/* Of the energy. Among thousands of discs some hop always gains a little, so that alone is no progress. */
static const double LEAST_PROGRESS = 0.02;

static int *sites_at(const Packing *packing, const int *spots)
{
    int *sites = NEW(int, packing->dispersal->wanted);
    for (int disc = 0; disc < packing->dispersal->wanted; disc++)
        sites[disc] = packing->discs->pool->sites.items[spots[disc]];
    return sites;
}

static void note_low(Packing *packing)
{
    int wanted = packing->dispersal->wanted;
    packing->least_energy = packing->discs->energy;
    memcpy(packing->best_spots, packing->discs->spots, sizeof *packing->best_spots * (size_t)wanted);
    if ((double)packing->least_energy <= packing->goal) {
        packing->patience = (int64_t)packing->hops_per_disc * wanted;
        packing->goal = (1 - LEAST_PROGRESS) * (double)packing->least_energy;
    }
}

static void begin_run(Packing *packing, const int *spots)
{
    const Dispersal *dispersal = packing->dispersal;
    double diameter = MAX((1 + packing->excess) * dispersal->best.objective, dispersal_limit(dispersal));
    discs_arrange(packing->discs, spots, diameter);
    packing->goal = INFINITY;
    note_low(packing);
}

static void begin_at_random(Packing *packing)
{
    int count = packing->discs->pool->sites.count, *spots = ints_identity(count);
    random_shuffle(&packing->dispersal->random, spots, count);
    begin_run(packing, spots);
    memory_free(spots);
}

static void prepare(Packing *packing)
{
    Dispersal *dispersal = packing->dispersal;
    int64_t sample_size = (int64_t)SPOTS_PER_DISC * dispersal->wanted;
    Separation *pool = &dispersal->optional;
    if (dispersal->ways.there->is_spatial && pool->sites.count > 2 * sample_size) {
        pool = NEW(Separation, 1);
        *pool =
            separation_new(dispersal->ways, farthest_first(dispersal, (int)sample_size), &dispersal->work);
        if (!packing->polisher)
            packing->fine = discs_new(dispersal, &dispersal->optional);
    }
    packing->coarse = discs_new(dispersal, pool);
    packing->discs = &packing->coarse;
    packing->best_spots = NEW(int, dispersal->wanted);
    packing->excess = WIDEST_EXCESS;
    packing->hops_per_disc = packing->polisher ? MOST_HOPS_PER_DISC : 1;
    begin_at_random(packing);
}

/* The excess that suits a problem varies, and so does the shape that it favours. */
static void draw_excess(Packing *packing)
{
    double share = random_share(&packing->dispersal->random);
    packing->excess = LEAST_EXCESS + WIDEST_EXCESS * share * share;
}

/* The sample has shaped the solution. From here on, its coarseness would cost more than it saves. */
static void swell_from_best(Packing *packing)
{
    const Ints *chosen = &packing->dispersal->chosen;
    if (packing->fine.pool)
        packing->discs = &packing->fine;
    for (int disc = 0; disc < chosen->count; disc++)
        packing->best_spots[disc] = packing->discs->spot_of_site[chosen->items[disc]];
    packing->hops_per_disc = MIN(packing->hops_per_disc + 1, MOST_HOPS_PER_DISC);
    draw_excess(packing);
}

static void begin_next_run(Packing *packing, bool has_fitted)
{
    if (packing->polisher) {
        draw_excess(packing);
        begin_at_random(packing);
        return;
    }
    if (!has_fitted && packing->excess == 0)
        swell_from_best(packing);
    else if (!has_fitted)
        packing->excess = packing->excess > LEAST_EXCESS ? SHRINKAGE * packing->excess : 0;
    begin_run(packing, packing->best_spots);
}

static void end_run(Packing *packing)
{
    int *sites = sites_at(packing, packing->best_spots);
    bool has_fitted = dispersal_offer(packing->dispersal, sites) && packing->least_energy == 0;
    if (packing->polisher)
        exact_polish(packing->polisher, sites);
    memory_free(sites);
    if (!incumbent_is_proven(&packing->dispersal->best))
        begin_next_run(packing, has_fitted);
}

TurnResult packing_improve(Packing *packing, int64_t work)
{
    Dispersal *dispersal = packing->dispersal;
    double before = dispersal->best.objective;
    int64_t until = dispersal->work + work;
    if (!packing->discs)
        prepare(packing);
    while (!dispersal_must_stop(dispersal, until)) {
        if (packing->least_energy == 0 || packing->patience == 0) {
            end_run(packing);
            continue;
        }
        discs_hop(packing->discs);
        packing->patience--;
        if (packing->discs->energy < packing->least_energy)
            note_low(packing);
    }
    return dispersal->best.objective > before ? TURN_HELPED : TURN_FRUITLESS;
}
