#include "sites/planner/search/coverage/state.h"

static void add_shortfall(Shortfall *shortfall, const PointGroup *group, double share, double urgency)
{
    shortfall->strain += share * group->worth * urgency;
    shortfall->weight += share * group->weight;
    shortfall->saving += share * group->saving;
    shortfall->has_needed |= group->is_needed && share > LOAD_TOLERANCE;
}

Shortfall coverage_shortfall(CoverageSearch *search)
{
    CoverageFlow *flow = &search->flow;
    const PointGroup *groups = search->all.groups.items;
    Shortfall shortfall = {0};
    for (int i = 0; i < flow->uncovered.count; i++) {
        int group = flow->uncovered.items[i];
        add_shortfall(&shortfall, &groups[group], 1, flow->urgency[group]);
    }
    for (int i = 0; i < flow->waiting.count; i++) {
        int group = flow->waiting.items[i];
        add_shortfall(&shortfall, &groups[group], flow->missing[group] / groups[group].load,
                      groups[group].is_needed ? search->crowding : 1);
    }
    flow->work += 2 * ((int64_t)flow->uncovered.count + flow->waiting.count);
    return shortfall;
}

double coverage_energy(CoverageSearch *search)
{
    return coverage_shortfall(search).strain + (search->all.has_savings ? search->rent : 0);
}

static void flip_in_tally(const FacilityModel *model, CoverageSearch *search, int site)
{
    if (search->tally.is_open[site]) {
        int slot = 0;
        while (search->open.items[slot] != site)
            slot++;
        ints_remove_at(&search->open, slot);
        rule_tally_close(&search->tally, site);
    } else {
        PUSH(search->open, site);
        rule_tally_open(&search->tally, site);
    }
    /* Afresh, as a running sum would lose small costs beside a huge one. */
    search->rent = search->tally.spent = 0;
    for (int i = 0; i < search->open.count; i++) {
        search->rent += model->opening_costs[search->open.items[i]];
        search->tally.spent += model->rules.prices[search->open.items[i]];
    }
    search->flow.work += search->open.count;
}

void coverage_flip(const FacilityModel *model, CoverageSearch *search, int site)
{
    if (search->tally.is_open[site])
        coverage_flow_close(&search->flow, site);
    else
        coverage_flow_open(&search->flow, site);
    flip_in_tally(model, search, site);
    PUSH(search->flips, site);
}

void coverage_commit(CoverageSearch *search)
{
    search->flips.count = 0;
    coverage_flow_commit(&search->flow);
}

void coverage_undo(const FacilityModel *model, CoverageSearch *search)
{
    while (search->flips.count)
        flip_in_tally(model, search, POP(search->flips));
    coverage_flow_undo(&search->flow);
}

void coverage_restart(const FacilityModel *model, CoverageSearch *search, const Ints *open)
{
    int count = open->count, *sites = COPY(open->items, count);
    while (search->open.count)
        coverage_flip(model, search, LAST(search->open));
    for (int site = 0; site < model->site_count; site++)
        search->capacities[site] =
            MAX(model->capacities[site] - search->reserve, model->capacities[site] / 2);
    for (int i = 0; i < count; i++)
        coverage_flip(model, search, sites[i]);
    coverage_flow_settle(&search->flow);
    coverage_commit(search);
    memory_free(sites);
}

double coverage_rent_limit(const Planning *planning)
{
    const CoverageSearch *search = planning->coverage_search;
    if (search->all.has_savings)
        return INFINITY;
    return incumbent_limit(&planning->plan->best) - search->all.least_cost;
}

CoverageSearch *coverage_search_new(const Planning *planning)
{
    const FacilityModel *model = planning->model;
    int count = model->site_count;
    CoverageSearch *search = NEW(CoverageSearch, 1);
    *search =
        (CoverageSearch){.all = point_groups_new(model, planning->has_load_limits),
                         .capacities = NEW(double, count),
                         .is_usable = NEW(bool, count),
                         .mean_load = doubles_sum(model->loads, model->demand_count) / model->demand_count,
                         .tally = rule_tally_new(&model->rules, &(Ints){0}),
                         .open = ints_with_room(8),
                         .gains = coverage_gains_new(count),
                         .crowding = 1,
                         .least_rent = INFINITY,
                         .closed_until = NEW(int64_t, count),
                         .losses = NEW(double, count),
                         .flips = ints_with_room(8),
                         .blockers = ints_with_room(8),
                         .known_objective = NAN,
                         .best_open = ints_with_room(8)};
    search->flow = coverage_flow_new(&search->all, search->capacities);
    for (int group = 0; group < search->all.groups.count; group++)
        search->total_worth += search->all.groups.items[group].worth;
    double *in_reach = NEW(double, count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        for (int i = 0; i < model->options[demand].count; i++)
            in_reach[model->options[demand].sites[i]] += model->loads[demand];
        poll_at(demand);
    }
    for (int site = 0; site < count; site++) {
        search->is_usable[site] = load_suffices(in_reach[site], model->min_loads[site]);
        search->least_rent = MIN(search->least_rent, model->opening_costs[site]);
    }
    return search;
}
