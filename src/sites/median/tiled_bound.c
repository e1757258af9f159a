/*
 * The bound L(u) and the fixing of bound.c, but with the steps of saddle.h. Where thousands of sites lie
 * around each median, the p that collect most are all neighbours, and their subgradient misleads. Few sites
 * stay open enough to matter, and the steps look at only those. A pass over all sites gives the bound, and
 * lets in sites that collect more than the mean.
 *
 * Invariant: 0 <= u(i) <= cap(i). Only a pass over all remaining sites reports a bound or rules sites out.
 */
#include "sites/median/tiled_bound.h"

#include "sites/median/rounding.h"
#include "sites/median/saddle.h"

enum { FIRST_STEPS = 60, MOST_STEPS = 300, STEPS_PER_PASS = 20, ENTERING_PER_MEDIAN = 8 };
/* A site enters at the first opening, and leaves below the second. */
static const double FIRST_OPENING = 0.003, LEAST_OPENING = 0.0003;
/* The stride falls to a half within so many steps, then to a third, and so on. */
enum { STEPS_TO_HALVE = 200 };
static const double FIRST_STRIDE = 0.03;
/* While the gap is wide, multipliers have far to go, and eager openings would crowd on a few sites. */
static const double STRIDE_PER_GAP = 0.2;
/* If this is too large, the two sides swing ever wider. */
static const double STRIDE_TIMES_EAGERNESS = 0.3;
/* Of what a point would pay at the mean distance: lets a multiplier of 0 move too. */
static const double FLOOR_SHARE = 0.1;

/* Times the way from a point's first median to its second. The best multipliers seldom reach further. */
static const double HORIZON_FACTOR = 0.9;

/* Per demand point, the distance of its second nearest median. */
static double *second_distances(const Medians *medians)
{
    Travel *travel = medians->problem->travel;
    double *seconds = doubles_filled(travel->demand_count, INFINITY);
    Scope scope = scope_open();
    if (travel->places) {
        Nearby nearby = nearby_new(travel, &medians->sites);
        for (int demand = 0; demand < travel->demand_count && medians->p > 1 && !out_of_time(); demand++) {
            nearby_search(&nearby, demand, 2, 0);
            seconds[demand] = nearby.found.items[1].key;
        }
    } else {
        double *distances = NEW(double, travel->demand_count);
        for (int i = 0; i < medians->p && !out_of_time(); i++) {
            travel_from_site(travel, medians->sites.items[i], distances);
            for (int demand = 0; demand < travel->demand_count; demand++)
                if (medians->nearest[demand].index != medians->sites.items[i])
                    seconds[demand] = MIN(seconds[demand], distances[demand]);
        }
    }
    scope_close(scope);
    return seconds;
}

static double *per_slot(const Tiles *tiles, const double *per_demand)
{
    double *values = NEW(double, tiles->demand.count);
    for (int slot = 0; slot < tiles->demand.count; slot++)
        if (tiles->demand.items[slot] != NONE)
            values[slot] = per_demand[tiles->demand.items[slot]];
    return values;
}

static double cost_at(const Medians *medians, double weight, double distance)
{
    return weight > 0 ? MIN(weight * distance, medians_penalty(medians)) : 0;
}

static void set_first_multipliers(TiledBound *bound, const double *per_demand)
{
    const Tiles *tiles = &bound->tiles;
    int count = tiles->demand.count;
    double mean_distance = bound->medians->best.objective / doubles_sum(tiles->weights, count);
    bound->multipliers = per_slot(tiles, per_demand);
    bound->caps = NEW(double, count);
    bound->floors = NEW(double, count);
    bound->served = NEW(double, count);
    for (int i = 0; i < tiles->cells.count; i++) {
        Cell cell = tiles->cells.items[i];
        for (int slot = cell.first; slot < cell.first + cell.count; slot++) {
            bound->caps[slot] = cost_at(bound->medians, tiles->weights[slot], cell.horizon);
            bound->floors[slot] = FLOOR_SHARE * tiles->weights[slot] * mean_distance;
            bound->multipliers[slot] = MIN(bound->multipliers[slot], bound->caps[slot]);
        }
        poll_at(i);
    }
    bound->averages = COPY(bound->multipliers, count);
}

bool tiled_bound_build(TiledBound *bound, Medians *medians, const double *start)
{
    const SiteProblem *problem = medians->problem;
    int count = problem->travel->demand_count, site_count = problem->travel->site_count;
    double *seconds = second_distances(medians), *horizons = NEW(double, count);
    for (int demand = 0; demand < count; demand++) {
        double horizon = HORIZON_FACTOR * (medians->nearest[demand].key + seconds[demand]);
        horizons[demand] = problem->travel->places ? MIN(horizon, problem->travel->longest) : horizon;
        seconds[demand] = cost_at(medians, problem->weights[demand], seconds[demand]);
    }
    *bound = (TiledBound){.medians = medians,
                          .remaining = flagged_indices(NULL, site_count),
                          .active = ints_with_room(site_count),
                          .required = flagged_indices(problem->required, site_count),
                          .random = {.state = current_run->seed},
                          .openings = NEW(double, site_count),
                          .shares = NEW(double, site_count),
                          .ranking = NEW(Keyed, site_count)};
    if (!tiles_build(&bound->tiles, problem, medians->p, horizons))
        return false;
    set_first_multipliers(bound, start ? start : balanced_prices(medians, seconds));
    for (int i = 0; i < medians->p; i++) {
        int site = medians->sites.items[i];
        bound->openings[site] = bound->shares[site] = 1;
        if (!problem->required[site])
            PUSH(bound->active, site);
    }
    return true;
}

/* Leaves the active sites in the ranking, keyed by their former openings. */
static void move_openings(TiledBound *bound, double eagerness)
{
    Keyed *ranking = bound->ranking;
    int wanted = bound->medians->p - bound->required.count;
    double open = 0, collected = 0, total = 0;
    for (int i = 0; i < bound->active.count; i++) {
        int site = bound->active.items[i];
        ranking[i] = (Keyed){tiles_collected(&bound->tiles, site), site};
        open += bound->openings[site];
        collected += bound->openings[site] * ranking[i].key;
    }
    bound->price = collected / open;
    for (int i = 0; i < bound->active.count; i++) {
        double *opening = &bound->openings[ranking[i].index];
        double lead = collected > 0 ? ranking[i].key / bound->price - 1 : 0;
        ranking[i].key = *opening;
        *opening = MAX(*opening * growth_by(eagerness * lead), LEAST_OPENING / 2);
        total += *opening;
    }
    for (int i = 0; i < bound->active.count; i++) {
        int site = ranking[i].index;
        /* Beyond 1 a site would starve whole regions of openings, and the multipliers would run away. */
        bound->openings[site] = MIN(bound->openings[site] * wanted / total, 1);
        bound->shares[site] += BLEND * (bound->openings[site] - bound->shares[site]);
    }
}

static void move_multipliers(TiledBound *bound, double stride)
{
    const Tiles *tiles = &bound->tiles;
    for (int i = 0; i < bound->required.count; i++)
        tiles_serve(tiles, bound->required.items[i], 1, bound->served);
    for (int i = 0; i < bound->active.count; i++) {
        Keyed former = bound->ranking[i];
        tiles_serve(tiles, former.index, 2 * bound->openings[former.index] - former.key, bound->served);
    }
    for (int slot = 0; slot < tiles->demand.count; slot++) {
        double lack = lack_of(bound->served[slot]), multiplier = bound->multipliers[slot];
        multiplier += stride * lack * (multiplier + bound->floors[slot]);
        bound->multipliers[slot] = clamp(multiplier, 0, bound->caps[slot]);
        bound->averages[slot] += BLEND * (bound->multipliers[slot] - bound->averages[slot]);
        bound->served[slot] = 0;
    }
}

static void take_step(TiledBound *bound)
{
    double stride = FIRST_STRIDE / (1 + (double)bound->steps / STEPS_TO_HALVE);
    stride = MAX(stride, STRIDE_PER_GAP * bound->gap);
    bound->steps++;
    tiles_set_multipliers(&bound->tiles, bound->multipliers);
    move_openings(bound, STRIDE_TIMES_EAGERNESS / stride);
    move_multipliers(bound, stride);
}

/* Returns L, or -INFINITY if time runs out. Leaves the remaining sites in the ranking, best first, by -r(j).
 */
static double evaluate(TiledBound *bound)
{
    const Medians *medians = bound->medians;
    Keyed *ranking = bound->ranking;
    INVARIANT(bound->remaining.count >= medians->p);
    tiles_set_multipliers(&bound->tiles, bound->averages);
    double offered = doubles_sum(bound->averages, bound->tiles.demand.count), paid_out = 0;
    for (int i = 0; i < bound->remaining.count; i++) {
        if (i % medians->p == 0 && out_of_time())
            return -INFINITY;
        int site = bound->remaining.items[i];
        ranking[i] = (Keyed){-tiles_collected(&bound->tiles, site), site};
        if (medians->problem->required[site]) {
            paid_out -= ranking[i].key;
            ranking[i].key = -INFINITY;
        }
    }
    sort_keyed(ranking, bound->remaining.count);
    for (int i = bound->required.count; i < medians->p; i++)
        paid_out -= ranking[i].key;
    double value = offered - paid_out - RUNNING_SUM_ERROR * (offered + paid_out);
    return isfinite(value) ? value : -INFINITY;
}

/* The best newcomers crowd around a few medians, so they are drawn at random from all that would grow. */
static void renew_active_sites(TiledBound *bound)
{
    Ints newcomers = {0};
    bound->active.count = 0;
    for (int i = bound->required.count; i < bound->remaining.count; i++) {
        int site = bound->ranking[i].index;
        if (bound->openings[site] >= LEAST_OPENING) {
            PUSH(bound->active, site);
            continue;
        }
        bound->openings[site] = bound->shares[site] = 0;
        if (i < bound->medians->p || -bound->ranking[i].key > bound->price)
            PUSH(newcomers, site);
    }
    random_shuffle(&bound->random, newcomers.items, newcomers.count);
    for (int i = 0; i < newcomers.count && i / ENTERING_PER_MEDIAN < bound->medians->p; i++) {
        bound->openings[newcomers.items[i]] = FIRST_OPENING;
        PUSH(bound->active, newcomers.items[i]);
    }
    memory_free(newcomers.items);
    sort_ints(bound->active.items, bound->active.count);
}

/* After `evaluate`, which gave the value. */
static void rule_out_sites(TiledBound *bound, double value)
{
    const Keyed *ranking = bound->ranking;
    int kept = bound->medians->p;
    double room = incumbent_limit(&bound->medians->best) - value, last_in = ranking[kept - 1].key;
    while (kept < bound->remaining.count && ranking[kept].key - last_in <= room)
        kept++;
    for (int i = 0; i < kept; i++)
        bound->remaining.items[i] = ranking[i].index;
    bound->remaining.count = kept;
    sort_ints(bound->remaining.items, kept);
}

static void pass_over_all(TiledBound *bound)
{
    double value = evaluate(bound);
    if (isinf(value))
        return;
    incumbent_bound_better_ones(&bound->medians->best, value);
    bound->gap = MIN(1 - value / bound->medians->best.objective, 1);
    if (!bound->keeps_all_sites)
        rule_out_sites(bound, value);
    renew_active_sites(bound);
}

int tiled_steps_in_round(int round)
{
    return (int)MIN(ldexp(FIRST_STEPS, round), MOST_STEPS);
}

void tiled_bound_improve(TiledBound *bound, int steps)
{
    if (bound->steps == 0)
        pass_over_all(bound);
    for (int done = 0; done < steps && !medians_are_final(bound->medians); done += STEPS_PER_PASS) {
        for (int step = 0; step < STEPS_PER_PASS && !out_of_time(); step++)
            take_step(bound);
        pass_over_all(bound);
    }
}

Ints tiled_bound_sites(TiledBound *bound, const Ints *sites)
{
    const bool *required = bound->medians->problem->required;
    int p = bound->medians->p;
    Ints chosen = ints_with_room(p);
    Scope scope = scope_open();
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i];
        bound->ranking[i] = (Keyed){required[site] ? -INFINITY : -bound->shares[site], site};
    }
    sort_keyed(bound->ranking, sites->count);
    tiles_set_multipliers(&bound->tiles, bound->averages);
    Lists bidders = lists_new();
    for (int i = 0; i < sites->count; i++) {
        /* A site without bidders never has to wait. */
        if (!required[bound->ranking[i].index])
            tiles_list_bidders(&bound->tiles, bound->ranking[i].index, &bidders);
        lists_close(&bidders);
    }
    choose_apart(bound->ranking, &bidders, bound->tiles.demand.count, p, &chosen);
    scope_close(scope);
    return chosen;
}

void tiled_bound_multipliers(const TiledBound *bound, double *multipliers)
{
    for (int slot = 0; slot < bound->tiles.demand.count; slot++)
        if (bound->tiles.demand.items[slot] != NONE)
            multipliers[bound->tiles.demand.items[slot]] = bound->averages[slot];
}
