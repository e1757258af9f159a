#include "sites/median/program.h"

#include "mip/mip.h"

void choose_medians_by_mip(const Offers *offers, Medians *medians, int64_t work_limit)
{
    Scope scope = scope_open();
    int site_count = medians->problem->travel->site_count, *variable = NEW(int, site_count);
    Model model = model_new();
    for (int i = 0; i < offers->undecided.count; i++)
        model_add_term(&model, variable[offers->undecided.items[i]] = model_add_binary(&model, 0), 1);
    model_close_row(&model, offers->wanted, offers->wanted);
    /* A better solution pays no point as much as the best one costs in all. */
    double known_cost = medians->best.objective;
    double settled_cost = 0; /* of the points that have no choice left, which may be nearly all */
    const double *costs = offers->costs.items;
    for (int demand = 0; demand < offers->sites.count; demand++) {
        if (list_size(&offers->sites, demand) == 0) {
            settled_cost += offers->caps[demand];
            continue;
        }
        int first = model.columns.count;
        FOR_ITEMS (site, &offers->sites, demand) {
            double cost = *costs++;
            if (cost >= known_cost)
                continue;
            model_add_term(&model, model_add_column(&model, cost, 0, 1, false), 1);
            model_add_term(&model, variable[site], -1);
            model_close_row(&model, -INFINITY, 0);
        }
        if (offers->caps[demand] < known_cost)
            model_add_column(&model, offers->caps[demand], 0, 1, false);
        for (int share = first; share < model.columns.count; share++)
            model_add_term(&model, share, 1);
        model_close_row(&model, 1, 1);
    }
    model_add_column(&model, less_sum_error(settled_cost, settled_cost), 1, 1, false);

    MipResult result = mip_solve(
        &model, (MipOptions){.gap = current_run->gap, .work_limit = work_limit, .known_cost = &known_cost});
    Ints chosen = {0};
    for (int i = 0; result.values && i < offers->undecided.count; i++)
        if (result.values[i] > 0.5)
            PUSH(chosen, offers->undecided.items[i]);
    if (result.values && chosen.count == offers->wanted) {
        Ints sites = offers_sites_with(offers, site_count, &chosen);
        medians_offer(medians, &sites);
    }
    incumbent_bound_better_ones(&medians->best, result.bound);
    scope_close(scope);
}
