/*
 * Two relaxations of the choice. One keeps only the number of sites, between the fewest that could hold the
 * load and the most that are allowed, and takes the best in order. The other keeps only the load, and is a
 * knapsack. Each total is at most the true one, and equals it if its choice keeps the other rule too.
 */
#include "sites/planner/bound/master.h"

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

bool master_restrict(Master *master, const SiteState *states)
{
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
    return master->least <= master->most;
}

/* Puts the chosen sites first in `ranked`, and returns their number. */
static int rank_by_value(Master *master, const double *values)
{
    int count = master->undecided.count, gaining = 0, losing = count;
    for (int i = 0; i < count; i++) {
        int site = master->undecided.items[i];
        master->ranked[values[site] < 0 ? gaining++ : --losing] = (Keyed){values[site], site};
    }
    master->knapsack.work += (int64_t)WORK_PER_SITE * count;
    if (gaining > master->most) {
        select_smallest(master->ranked, gaining, master->most);
        return master->most;
    }
    if (gaining < master->least) {
        select_smallest(master->ranked + gaining, count - gaining, master->least - gaining);
        return master->least;
    }
    return gaining;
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

/* By count, one exchange at most makes up for a site that changes sides. */
static void probe_by_count(Master *master, const double *values, double *if_open, double *if_closed)
{
    int chosen = rank_by_value(master, values);
    double total = total_of_first(master, values, chosen);
    double making_room = chosen < master->most ? 0 : INFINITY;
    double replacing = chosen > master->least ? 0 : INFINITY;
    for (int i = 0; i < master->undecided.count; i++) {
        if (i < chosen)
            making_room = MIN(making_room, -master->ranked[i].key);
        else
            replacing = MIN(replacing, master->ranked[i].key);
    }
    for (int i = 0; i < master->undecided.count; i++) {
        int site = master->ranked[i].index;
        if_open[site] = if_closed[site] = total;
        if (isinf(total))
            continue;
        if (i < chosen)
            if_closed[site] += replacing - values[site];
        else
            if_open[site] += values[site] + making_room;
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
