/*
 * Simulated annealing for the most weight within the limits. A move closes a site, opens one, or opens all
 * that some journey lacks, and then settles greedily. The last kind builds corridors, whose sites gain
 * nothing one by one. For a share the limit is just below the best plan's cost, so the same search applies.
 *
 * Invariant: between moves the open sites keep to the limits, until time is up.
 */
#include "refuelling/search/anneal.h"

#include "search/annealing.h"

/*
 * First temperatures, as shares of the weight that a mean open site serves, and what a cooling leaves of
 * them.
 */
static const double HEAT_TO_REBUILD = 0.2, HEAT_TO_POLISH = 0.05, COOLING = 0.12;
/* The shares of moves that close a site, and that serve a journey. The others open a site. */
static const double CLOSING_SHARE = 0.45;
static const double SERVING_SHARE = 0.15;
/* A site or journey is the best of up to so many that are drawn. */
enum { MOST_DRAWS = 16, MOVE_WORK = 200 };

static int draw_closed_site(Mover *mover, const double *hints)
{
    const Stations *stations = &mover->stations;
    bool follows_hints = hints && random_below(&mover->random, 2);
    int best = NONE;
    double best_worth = -1;
    for (int draws = random_below(&mover->random, MOST_DRAWS); draws >= 0; draws--) {
        int site = mover->free_sites.items[random_below(&mover->random, mover->free_sites.count)];
        double worth = follows_hints ? hints[site] : (double)stations->stakes[site] / mover->sizes[site];
        if (!stations->is_open[site] && worth > best_worth && site_fits(&mover->limits, site)) {
            best = site;
            best_worth = worth;
        }
    }
    return best;
}

static int draw_unserved_journey(Mover *mover)
{
    const Stations *stations = &mover->stations;
    const Ints *counted = &mover->model->counted;
    int best = NONE;
    for (int draws = 0; draws < MOST_DRAWS; draws++) {
        int journey = counted->items[random_below(&mover->random, counted->count)];
        if (!stations->is_served[journey] &&
            (best == NONE || stations->weights[journey] > stations->weights[best]))
            best = journey;
    }
    return best;
}

static bool begin_move(Mover *mover, const double *hints)
{
    const Ints *open = &mover->stations.open;
    double kind = random_share(&mover->random);
    if (kind < SERVING_SHARE) {
        int journey = draw_unserved_journey(mover);
        return journey != NONE && move_serve(mover, journey);
    }
    bool closes = kind < SERVING_SHARE + CLOSING_SHARE && open->count > 0;
    int site =
        closes ? open->items[random_below(&mover->random, open->count)] : draw_closed_site(mover, hints);
    if (site != NONE)
        move_flip(mover, site);
    return site != NONE;
}

bool anneal_stations(Mover *mover, const double *hints, bool polishes, int64_t work)
{
    const Stations *stations = &mover->stations;
    RefuelModel *model = mover->model;
    if (mover->free_sites.count == 0)
        return false;
    int64_t *done = &model->drive.work, start = *done;
    mover_renew_limits(mover);
    move_settle(mover, 0);
    move_keep(mover);
    bool has_helped = mover_offer(mover);
    double heat = (polishes ? HEAT_TO_POLISH : HEAT_TO_REBUILD) * (double)stations->served /
                  MAX(stations->open.count, 1);
    Schedule schedule = {.work = work};
    while (schedule_goes_on(&schedule, *done - start) && !outcome_suffices(incumbent_outcome(&model->best))) {
        double temperature = heat * pow(COOLING, schedule.progress);
        int64_t least =
            stations->served - (int64_t)MIN(annealing_allowance(temperature, &mover->random), WHOLE_WEIGHT);
        *done += MOVE_WORK;
        if (begin_move(mover, hints) && move_settle(mover, least)) {
            move_keep(mover);
            has_helped |= mover_offer(mover);
        } else {
            move_undo(mover);
        }
    }
    return has_helped;
}
