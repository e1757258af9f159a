#include "sites/planner/core/model.h"

FacilityModel *facility_model_new(int site_count, int demand_count, OptionSource source, void *context)
{
    FacilityModel model = {.site_count = site_count,
                           .demand_count = demand_count,
                           .opening_costs = NEW(double, site_count),
                           .capacities = doubles_filled(site_count, INFINITY),
                           .min_loads = NEW(double, site_count),
                           .rules = site_rules_new(site_count),
                           .loads = doubles_filled(demand_count, 1),
                           .weights = doubles_filled(demand_count, 1),
                           .penalties = doubles_filled(demand_count, INFINITY),
                           .options = NEW(Options, demand_count),
                           .source = source,
                           .source_context = context};
    RESERVE(model.found, 8);
    /* Each list gets its block now, so that it stays in this scope however it grows. */
    for (int demand = 0; demand < demand_count; demand++) {
        model.options[demand] = (Options){.costs = NEW(double, 0), .beyond = source ? -INFINITY : INFINITY};
        poll_at(demand);
    }
    return COPY(&model, 1);
}

void facility_set_options(FacilityModel *model, int demand, const Keyed *items, int count, double beyond)
{
    Options *options = &model->options[demand];
    model->listed_pairs += count - options->count;
    options->costs = memory_resize(options->costs, (size_t)count, sizeof(double) + sizeof(int));
    options->sites = (int *)(options->costs + count);
    options->count = count;
    options->beyond = beyond;
    for (int i = 0; i < count; i++) {
        INVARIANT(items[i].key <= (i + 1 < count ? items[i + 1].key : beyond));
        options->costs[i] = items[i].key;
        options->sites[i] = items[i].index;
    }
}

const Options *facility_options(FacilityModel *model, int demand, int count, double cost)
{
    const Options *options = &model->options[demand];
    if (options->beyond == INFINITY || (options->count >= count && options->beyond > cost))
        return options;
    /* Half as long again, so that growing step by step does not repeat the search each time. */
    int wanted = MAX(count, options->count + options->count / 2);
    model->found.count = 0;
    double beyond = model->source(model->source_context, demand, wanted, cost, &model->found);
    facility_set_options(model, demand, model->found.items, model->found.count, beyond);
    return options;
}

bool facility_has_load_limits(const FacilityModel *model)
{
    for (int site = 0; site < model->site_count; site++)
        if (isfinite(model->capacities[site]) || model->min_loads[site] > 0)
            return true;
    return false;
}
