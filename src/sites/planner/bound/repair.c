#include "sites/planner/bound/repair.h"

enum { WORK_PER_POINT = 25 };

typedef struct {
    const FacilityModel *model;
    Serving *servings; /* per point; its site is NONE while it has none */
    double *loads;     /* per column */
} Repair;

void gather_chosen_sites(FacilityDual *dual)
{
    dual->open.count = 0;
    for (int site = 0; site < dual->model->site_count; site++)
        if (dual->lagrangian.shares[site] > 0)
            PUSH(dual->open, site);
}

static void propose(Repair *repair, int demand, int column, double cost)
{
    Serving *serving = &repair->servings[demand];
    if (serving->site != NONE && serving->cost <= cost)
        return;
    if (serving->site != NONE)
        repair->loads[serving->site] -= repair->model->loads[demand];
    repair->loads[column] += repair->model->loads[demand];
    *serving = (Serving){.demand = demand, .site = column, .share = 1, .cost = cost};
}

static void keep_takings(Repair *repair, const FacilityDual *dual)
{
    const Lagrangian *lagrangian = &dual->lagrangian;
    for (int i = 0; i < dual->restriction->decisions.count; i++) {
        Decision decision = dual->restriction->decisions.items[i];
        if (decision.serves)
            propose(repair, decision.demand, decision.site, decision.cost);
    }
    for (int column = 0; column <= dual->model->site_count; column++) {
        if (lagrangian->shares[column] == 0)
            continue;
        for (int i = lagrangian->fillings[column].first; i < lagrangian->fillings[column].end; i++) {
            Taking taking = lagrangian->takings.items[i];
            if (taking.share == 1)
                propose(repair, lagrangian->columns.demands.items[taking.pair], column,
                        lagrangian->columns.costs.items[taking.pair]);
        }
    }
}

/* Largest first, as those are the hardest to place. False if one that must be served finds no room. */
static bool place_the_rest(Repair *repair, FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    int count = 0;
    for (int demand = 0; demand < model->demand_count; demand++)
        if (repair->servings[demand].site == NONE)
            dual->ranked[count++] = (Keyed){-model->loads[demand], demand};
    sort_keyed(dual->ranked, count);
    for (int i = 0; i < count; i++) {
        int demand = dual->ranked[i].index, at = 0;
        const Options *options = &model->options[demand];
        for (; at < options->count && repair->servings[demand].site == NONE; at++) {
            int site = options->sites[at];
            if (model->least_served <= 0 && options->costs[at] > model->penalties[demand])
                break;
            if (dual->lagrangian.shares[site] > 0 &&
                load_fits(repair->loads[site] + model->loads[demand], model->capacities[site]))
                propose(repair, demand, site, options->costs[at]);
        }
        dual->work += at;
        poll_at(i);
        if (repair->servings[demand].site == NONE && isinf(model->penalties[demand]))
            return false;
    }
    return true;
}

void offer_repaired_solution(FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    Scope scope = scope_open();
    Repair repair = {.model = model,
                     .servings = NEW(Serving, model->demand_count),
                     .loads = NEW(double, model->site_count + 1)};
    for (int demand = 0; demand < model->demand_count; demand++)
        repair.servings[demand].site = NONE;
    keep_takings(&repair, dual);
    if (place_the_rest(&repair, dual)) {
        dual->servings.count = 0;
        for (int demand = 0; demand < model->demand_count; demand++)
            if (repair.servings[demand].site != NONE && repair.servings[demand].site < model->site_count)
                PUSH(dual->servings, repair.servings[demand]);
        gather_chosen_sites(dual);
        facility_offer(model, dual->plan, &dual->open, &dual->servings);
    }
    dual->work += WORK_PER_POINT * ((int64_t)model->demand_count + model->site_count);
    scope_close(scope);
}
