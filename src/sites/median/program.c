/*
 * With y(j) = 1 if site j opens, x(i, j) the share of point i that takes its offer, and z(i) the share that
 * pays its cap:
 *
 *     minimise    sum of c(i, j) x(i, j) + sum of cap(i) z(i)
 *     subject to  sum of y(j) = wanted,   x(i, j) <= y(j),   z(i) + sum over j of x(i, j) = 1.
 *
 * Offers never overrate a cost (offers.c), so its bound holds for every solution that beats the incumbent.
 * Its sites are priced afresh before they count.
 */
#include "sites/median/program.h"

#include "mip/mip.h"

/* A better solution pays no point as much as `known_cost`, which the best one costs in all. */
static void add_point(Model *model, const Offers *offers, int demand, const int *column_of_site,
                      double known_cost)
{
    const int *starts = offers->sites.starts.items;
    int first_share = model->columns.count;
    for (int at = starts[demand]; at < starts[demand + 1]; at++) {
        if (offers->costs.items[at] >= known_cost)
            continue;
        int share = model_add_column(model, offers->costs.items[at], 0, 1, false);
        model_add_term(model, share, 1);
        model_add_term(model, column_of_site[offers->sites.entries.items[at]], -1);
        model_close_row(model, -INFINITY, 0);
    }
    if (offers->caps[demand] < known_cost)
        model_add_column(model, offers->caps[demand], 0, 1, false);
    for (int share = first_share; share < model->columns.count; share++)
        model_add_term(model, share, 1);
    model_close_row(model, 1, 1);
}

/* Its first columns are the undecided sites, in their order. */
static Model model_of(const Offers *offers, int site_count, double known_cost)
{
    Model model = model_new();
    int *column_of_site = NEW(int, site_count);
    for (int i = 0; i < offers->undecided.count; i++) {
        int column = model_add_binary(&model, 0);
        column_of_site[offers->undecided.items[i]] = column;
        model_add_term(&model, column, 1);
    }
    model_close_row(&model, offers->wanted, offers->wanted);

    double settled_cost = 0; /* of the points that have no choice left, which may be nearly all */
    for (int demand = 0; demand < offers->sites.count; demand++) {
        if (list_size(&offers->sites, demand) == 0)
            settled_cost += offers->caps[demand];
        else
            add_point(&model, offers, demand, column_of_site, known_cost);
    }
    model_add_column(&model, less_sum_error(settled_cost, settled_cost), 1, 1, false);
    return model;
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

void choose_medians_by_mip(const Offers *offers, Medians *medians, int64_t work_limit)
{
    Scope scope = scope_open();
    double known_cost = medians->best.objective;
    Model model = model_of(offers, medians->problem->travel->site_count, known_cost);
    MipResult result = mip_solve(
        &model, (MipOptions){.gap = current_run->gap, .work_limit = work_limit, .known_cost = &known_cost});
    if (result.values)
        offer_solution(offers, medians, result.values);
    incumbent_bound_better_ones(&medians->best, result.bound);
    scope_close(scope);
}
