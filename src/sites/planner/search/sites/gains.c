/*
 * With d1 and d2 for a point's cheapest two costs, opening j saves max(d1 - c_j, 0), and closing its site
 * adds d2 - d1. Doing both costs less than that by max(d2 - max(c_j, d1), 0). So only the options below d2
 * matter, and a move touches only the points that have one of its sites among those.
 *
 * Invariant: first, second and gains are those of the open sites, and so is every closing that is not stale.
 */
#include "sites/planner/search/sites/gains.h"

static void count_point(SiteGains *gains, int demand, int sign)
{
    Keyed first = gains->first[demand];
    gains->value += sign * first.key;
    if (first.index != NONE)
        return;
    double penalty = gains->model->penalties[demand];
    gains->unserved_weight += sign * gains->model->weights[demand];
    if (penalty > first.key)
        gains->failure_count += sign;
    else
        gains->unpaid += sign * (penalty - first.key);
}

static void shift_gains(SiteGains *gains, int demand, double before, double after)
{
    const Options *options = &gains->model->options[demand];
    double low = MIN(before, after), high = MAX(before, after), sign = after > before ? 1 : -1;
    int i = 0;
    for (int depth = gains->depths[demand]; i < depth && options->costs[i] < high; i++)
        gains->gains[options->sites[i]] += sign * (high - MAX(options->costs[i], low));
    gains->work += i;
}

static void find_cheapest_two(SiteGains *gains, int demand)
{
    const Options *options = &gains->model->options[demand];
    const bool *is_open = gains->tally.is_open;
    double fallback = gains->fallbacks[demand];
    Keyed found[2] = {{fallback, NONE}, {fallback, NONE}};
    int i = 0;
    for (int count = 0, depth = gains->depths[demand]; i < depth; i++) {
        if (!is_open[options->sites[i]])
            continue;
        if (options->costs[i] > fallback)
            break;
        found[count++] = (Keyed){options->costs[i], options->sites[i]};
        if (count == 2)
            break;
    }
    gains->first[demand] = found[0];
    gains->second[demand] = found[1];
    gains->work += 10 + i / 2;
}

static void mark_stale(SiteGains *gains, int site)
{
    if (site != NONE)
        gains->closings[site].is_stale = true;
}

static void serve_anew(SiteGains *gains, int demand)
{
    Keyed before = gains->first[demand];
    count_point(gains, demand, -1);
    find_cheapest_two(gains, demand);
    count_point(gains, demand, 1);
    Keyed after = gains->first[demand];
    if (after.key != before.key)
        shift_gains(gains, demand, before.key, after.key);
    mark_stale(gains, before.index);
    mark_stale(gains, after.index);
}

void site_gains_recount(SiteGains *gains)
{
    const FacilityModel *model = gains->model;
    gains->value = gains->unserved_weight = gains->unpaid = gains->tally.spent = 0;
    gains->failure_count = 0;
    for (int i = 0; i < gains->open.count; i++) {
        gains->value += model->opening_costs[gains->open.items[i]];
        gains->tally.spent += model->rules.prices[gains->open.items[i]];
    }
    for (int demand = 0; demand < model->demand_count; demand++)
        count_point(gains, demand, 1);
    gains->work += model->demand_count;
}

SiteGains site_gains_new(FacilityModel *model, const int *depths, double *fallbacks, const Ints *open)
{
    SiteGains gains = {.model = model,
                       .depths = depths,
                       .customers = customers_within(model, depths),
                       .fallbacks = fallbacks,
                       .tally = rule_tally_new(&model->rules, open),
                       .first = NEW(Keyed, model->demand_count),
                       .second = NEW(Keyed, model->demand_count),
                       .gains = NEW(double, model->site_count),
                       .closings = NEW(Closing, model->site_count),
                       .scratch = NEW(double, model->site_count)};
    ASSIGN(gains.open, *open);
    for (int i = 0; i < open->count; i++)
        mark_stale(&gains, open->items[i]);
    for (int demand = 0; demand < model->demand_count; demand++) {
        find_cheapest_two(&gains, demand);
        if (depths[demand] > 0 && gains.first[demand].key > model->options[demand].costs[0])
            shift_gains(&gains, demand, model->options[demand].costs[0], gains.first[demand].key);
        poll_at(demand);
    }
    site_gains_recount(&gains);
    return gains;
}

static void open_site(SiteGains *gains, int site)
{
    const Lists *points = &gains->customers.points;
    const double *cost = gains->customers.costs + points->starts.items[site];
    rule_tally_open(&gains->tally, site);
    PUSH(gains->open, site);
    gains->value += gains->model->opening_costs[site];
    mark_stale(gains, site);
    FOR_ITEMS (demand, points, site) {
        Keyed second = gains->second[demand];
        if (*cost < second.key || (*cost == second.key && second.index == NONE))
            serve_anew(gains, demand);
        cost++;
    }
}

static void close_site(SiteGains *gains, int site)
{
    rule_tally_close(&gains->tally, site);
    int slot = 0;
    while (gains->open.items[slot] != site)
        slot++;
    ints_remove_at(&gains->open, slot);
    gains->value -= gains->model->opening_costs[site];
    memory_free(gains->closings[site].reliefs.items);
    gains->closings[site] = (Closing){0};
    FOR_ITEMS (demand, &gains->customers.points, site)
        if (gains->first[demand].index == site || gains->second[demand].index == site)
            serve_anew(gains, demand);
}

void site_gains_flip(SiteGains *gains, int site)
{
    if (gains->tally.is_open[site])
        close_site(gains, site);
    else
        open_site(gains, site);
    gains->work += list_size(&gains->customers.points, site);
    host_poll();
}

void site_gains_set_fallback(SiteGains *gains, int demand, double fallback)
{
    gains->fallbacks[demand] = fallback;
    serve_anew(gains, demand);
}

/* Adds the point's part of the reliefs to the scratch, and lists the sites that are new there. */
static void add_reliefs(SiteGains *gains, int demand, KeyedVector *reliefs)
{
    const double *costs = gains->model->options[demand].costs;
    const int *sites = gains->model->options[demand].sites;
    double first = gains->first[demand].key, second = gains->second[demand].key, *scratch = gains->scratch;
    int i = 0, depth = gains->depths[demand];
    RESERVE(*reliefs, depth);
    Keyed *next = reliefs->items + reliefs->count;
    for (; i < depth && costs[i] < second; i++) {
        /* Without a branch, which would be mispredicted. */
        next->index = sites[i];
        next += scratch[sites[i]] == 0;
        scratch[sites[i]] += second - MAX(costs[i], first);
    }
    reliefs->count = (int)(next - reliefs->items);
    gains->work += 4 + i;
}

const Closing *site_gains_closing(SiteGains *gains, int site)
{
    Closing *closing = &gains->closings[site];
    if (!closing->is_stale)
        return closing;
    KeyedVector *reliefs = &closing->reliefs;
    closing->is_stale = false;
    closing->loss = 0;
    reliefs->count = 0;
    FOR_ITEMS (demand, &gains->customers.points, site)
        if (gains->first[demand].index == site && gains->second[demand].key > gains->first[demand].key) {
            closing->loss += gains->second[demand].key - gains->first[demand].key;
            add_reliefs(gains, demand, reliefs);
        }
    for (int i = 0; i < reliefs->count; i++) {
        reliefs->items[i].key = gains->scratch[reliefs->items[i].index];
        gains->scratch[reliefs->items[i].index] = 0;
    }
    gains->work += list_size(&gains->customers.points, site) + reliefs->count;
    host_poll();
    return closing;
}
