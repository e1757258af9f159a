#include "sites/planner/bound/rounding.h"

#include "sites/planner/assign/serve.h"
#include "sites/planner/bound/counts.h"

enum { WORK_PER_SERVED_ITEM = 800 };

static CountLimit limit_around(const FacilityDual *dual, const SiteGroup *group)
{
    double count = relaxed_count(dual, group);
    return (CountLimit){.sites = group->sites,
                        .size = group->size,
                        .least = (int)floor(count + COUNT_NOISE),
                        .most = (int)ceil(count - COUNT_NOISE)};
}

/* Sets `dual->open`. False if the groups' counts do not agree. */
static bool round_shares(FacilityDual *dual, const SiteGroups *groups)
{
    int site_count = dual->model->site_count;
    Scope scope = scope_open();
    Restriction rounded = {.states = COPY(dual->restriction->states, site_count)};
    for (int i = 0; i < groups->count; i++)
        set_count_limit(&rounded, limit_around(dual, &groups->items[i]));
    SiteGroup all = {.sites = ints_identity(site_count), .size = site_count};
    int total = (int)round(relaxed_count(dual, &all));
    set_count_limit(&rounded,
                    (CountLimit){.sites = all.sites, .size = all.size, .least = total, .most = total});

    double *values = NEW(double, site_count);
    for (int site = 0; site < site_count; site++)
        values[site] = -dual->site_shares[site];
    bool agrees = apply_count_limits(&rounded.limits, values, rounded.states, NEW(Keyed, site_count));
    dual->open.count = 0;
    for (int site = 0; site < site_count; site++)
        if (rounded.states[site] == SITE_OPEN)
            PUSH(dual->open, site);
    scope_close(scope);
    return agrees;
}

void offer_rounded_shares(FacilityDual *dual, const SiteGroups *groups)
{
    FacilityModel *model = dual->model;
    if (!round_shares(dual, groups) || !site_rules_allow(&model->rules, &dual->open))
        return;
    Random random = {(uint64_t)dual->steps};
    if (serve_below(model, &dual->open, &random, 0, dual->plan->best.objective, &dual->servings))
        facility_offer(model, dual->plan, &dual->open, &dual->servings);
    dual->work += WORK_PER_SERVED_ITEM * ((int64_t)model->demand_count + model->site_count);
}
