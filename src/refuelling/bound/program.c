/*
 * A binary for each site and for each journey, which is at most the sum of the sites of each of its needs.
 * Those rows are added as the relaxation breaks them. Every one holds for all plans, so the program's bound
 * does.
 */
#include "refuelling/bound/program.h"

#include "mip/mip.h"

/* The sites' columns come first, and then those of the counted journeys. */
static void add_broken_needs(void *context, Model *program, const double *values)
{
    Needs *needs = context;
    const RefuelModel *model = needs->model;
    needs_weigh(needs, values);
    for (int i = 0; i < model->counted.count && !out_of_time(); i++) {
        int column = model->site_count + i;
        if (values[column] <= CUT_VIOLATION)
            continue;
        WeakestNeed weakest = weakest_need(needs, model->counted.items[i]);
        if (weakest.supply >= values[column] - CUT_VIOLATION)
            continue;
        model_add_term(program, column, 1);
        FOR_ITEMS (site, &needs->sites, weakest.need)
            model_add_term(program, site, -1);
        model_close_row(program, -INFINITY, 0);
    }
}

static Model program_of(const RefuelModel *model)
{
    const RefuelProblem *problem = model->problem;
    Model program = model_new();
    for (int site = 0; site < model->site_count; site++)
        model_add_column(&program, problem->seeks_share ? problem->site_costs[site] : 0,
                         model->states[site] == SITE_OPEN, model->states[site] != SITE_CLOSED, true);
    for (int i = 0; i < model->counted.count; i++) {
        double weight = model->journeys[model->counted.items[i]].weight;
        int column = model_add_binary(&program, problem->seeks_share ? 0 : -weight);
        if (problem->seeks_share)
            model_add_term(&program, column, weight);
    }
    if (problem->seeks_share) {
        model_close_row(&program, model->target, INFINITY);
        return program;
    }
    SiteLimits limits = limits_to_beat(model);
    for (int i = 0; i < limits.count; i++) {
        for (int site = 0; site < model->site_count; site++)
            model_add_term(&program, site, limits.items[i].sizes[site]);
        model_close_row(&program, -INFINITY, limits.items[i].room);
    }
    return program;
}

void solve_station_program(Needs *needs, int64_t work)
{
    RefuelModel *model = needs->model;
    Scope scope = scope_open();
    Model program = program_of(model);
    double known = model->best.sense * model->best.objective;
    MipResult result = mip_solve(&program, (MipOptions){.step = model->best.step,
                                                        .gap = current_run->gap,
                                                        .work_limit = work,
                                                        .separate = add_broken_needs,
                                                        .context = needs,
                                                        .known_cost = &known});
    if (result.values) {
        bool *is_open = NEW(bool, model->site_count);
        for (int site = 0; site < model->site_count; site++)
            is_open[site] = result.values[site] == 1;
        offer_stations(model, is_open);
    }
    incumbent_bound_better_ones(&model->best, model->best.sense * result.bound);
    scope_close(scope);
}
