#include "refuelling/search/moves.h"

#include "base/sort.h"

/* Rounding leaves a site with a lower value to the greedy choice. */
static const double LEAST_ROUNDED = 0.3;
/* The first plan tries so many journeys that do not fit. */
enum { MOST_FAILURES = 10 };
/* Most moves end within so many flips, too soon to look at the clock. Others take as long as a first plan. */
enum { UNTIMED_FLIPS = 3 };

Mover *mover_new(RefuelModel *model)
{
    Mover *mover = NEW(Mover, 1);
    *mover = (Mover){.model = model,
                     .stations = stations_new(model),
                     .random = {current_run->seed},
                     .free_sites = ints_with_room(model->site_count),
                     .sizes = NEW(double, model->site_count),
                     .flipped = ints_with_room(1),
                     .is_held = NEW(bool, model->site_count),
                     .need = ints_with_room(1)};
    for (int site = 0; site < model->site_count; site++)
        if (model->states[site] == SITE_FREE)
            PUSH(mover->free_sites, site);
    mover_renew_limits(mover);
    return mover;
}

void mover_renew_limits(Mover *mover)
{
    const RefuelModel *model = mover->model;
    mover->limits = limits_to_beat(model);
    memset(mover->sizes, 0, sizeof(double) * (size_t)model->site_count);
    for (int i = 0; i < mover->limits.count; i++) {
        SiteLimit *limit = &mover->limits.items[i];
        for (int site = 0; site < model->site_count; site++)
            limit->room -= model->states[site] == SITE_OPEN ? limit->sizes[site] : 0;
        double scale = mover->limits.count > 1 && limit->room > 0 ? limit->room : 1;
        mover->smallest[i] = INFINITY;
        for (int at = 0; at < mover->free_sites.count; at++) {
            int site = mover->free_sites.items[at];
            mover->sizes[site] += limit->sizes[site] / scale;
            mover->smallest[i] = MIN(mover->smallest[i], limit->sizes[site]);
        }
    }
}

/* What the open sites leave of the limits. */
static SiteLimits limits_left(const Mover *mover)
{
    SiteLimits left = mover->limits;
    const Ints *open = &mover->stations.open;
    for (int i = 0; i < left.count; i++)
        for (int slot = 0; slot < open->count; slot++)
            left.items[i].room -= left.items[i].sizes[open->items[slot]];
    return left;
}

void move_flip(Mover *mover, int site)
{
    stations_flip(&mover->stations, site);
    PUSH(mover->flipped, site);
    mover->is_held[site] = true;
}

static double worth_of(const Mover *mover, int site)
{
    return (double)mover->stations.stakes[site] / mover->sizes[site];
}

/* The closed site that fits and gains the most for its size, or NONE. */
static int best_to_open(Mover *mover, const SiteLimits *left)
{
    int best = NONE;
    double best_worth = 0;
    for (int i = 0; i < mover->free_sites.count; i++) {
        int site = mover->free_sites.items[i];
        if ((double)mover->stations.stakes[site] <= best_worth * mover->sizes[site] ||
            mover->stations.is_open[site] || mover->is_held[site] || !site_fits(left, site))
            continue;
        best = site;
        best_worth = worth_of(mover, site);
    }
    mover->model->drive.work += 2 * (int64_t)mover->free_sites.count;
    return best;
}

/* The open site that loses the least for its size. One that is held is taken only if there is no other. */
static int best_to_close(Mover *mover)
{
    const Ints *open = &mover->stations.open;
    int best = NONE;
    for (int slot = 0; slot < open->count; slot++) {
        int site = open->items[slot];
        if (best == NONE ||
            (mover->is_held[site] == mover->is_held[best] ? worth_of(mover, site) < worth_of(mover, best)
                                                          : mover->is_held[best]))
            best = site;
    }
    mover->model->drive.work += 4 * (int64_t)open->count;
    return best;
}

/* Whether no site would fit once this one is flipped. It may say no where that takes a closer look. */
static bool is_full_after(const Mover *mover, SiteLimits left, int site)
{
    double sign = mover->stations.is_open[site] ? 1 : -1;
    for (int i = 0; i < left.count; i++)
        if (left.items[i].room + sign * left.items[i].sizes[site] < mover->smallest[i])
            return true;
    return false;
}

static bool is_cut_short(const Mover *mover)
{
    return mover->flipped.count >= UNTIMED_FLIPS && out_of_time();
}

bool move_settle(Mover *mover, int64_t least)
{
    const Stations *stations = &mover->stations;
    SiteLimits left = limits_left(mover);
    while (!limits_hold(&left)) {
        int site = best_to_close(mover);
        if (site == NONE || is_cut_short(mover))
            return false;
        if (stations->served - stations->stakes[site] < least && is_full_after(mover, left, site))
            return false;
        move_flip(mover, site);
        left = limits_left(mover);
    }
    for (int site = best_to_open(mover, &left); site != NONE; site = best_to_open(mover, &left)) {
        if (is_cut_short(mover))
            return false;
        if (stations->served + stations->stakes[site] < least && is_full_after(mover, left, site))
            return false;
        move_flip(mover, site);
        left = limits_left(mover);
    }
    return stations->served >= least;
}

/* One of the needed sites, by chance, and more likely one that leads far, gains much and takes little. */
static int choose_needed(Mover *mover)
{
    int best = NONE;
    double best_worth = -1;
    for (int i = 0; i < mover->need.count; i++) {
        int site = mover->need.items[i];
        if (mover->model->states[site] != SITE_FREE)
            continue;
        double traffic = list_size(&mover->model->journeys_at, site);
        double worth = random_share(&mover->random) * (i + 1) * traffic / mover->sizes[site];
        if (!(worth <= best_worth)) {
            best = site;
            best_worth = worth;
        }
    }
    return best;
}

bool move_serve(Mover *mover, int journey)
{
    RefuelModel *model = mover->model;
    for (int way = 0; way < model->course_count; way++) {
        const Course *course = &model->journeys[journey].courses[way];
        while (!course_is_served(&model->drive, course, mover->stations.is_open)) {
            course_find_need(&model->drive, course, mover->stations.is_open, &mover->need);
            int site = choose_needed(mover);
            if (site == NONE)
                return false;
            move_flip(mover, site);
        }
    }
    return true;
}

void move_keep(Mover *mover)
{
    while (mover->flipped.count)
        mover->is_held[POP(mover->flipped)] = false;
}

void move_undo(Mover *mover)
{
    for (int i = mover->flipped.count - 1; i >= 0; i--)
        stations_flip(&mover->stations, mover->flipped.items[i]);
    move_keep(mover);
}

static bool seems_better(const Mover *mover)
{
    const RefuelModel *model = mover->model;
    double served = (double)mover->stations.served / WHOLE_WEIGHT * model->total_weight;
    return served * (1 + SUM_ERROR) >= weight_to_beat(model);
}

bool mover_offer(Mover *mover)
{
    bool is_better = false;
    while (seems_better(mover) && offer_stations(mover->model, mover->stations.is_open)) {
        is_better = true;
        if (!mover->model->problem->seeks_share || out_of_time())
            break;
        mover_renew_limits(mover);
        move_settle(mover, 0);
        move_keep(mover);
    }
    return is_better;
}

/* The counted journeys, heaviest first. */
static int *heaviest_first(const RefuelModel *model)
{
    double *keys = NEW(double, model->counted.count);
    for (int i = 0; i < model->counted.count; i++)
        keys[i] = -model->journeys[model->counted.items[i]].weight;
    int *order = order_by(keys, model->counted.count);
    for (int i = 0; i < model->counted.count; i++)
        order[i] = model->counted.items[order[i]];
    memory_free(keys);
    return order;
}

/* Where no site gains by itself, it opens all that the heaviest journey lacks, if those fit. */
void mover_construct(Mover *mover)
{
    RefuelModel *model = mover->model;
    Stations *stations = &mover->stations;
    bool seeks_share = model->problem->seeks_share;
    int *order = heaviest_first(model), next = 0, failures = 0;
    while (!(seeks_share && seems_better(mover) && offer_stations(model, stations->is_open))) {
        SiteLimits left = limits_left(mover);
        int site = best_to_open(mover, &left);
        if (site != NONE) {
            stations_flip(stations, site);
            continue;
        }
        while (next < model->counted.count && stations->is_served[order[next]])
            next++;
        if (next == model->counted.count || failures == MOST_FAILURES)
            break;
        bool is_served = move_serve(mover, order[next++]);
        left = limits_left(mover);
        if (is_served && limits_hold(&left)) {
            move_keep(mover);
        } else {
            move_undo(mover);
            failures++;
        }
    }
    offer_stations(model, stations->is_open);
    memory_free(order);
}

bool mover_round(Mover *mover, const double *values)
{
    const RefuelModel *model = mover->model;
    Scope scope = scope_open();
    KeyedVector order = {0};
    for (int i = 0; i < mover->free_sites.count; i++) {
        int site = mover->free_sites.items[i];
        if (values[site] >= LEAST_ROUNDED)
            PUSH(order, (Keyed){.key = -values[site], .index = site});
    }
    sort_keyed(order.items, order.count);
    mover_renew_limits(mover);
    SiteLimits left = mover->limits;
    bool *is_open = NEW(bool, model->site_count);
    for (int i = 0; i < order.count; i++) {
        int site = order.items[i].index;
        is_open[site] = site_fits(&left, site);
        if (is_open[site])
            limits_take(&left, site);
    }
    stations_set(&mover->stations, is_open);
    scope_close(scope);
    move_settle(mover, 0);
    move_keep(mover);
    return mover_offer(mover);
}
