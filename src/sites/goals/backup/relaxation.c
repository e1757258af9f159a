/*
 * A point that must be served needs 1 + z_i sites in reach, where z_i says that it has a second, and any
 * other point needs 2 z_i. With a multiplier m_i >= 0 on that, the backup is at most
 *
 *     sum over the former of max(w_i - m_i, 0) - m_i  +  sum over the latter of max(w_i - 2 m_i, 0)
 *       +  the most that sites within the budget, or else the count, gather of the m_i in their reach.
 *
 * Sites may open in part there, and all other rules are dropped, so it holds for any multipliers.
 */
#include "sites/goals/backup/relaxation.h"

enum { WORK_PER_PAIR = 2, WORK_PER_POINT = 10, WORK_PER_SITE = 60 };

static double open_share(const Backups *backups, int site, double share, double gathered)
{
    FOR_ITEMS (demand, &backups->points_of, site)
        backups->ascent.gradient[demand] -= share;
    return share * gathered;
}

static double gather_at_sites(Backups *backups, double *gathered, KeyedVector *order)
{
    const SiteRules *rules = &backups->model->rules;
    bool has_budget = isfinite(rules->budget);
    double left = has_budget ? rules->budget : rules->most_sites, sum = 0;
    order->count = 0;
    for (int site = 0; site < rules->site_count; site++) {
        poll_at(site);
        gathered[site] = 0;
        FOR_ITEMS (demand, &backups->points_of, site)
            gathered[site] += backups->ascent.trial[demand];
        double price = has_budget ? rules->prices[site] : 1;
        if (rules->is_required[site] || price == 0) {
            sum += open_share(backups, site, 1, gathered[site]);
            left -= price;
        } else if (price <= left) {
            PUSH(*order, (Keyed){.key = -gathered[site] / price, .index = site});
        }
    }
    sort_keyed(order->items, order->count);
    for (int i = 0; i < order->count && left > 0; i++) {
        int site = order->items[i].index;
        double price = has_budget ? rules->prices[site] : 1;
        sum += open_share(backups, site, MIN(left / price, 1), gathered[site]);
        left -= price;
    }
    return sum;
}

/* Leaves the subgradient of minus the bound, as the ascent maximises. */
static double bound_at_trial(Backups *backups, double *gathered, KeyedVector *order)
{
    const FacilityModel *model = backups->model;
    double gains = 0, dues = 0;
    for (int demand = 0; demand < model->demand_count; demand++) {
        double multiplier = backups->ascent.trial[demand];
        int needed = isinf(model->penalties[demand]), more = 2 - needed;
        double gain = MAX(model->weights[demand] - more * multiplier, 0);
        gains += gain;
        dues += needed * multiplier;
        backups->ascent.gradient[demand] = needed + (gain > 0 ? more : 0);
    }
    gains += gather_at_sites(backups, gathered, order);
    return gains - dues + RUNNING_SUM_ERROR * (gains + dues);
}

bool relax_backups(Backups *backups, int64_t work)
{
    const FacilityModel *model = backups->model;
    Ascent *ascent = &backups->ascent;
    if (!ascent->trial)
        *ascent = ascent_new(model->weights, model->demand_count, 0);
    double before = backups->best.bound;
    Scope scope = scope_open();
    double *gathered = NEW(double, model->site_count);
    KeyedVector order = {0};
    while (work > 0 && !ascent_has_settled(ascent) && !incumbent_is_proven(&backups->best) &&
           !out_of_time()) {
        double bound = bound_at_trial(backups, gathered, &order);
        incumbent_bound(&backups->best, bound);
        ascent_step(ascent, -bound, -backups->best.objective);
        work -= WORK_PER_PAIR * model->listed_pairs + WORK_PER_POINT * (int64_t)model->demand_count +
                WORK_PER_SITE * (int64_t)model->site_count;
    }
    scope_close(scope);
    return backups->best.bound < before;
}
