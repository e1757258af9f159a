/*
 * A point with the offers c(1) <= c(2) <= ... pays c(1), and c(k + 1) - c(k) more for each k whose first k
 * sites are all closed; its cap is the last c. Neighbouring points have many such sets S of sites in common,
 * and share their columns. With y(j) = 1 if site j opens, and z(S) = 1 if no site of S does:
 *
 *     minimise    sum of all c(1) + sum of price(S) z(S)
 *     subject to  sum of y(j) = wanted,   z(S) + sum of y(j) over S less R >= z(R),
 *
 * where R is the set before S in the first list that has it, and z of the empty set is 1. The relaxation is
 * as strong as that of the model with a column per pair, and far smaller.
 *
 * Offers never overrate a cost (offers.c), so its bound holds for every solution that beats the incumbent.
 * Its sites are priced afresh before they count.
 */
#include "sites/median/program.h"

#include "base/id_map.h"
#include "base/random.h"
#include "mip/mip.h"

/* The first `count` sites of some point. */
typedef struct {
    const int *sites;
    int count;
    int column; /* its z */
} SiteSet;

typedef struct {
    const Offers *offers;
    const Incumbent *best;
    Model model;
    int *column_of_site;
    IdMap keys; /* numbers the sets, by a hash that their order does not change */
    VECTOR(SiteSet) sets;
    int *listed_by; /* per site, the latest point that has come to it, plus 1 */
} Program;

static bool is_listed_by(const Program *program, SiteSet set, int demand)
{
    for (int i = 0; i < set.count; i++)
        if (program->listed_by[set.sites[i]] != demand + 1)
            return false;
    return true;
}

/* The point's first `count` sites, whose hash is the key. `before` is a shorter set of its sites. */
static SiteSet set_of(Program *program, int demand, int count, uint64_t key, SiteSet before)
{
    int number = id_map_add(&program->keys, (int64_t)key);
    for (; number < program->sets.count; number = id_map_add(&program->keys, (int64_t)++key)) {
        SiteSet known = program->sets.items[number];
        if (known.count == count && is_listed_by(program, known, demand))
            return known;
    }
    Model *model = &program->model;
    SiteSet set = {.sites = list_items(&program->offers->sites, demand),
                   .count = count,
                   .column = model_add_column(model, 0, 0, 1, false)};
    model_add_term(model, set.column, 1);
    for (int i = before.count; i < count; i++)
        model_add_term(model, program->column_of_site[set.sites[i]], 1);
    if (before.count > 0)
        model_add_term(model, before.column, -1);
    model_close_row(model, before.count > 0 ? 0 : 1, INFINITY);
    PUSH(program->sets, set);
    return set;
}

/* Returns c(1). A better solution pays no point as much as the best one costs in all. */
static double add_point(Program *program, int demand)
{
    const Offers *offers = program->offers;
    const int *sites = list_items(&offers->sites, demand);
    const double *costs = offers->costs.items + offers->sites.starts.items[demand];
    /* What a point truly pays is a multiple of the step. */
    double cap = round_bound_up(offers->caps[demand], program->best->step);
    int count = count_below(costs, list_size(&offers->sites, demand), cap);
    uint64_t key = 0;
    SiteSet set = {0};
    for (int i = 0; i < count; i++) {
        key += scramble((uint64_t)sites[i] + 1);
        program->listed_by[sites[i]] = demand + 1;
        double next = i + 1 < count ? costs[i + 1] : cap;
        if (next == costs[i])
            continue;
        set = set_of(program, demand, i + 1, key, set);
        MipColumn *column = &program->model.columns.items[set.column];
        if (next >= program->best->objective) {
            column->range.high = 0;
            break;
        }
        column->cost += next - costs[i];
        host_poll();
    }
    return count > 0 ? costs[0] : cap;
}

static Program program_new(const Offers *offers, const Incumbent *best, int site_count)
{
    return (Program){.offers = offers,
                     .best = best,
                     .model = model_new(),
                     .column_of_site = NEW(int, site_count),
                     .keys = id_map_new(offers->undecided.count),
                     .listed_by = NEW(int, site_count)};
}

/* After the columns of the sites. False if the model would be too large. */
static bool add_points(Program *program, int most_rows)
{
    double least_cost = 0;
    for (int demand = 0; demand < program->offers->sites.count; demand++) {
        least_cost += add_point(program, demand);
        if (program->model.rows.count > most_rows || out_of_time())
            return false;
    }
    model_add_column(&program->model, less_sum_error(least_cost, least_cost), 1, 1, false);
    return true;
}

/* The first columns are the undecided sites, in their order. */
static void add_choice(Program *program)
{
    const Offers *offers = program->offers;
    Model *model = &program->model;
    for (int i = 0; i < offers->undecided.count; i++) {
        int column = model_add_binary(model, 0);
        program->column_of_site[offers->undecided.items[i]] = column;
        model_add_term(model, column, 1);
    }
    model_close_row(model, offers->wanted, offers->wanted);
}

static void offer_solution(const Offers *offers, Medians *medians, const double *values)
{
    Ints chosen = {0};
    for (int i = 0; i < offers->undecided.count; i++)
        if (values[i] > 0.5)
            PUSH(chosen, offers->undecided.items[i]);
    if (chosen.count == offers->wanted) {
        Ints sites = offers_sites_with(offers, medians->problem->travel->site_count, &chosen);
        medians_offer(medians, &sites);
    }
}

bool choose_medians_by_mip(const Offers *offers, Medians *medians, ProgramLimits limits)
{
    Scope scope = scope_open();
    Program program = program_new(offers, &medians->best, medians->problem->travel->site_count);
    add_choice(&program);
    bool fits = add_points(&program, limits.rows);
    if (fits) {
        double known_cost = medians->best.objective;
        MipResult result = mip_solve(&program.model, (MipOptions){.step = medians->best.step,
                                                                  .gap = current_run->gap,
                                                                  .work_limit = limits.work,
                                                                  .known_cost = &known_cost});
        if (result.values)
            offer_solution(offers, medians, result.values);
        incumbent_bound_better_ones(&medians->best, result.bound);
    }
    scope_close(scope);
    return fits;
}

Outcome least_cost_by_mip(const Offers *offers, const Doubles *site_costs, ProgramLimits limits)
{
    Scope scope = scope_open();
    Incumbent none = incumbent_new(MINIMISE, 0, 0);
    Program program = program_new(offers, &none, site_costs->count);
    for (int site = 0; site < site_costs->count; site++)
        program.column_of_site[site] = model_add_binary(&program.model, site_costs->items[site]);
    Outcome outcome = {.objective = INFINITY, .bound = -INFINITY};
    if (add_points(&program, limits.rows)) {
        MipResult result = mip_solve(&program.model, (MipOptions){.work_limit = limits.work});
        outcome = (Outcome){.objective = result.objective, .bound = result.bound};
    }
    scope_close(scope);
    return outcome;
}
