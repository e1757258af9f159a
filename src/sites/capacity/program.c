/* An allocation as an integer program. */
#include "sites/capacity/allocation.h"

#include "mip/mip.h"

/* The variables are the sites, then the options. */
static Model allocation_model(const Allocation *allocation)
{
    const SiteProblem *problem = allocation->problem;
    const Lists *options = &allocation->options;
    int site_count = problem->travel->site_count, *demand_of = NEW(int, options->entries.count);
    double total = doubles_sum(problem->weights, options->count);
    Model model = model_new();
    for (int site = 0; site < site_count; site++)
        model_add_term(
            &model, model_add_column(&model, allocation->site_costs[site], problem->required[site], 1, true),
            1);
    model_close_row(&model, 0, MIN(allocation->most_sites, site_count));
    for (int demand = 0; demand < options->count; demand++) {
        for (int option = options->starts.items[demand]; option < options->starts.items[demand + 1];
             option++) {
            model_add_term(&model, model_add_binary(&model, allocation->option_costs.items[option]), 1);
            demand_of[option] = demand;
        }
        model_close_row(&model, 1, 1);
    }
    Lists by_site = lists_by_group(options->entries.items, options->entries.count, site_count);
    for (int site = 0; site < site_count; site++) {
        FOR_ITEMS (option, &by_site, site) {
            model_add_term(&model, site_count + option, 1);
            model_add_term(&model, site, -1);
            model_close_row(&model, -INFINITY, 0);
        }
        double capacity = allocation->capacities[site] * (1 + LOAD_TOLERANCE);
        if (capacity >= total || capacity == 0)
            continue;
        /* Scaled, so that GLPK's tolerance is a small share of the capacity. */
        FOR_ITEMS (option, &by_site, site)
            model_add_term(&model, site_count + option, 100 * problem->weights[demand_of[option]] / capacity);
        model_add_term(&model, site, -100);
        model_close_row(&model, -INFINITY, 0);
    }
    return model;
}

void allocate_by_mip(Allocation *allocation, int64_t work_limit)
{
    Scope scope = scope_open();
    const Lists *options = &allocation->options;
    int site_count = allocation->problem->travel->site_count, *choices = ints_filled(options->count, NONE);
    Model model = allocation_model(allocation);
    double *start = NEW(double, model.columns.count);
    for (int site = 0; site < site_count; site++)
        start[site] = allocation->problem->required[site];
    for (int demand = 0; demand < options->count; demand++)
        if (allocation->choices[demand] != NONE)
            start[site_count + allocation->choices[demand]] =
                start[options->entries.items[allocation->choices[demand]]] = 1;

    bool is_solved = allocation->unserved == 0;
    double known_cost = allocation->best.objective;
    MipResult result = mip_solve(&model, (MipOptions){.start = is_solved ? start : NULL,
                                                      .step = allocation->best.step,
                                                      .gap = current_run->gap,
                                                      .work_limit = work_limit,
                                                      .known_cost = is_solved ? &known_cost : NULL});
    for (int demand = 0; result.values && demand < options->count; demand++)
        for (int option = options->starts.items[demand]; option < options->starts.items[demand + 1]; option++)
            choices[demand] = result.values[site_count + option] > 0.5 ? option : choices[demand];
    allocation_offer(allocation, choices);
    if (allocation->is_complete)
        incumbent_bound_better_ones(&allocation->best, result.bound);
    scope_close(scope);
}
