/*
 * Two relaxations of the choice. One keeps only the numbers of sites: in each limited group, and in all
 * between the fewest that could hold the load and the most that are allowed. It takes the best in order. The
 * other keeps only the load, and is a knapsack. Each total is at most the true one, and equals it if its
 * choice keeps the other rules too.
 */
#include "sites/planner/bound/master.h"

#include "sites/planner/bound/counts.h"

/* Probing with a knapsack for each site takes their number squared. */
enum { MOST_PROBED_BY_KNAPSACK = 150 };
enum { WORK_PER_SITE = 8 };

/* All that must be served, and the lightest way to the least served weight. */
static double least_served_load(const FacilityModel *model)
{
    Scope scope = scope_open();
    Knapsack optional = knapsack_new(model->demand_count);
    double load = 0, weight = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (isinf(model->penalties[demand])) {
            load += model->loads[demand];
            weight += model->weights[demand];
        } else if (model->weights[demand] > 0) {
            knapsack_add(&optional, model->loads[demand], model->weights[demand], demand);
        }
    }
    double missing = model->least_served * (1 - RUNNING_SUM_ERROR) - weight;
    if (missing > 0 && isfinite(knapsack_cover(&optional, missing, false)))
        for (int i = 0; i < optional.items.count; i++)
            load += optional.items.items[i].share * model->loads[optional.items.items[i].index];
    scope_close(scope);
    return load * (1 - LOAD_TOLERANCE);
}

Master master_new(const FacilityModel *model, const double *capacities)
{
    int count = model->site_count;
    Master master = {.model = model,
                     .least_load = least_served_load(model),
                     .sizes = NEW(double, count),
                     .open = ints_with_room(count),
                     .undecided = ints_with_room(count),
                     .standings = NEW(SiteState, count),
                     .ranked = NEW(Keyed, count),
                     .spare_shares = NEW(double, count),
                     .knapsack = knapsack_new(count)};
    for (int site = 0; site < count; site++)
        master.sizes[site] = MIN(capacities[site], master.least_load);
    return master;
}

/* One more than there are, if all are too few. */
static int fewest_for_need(Master *master)
{
    int count = master->undecided.count, fewest = 0;
    for (int i = 0; i < count; i++)
        master->ranked[i] = (Keyed){-master->sizes[master->undecided.items[i]], i};
    sort_keyed(master->ranked, count);
    master->sizes_differ = count > 0 && master->ranked[0].key != master->ranked[count - 1].key;
    double held = 0;
    while (held < master->need && fewest < count)
        held -= master->ranked[fewest++].key;
    return held < master->need ? count + 1 : fewest;
}

/* False if the limits on groups leave no choice, whatever the values. */
static bool set_standings(Master *master, const double *values)
{
    const CountLimits *limits = &master->restriction->limits;
    memcpy(master->standings, master->restriction->states, (size_t)master->model->site_count);
    for (int i = 0; i < limits->count; i++)
        master->knapsack.work += (int64_t)WORK_PER_SITE * limits->items[i].size;
    return apply_count_limits(limits, values, master->standings, master->ranked);
}

static bool can_keep_limits(Master *master)
{
    if (!set_standings(master, master->sizes))
        return false;
    int count = master->model->site_count;
    int fewest = count_sites_in(master->standings, count, SITE_OPEN) - master->open.count;
    int most = fewest + count_sites_in(master->standings, count, SITE_FREE);
    return fewest <= master->most && most >= master->least;
}

bool master_restrict(Master *master, const Restriction *restriction)
{
    const SiteState *states = restriction->states;
    master->restriction = restriction;
    const SiteRules *rules = &master->model->rules;
    int64_t most_by_new = rules->most_new;
    master->open.count = master->undecided.count = 0;
    master->need = master->least_load * (1 - SUM_ERROR);
    for (int site = 0; site < rules->site_count; site++) {
        if (states[site] == SITE_OPEN) {
            PUSH(master->open, site);
            master->need -= master->sizes[site];
            most_by_new -= rules->is_new[site];
        } else if (states[site] == SITE_FREE) {
            PUSH(master->undecided, site);
            most_by_new += !rules->is_new[site];
        }
    }
    master->most =
        (int)MIN(MIN(rules->most_sites - master->open.count, master->undecided.count), most_by_new);
    master->least = fewest_for_need(master);
    return master->least <= master->most && can_keep_limits(master);
}

/* Puts the best of these first, and returns how many to take. Those that gain must come first already. */
static int take_best(Keyed *ranked, int count, int gaining, int least, int most)
{
    if (gaining > most) {
        select_smallest(ranked, gaining, most);
        return most;
    }
    if (gaining < least) {
        select_smallest(ranked + gaining, count - gaining, least - gaining);
        return least;
    }
    return gaining;
}

/* Puts the chosen sites first in `ranked`, and returns their number. */
static int rank_by_value(Master *master, const double *values)
{
    const Ints *undecided = &master->undecided;
    int taken = 0, end = undecided->count;
    set_standings(master, values);
    for (int i = 0; i < undecided->count && master->restriction->limits.count > 0; i++) {
        int site = undecided->items[i];
        if (master->standings[site] != SITE_FREE)
            master->ranked[master->standings[site] == SITE_OPEN ? taken++ : --end] =
                (Keyed){values[site], site};
    }
    int gaining = taken, losing = end;
    for (int i = 0; i < undecided->count; i++) {
        int site = undecided->items[i];
        if (master->standings[site] == SITE_FREE)
            master->ranked[values[site] < 0 ? gaining++ : --losing] = (Keyed){values[site], site};
    }
    master->knapsack.work += (int64_t)WORK_PER_SITE * undecided->count;
    return taken + take_best(master->ranked + taken, end - taken, gaining - taken, master->least - taken,
                             master->most - taken);
}

static double total_of_first(const Master *master, const double *values, int chosen)
{
    double total = 0;
    for (int i = 0; i < master->open.count; i++)
        total += values[master->open.items[i]];
    for (int i = 0; i < chosen; i++)
        total += master->ranked[i].key;
    return total;
}

/* Replaces the choice by count, which holds too little, unless that would take too many sites. */
static double choose_by_load(Master *master, const double *values, double *shares, double total_by_count)
{
    Knapsack *knapsack = &master->knapsack;
    double need = master->need, total = total_of_first(master, values, 0), count = 0;
    knapsack->items.count = 0;
    for (int i = 0; i < master->undecided.count; i++) {
        int site = master->undecided.items[i];
        if (values[site] < 0) {
            need -= master->sizes[site];
            total += values[site];
            count++;
        } else if (master->sizes[site] > 0 && isfinite(values[site])) {
            knapsack_add(knapsack, values[site], master->sizes[site], site);
        }
    }
    if (count > master->most)
        return total_by_count;
    if (isinf(knapsack_cover(knapsack, need, true)))
        return INFINITY;
    const KnapsackItem *items = knapsack->items.items;
    for (int i = 0; i < knapsack->items.count; i++) {
        total += items[i].share * values[items[i].index];
        count += items[i].share;
    }
    if (count > master->most || total < total_by_count)
        return total_by_count;
    for (int i = 0; i < master->undecided.count; i++)
        shares[master->undecided.items[i]] = values[master->undecided.items[i]] < 0;
    for (int i = 0; i < knapsack->items.count; i++)
        shares[items[i].index] = items[i].share;
    return total;
}

double master_solve(Master *master, const double *values, double *shares)
{
    int chosen = rank_by_value(master, values);
    double total = total_of_first(master, values, chosen), held = 0;
    for (int i = 0; i < master->open.count; i++)
        shares[master->open.items[i]] = 1;
    for (int i = 0; i < master->undecided.count; i++)
        shares[master->ranked[i].index] = i < chosen;
    for (int i = 0; i < chosen; i++)
        held += master->sizes[master->ranked[i].index];
    if (held >= master->need || !master->sizes_differ || isinf(total))
        return total;
    return choose_by_load(master, values, shares, total);
}

static void probe_by_count(Master *master, const double *values, double *if_open, double *if_closed)
{
    CountedChoice choice = {.limits = &master->restriction->limits,
                            .states = master->restriction->states,
                            .site_count = master->model->site_count,
                            .values = values,
                            .ranked = master->ranked,
                            .count = master->undecided.count,
                            .chosen = rank_by_value(master, values),
                            .least = master->least,
                            .most = master->most};
    double total = total_of_first(master, values, choice.chosen), *growths = master->spare_shares;
    if (isfinite(total))
        price_changes_of_side(&choice, growths);
    for (int i = 0; i < choice.count; i++) {
        int site = master->ranked[i].index;
        double changed = isfinite(total) ? total + growths[site] : total;
        if_open[site] = i < choice.chosen ? total : changed;
        if_closed[site] = i < choice.chosen ? changed : total;
    }
}

void master_probe(Master *master, double *values, double *if_open, double *if_closed)
{
    probe_by_count(master, values, if_open, if_closed);
    if (master->need <= 0 || !master->sizes_differ || master->undecided.count > MOST_PROBED_BY_KNAPSACK)
        return;
    for (int i = 0; i < master->undecided.count; i++) {
        int site = master->undecided.items[i];
        double value = values[site];
        values[site] = INFINITY;
        if_closed[site] = MAX(if_closed[site], master_solve(master, values, master->spare_shares));
        /* A site that is paid for in any case is as good as open. */
        values[site] = 0;
        if_open[site] = MAX(if_open[site], value + master_solve(master, values, master->spare_shares));
        values[site] = value;
    }
}
