#include "sites/planner/search/customers.h"

Customers customers_within(const FacilityModel *model, const int *depths)
{
    Customers customers = {
        .points = lists_new(), .beyond = NEW(double, model->demand_count), .is_complete = true};
    int *next = NEW(int, model->site_count);
    int64_t total = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        int count = depths[demand];
        for (int i = 0; i < count; i++)
            next[options->sites[i]]++;
        total += count;
        customers.beyond[demand] = count < options->count ? options->costs[count] : options->beyond;
        customers.is_complete &= customers.beyond[demand] == INFINITY;
        poll_at(demand);
    }
    Lists *points = &customers.points;
    RESERVE(points->entries, total);
    customers.costs = NEW(double, total);
    for (int site = 0; site < model->site_count; site++) {
        int count = next[site];
        next[site] = points->entries.count;
        points->entries.count += count;
        lists_close(points);
    }
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        for (int i = 0; i < depths[demand]; i++) {
            int entry = next[options->sites[i]]++;
            points->entries.items[entry] = demand;
            customers.costs[entry] = options->costs[i];
        }
        poll_at(demand);
    }
    memory_free(next);
    return customers;
}

Customers customers_new(FacilityModel *model, int depth)
{
    int *depths = NEW(int, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        int count = facility_options(model, demand, depth, -INFINITY)->count;
        depths[demand] = model->is_coverage ? count : MIN(count, depth);
        poll_at(demand);
    }
    Customers customers = customers_within(model, depths);
    memory_free(depths);
    return customers;
}
