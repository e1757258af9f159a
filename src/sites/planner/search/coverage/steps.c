#include "sites/planner/search/coverage/steps.h"

#include "search/annealing.h"
#include "sites/planner/search/blockers.h"

enum {
    TENURE = 10,      /* steps for which a site that closed stays so, at most */
    FORCING_ODDS = 8, /* one step in so many opens a site for an unserved group, whatever must close */
    DOUBLE_ODDS = 12, /* and one closes two sites */
    CLOSING_SAMPLES = 6,
    FADING_PERIOD = 50 /* steps per open site */
};

/* Per step. Crowding concerns all bottlenecks at once, and so grows far more slowly than a group's urgency.
 */
static const double URGENCY_STEP = 0.1, CROWDING_STEP = 0.0005;
static const double URGENCY_KEPT = 0.9; /* per period */

static bool is_worth_closing(const Planning *planning, int site)
{
    return planning->model->opening_costs[site] > 0 &&
           rule_tally_allows_move(&planning->coverage_search->tally, NONE, site);
}

static void note_loss(const Planning *planning, int site, double loss)
{
    double cost = planning->model->opening_costs[site];
    planning->coverage_search->losses[site] = cost > 0 ? loss / cost : loss;
}

static void close_and_weigh(Planning *planning, int site)
{
    CoverageSearch *search = planning->coverage_search;
    double before = coverage_shortfall(search).strain;
    coverage_flip(planning->model, search, site);
    coverage_flow_settle(&search->flow);
    note_loss(planning, site, coverage_shortfall(search).strain - before);
}

void coverage_drop_redundant(Planning *planning)
{
    CoverageSearch *search = planning->coverage_search;
    int count = search->open.count, *sites = COPY(search->open.items, count);
    for (int i = count - 1; i >= 0 && !out_of_time(); i--) {
        if (!is_worth_closing(planning, sites[i]))
            continue;
        close_and_weigh(planning, sites[i]);
        if (search->losses[sites[i]] <= 0)
            coverage_commit(search);
        else
            coverage_undo(planning->model, search);
    }
    memory_free(sites);
}

void coverage_cut_rent(Planning *planning)
{
    CoverageSearch *search = planning->coverage_search;
    while (search->rent > coverage_rent_limit(planning) && !out_of_time()) {
        int best = NONE;
        for (int i = 0; i < search->open.count; i++) {
            int site = search->open.items[i];
            if ((best == NONE || search->losses[site] < search->losses[best]) &&
                is_worth_closing(planning, site))
                best = site;
        }
        if (best == NONE)
            return;
        close_and_weigh(planning, best);
        coverage_commit(search);
    }
}

static bool lacks_kind(const RuleTally *tally, int site)
{
    int kind = tally->rules->kinds[site];
    return kind != NONE && tally->of_kind[kind] < tally->rules->least_of_kind[kind];
}

static bool may_open(const Planning *planning, int site, double affordable, bool is_for_quotas)
{
    const CoverageSearch *search = planning->coverage_search;
    if (planning->model->opening_costs[site] > affordable || search->tally.is_open[site] ||
        !search->is_usable[site] || search->closed_until[site] > search->step)
        return false;
    return (!is_for_quotas || lacks_kind(&search->tally, site)) &&
           rule_tally_allows_move(&search->tally, site, NONE);
}

/* What a site's gain is divided by. Every other step goes by value for money. */
static double divisor_of(const FacilityModel *model, int site, int64_t step, double affordable)
{
    if (step % 2 && isfinite(affordable))
        return model->opening_costs[site] + DBL_EPSILON * affordable + DBL_MIN;
    if (step % 2 && isfinite(model->rules.budget))
        return model->rules.prices[site] + DBL_EPSILON * model->rules.budget + DBL_MIN;
    return 1;
}

/* The closed site that promises most; NONE if none helps. */
static int best_opening(Planning *planning, double temperature)
{
    const FacilityModel *model = planning->model;
    CoverageSearch *search = planning->coverage_search;
    double affordable = coverage_rent_limit(planning) - search->rent;
    if (affordable < search->least_rent || search->open.count >= model->rules.most_sites)
        return NONE;
    estimate_coverage_gains(&search->gains, &search->flow, search->crowding, &planning->random);
    bool is_for_quotas = !meets_least_quotas(&search->tally);
    double least_gain = is_for_quotas ? -INFINITY : FILTER_MARGIN * temperature, best_merit = -INFINITY;
    int best = NONE;
    for (int site = 0; site < model->site_count; site++) {
        double gain = search->gains.worths[site] - (search->all.has_savings ? model->opening_costs[site] : 0);
        if (gain <= least_gain)
            continue;
        double divisor = divisor_of(model, site, search->step, affordable);
        if (gain + temperature < best_merit * divisor || !may_open(planning, site, affordable, is_for_quotas))
            continue;
        double merit = (gain + temperature * random_share(&planning->random)) / divisor;
        if (merit > best_merit) {
            best_merit = merit;
            best = site;
        }
    }
    search->flow.work += model->site_count;
    return best;
}

static int any_of(const Lists *lists, int list, Random *random)
{
    return list_items(lists, list)[random_below(random, list_size(lists, list))];
}

/* NONE if all are served. */
static int site_for_unserved(const CoverageSearch *search, Random *random)
{
    const Ints *unserved = &search->flow.uncovered;
    if (!unserved->count || (search->flow.waiting.count && random_below(random, 2)))
        unserved = &search->flow.waiting;
    if (!unserved->count)
        return NONE;
    return any_of(&search->all.sites, unserved->items[random_below(random, unserved->count)], random);
}

/* An open site that shares a group with `near`, if that is given and one is met; else one that is little
 * missed. */
static int site_to_close(const CoverageSearch *search, int near, Random *random)
{
    for (int i = 0; i < CLOSING_SAMPLES && near != NONE; i++) {
        int group = any_of(&search->all.of_site, near, random), count = search->flow.link_counts[group];
        if (count > 0)
            return coverage_flow_links(&search->flow, group)[random_below(random, count)].site;
    }
    int best = NONE, samples = random_below(random, 2) ? 1 : 1 + search->open.count / CLOSING_SAMPLES;
    for (int i = 0; i < samples; i++) {
        int site = search->open.items[random_below(random, search->open.count)];
        if (search->tally.rules->is_required[site])
            continue;
        if (best == NONE || search->losses[site] < search->losses[best])
            best = site;
    }
    return best;
}

static void close_one(Planning *planning, int near)
{
    CoverageSearch *search = planning->coverage_search;
    int site = search->open.count ? site_to_close(search, near, &planning->random) : NONE;
    if (site == NONE || planning->model->rules.is_required[site])
        return;
    close_and_weigh(planning, site);
    search->closed_until[site] = search->step + 1 + random_below(&planning->random, TENURE);
}

static void force_opening(Planning *planning)
{
    const FacilityModel *model = planning->model;
    CoverageSearch *search = planning->coverage_search;
    Random *random = &planning->random;
    int near = site_for_unserved(search, random), site = near;
    if (site == NONE)
        site = random_below(random, model->site_count);
    if (search->tally.is_open[site] || !search->is_usable[site] ||
        !find_blockers(&search->tally, &search->open, site, random, &search->blockers))
        return;
    for (int i = 0; i < search->blockers.count; i++)
        coverage_flip(model, search, search->blockers.items[i]);
    coverage_flow_settle(&search->flow);
    for (int tries = CLOSING_SAMPLES;
         tries > 0 && search->rent + model->opening_costs[site] > coverage_rent_limit(planning); tries--)
        close_one(planning, near);
    coverage_flip(model, search, site);
    coverage_flow_settle(&search->flow);
}

void coverage_step(Planning *planning, double temperature)
{
    const FacilityModel *model = planning->model;
    CoverageSearch *search = planning->coverage_search;
    Random *random = &planning->random;
    bool was_too_dear = search->rent > coverage_rent_limit(planning);
    double rent_before = search->rent,
           limit = coverage_energy(search) + annealing_allowance(temperature, random);
    search->step++;
    if (random_below(random, FORCING_ODDS) == 0) {
        force_opening(planning);
    } else {
        int near = random_below(random, 2) ? site_for_unserved(search, random) : NONE;
        close_one(planning, near);
        if (random_below(random, DOUBLE_ODDS) == 0)
            close_one(planning, near);
    }
    for (int best = best_opening(planning, temperature); best != NONE && !out_of_time();
         best = best_opening(planning, temperature)) {
        coverage_flip(model, search, best);
        note_loss(planning, best, search->gains.worths[best]);
        coverage_flow_settle(&search->flow);
    }
    bool is_acceptable = coverage_energy(search) <= limit && search->rent <= coverage_rent_limit(planning);
    if (was_too_dear)
        is_acceptable = search->rent <= rent_before;
    if (is_acceptable && meets_least_quotas(&search->tally))
        coverage_commit(search);
    else
        coverage_undo(model, search);
}

void coverage_raise_urgency(CoverageSearch *search)
{
    CoverageFlow *flow = &search->flow;
    const PointGroup *groups = search->all.groups.items;
    for (int i = 0; i < flow->uncovered.count; i++) {
        int group = flow->uncovered.items[i];
        if (groups[group].is_needed)
            coverage_flow_set_urgency(flow, group, flow->urgency[group] + URGENCY_STEP);
    }
    for (int i = 0; i < flow->waiting.count; i++)
        if (groups[flow->waiting.items[i]].is_needed) {
            search->crowding += CROWDING_STEP;
            break;
        }
    if (search->step >= search->faded_at + FADING_PERIOD * (int64_t)(search->open.count + 1)) {
        search->faded_at = search->step;
        flow->work += search->all.groups.count;
        search->crowding = 1 + (search->crowding - 1) * URGENCY_KEPT;
        for (int group = 0; group < search->all.groups.count; group++)
            if (flow->urgency[group] > 1)
                coverage_flow_set_urgency(flow, group, 1 + (flow->urgency[group] - 1) * URGENCY_KEPT);
    }
}
