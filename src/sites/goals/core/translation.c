#include "sites/goals/core/translation.h"

#include "geo/index.h"
#include "sites/planner/core/ways.h"

/* Rounds times items are about a fifth of a second, which proves small cases. */
enum { BRIEF_ITEMS = 16000, FEWEST_BRIEF_ROUNDS = 2, MOST_BRIEF_ROUNDS = 9 };

/* Local search proves nothing, so only a count of rounds ends it before the deadline. */
enum { LOCAL_SEARCH_ROUNDS = 7 };

static Lists spacing_conflicts(const Question *question)
{
    int site_count = question->travel->site_count;
    Lists conflicts = lists_new();
    Scope scope = scope_open();
    PointIndex index = index_build(question->space, question->site_places, site_count);
    Ints near = {0};
    for (int site = 0; site < site_count; site++) {
        host_poll();
        index_within(&index, &question->site_places[site], question->min_spacing * (1 + FILTER_MARGIN),
                     &near);
        for (int i = 0; i < near.count; i++)
            if (near.items[i] != site && question_keeps_apart(question, site, near.items[i]))
                lists_add(&conflicts, near.items[i]);
        lists_close(&conflicts);
    }
    lists_keep(scope, &conflicts);
    scope_close(scope);
    return conflicts;
}

static void limit_counts(const Question *question, SiteRules *rules)
{
    int required = 0, new_sites = 0;
    for (int site = 0; site < rules->site_count; site++) {
        required += rules->is_required[site];
        new_sites += rules->is_new[site];
    }
    if (question->max_sites < rules->site_count)
        rules->most_sites = question->max_sites;
    if (question->max_new >= MIN(new_sites, rules->most_sites - required))
        return;
    /* Where no site may close, the two counts are one. */
    if (required + new_sites == rules->site_count)
        rules->most_sites = required + question->max_new;
    else
        rules->most_new = question->max_new;
}

SiteRules rules_of_question(const Question *question)
{
    int site_count = question->travel->site_count;
    SiteRules rules = site_rules_new(site_count);
    bool *is_new = NEW(bool, site_count);
    for (int site = 0; site < site_count; site++)
        is_new[site] = question_is_new(question, site);
    rules.is_required = question->required;
    rules.is_new = is_new;
    limit_counts(question, &rules);
    rules.prices = question->costs;
    if (question->budget < doubles_sum(question->costs, site_count))
        rules.budget = limit_with_tolerance(question->budget);
    rules.kind_count = question->quotas.count;
    rules.kinds = question->quotas.of_site;
    rules.least_of_kind = question->quotas.least;
    rules.most_of_kind = question->quotas.most;
    if (question->min_spacing > 0 && site_count > 0)
        rules.conflicts = spacing_conflicts(question);
    return rules;
}

static void copy_numbers(double *to, const double *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

static void set_loads(const Question *question, FacilityModel *model)
{
    copy_numbers(model->loads, question->loads, model->demand_count);
    copy_numbers(model->min_loads, question->min_loads, model->site_count);
    double total = doubles_sum(question->loads, model->demand_count);
    double step = question->is_split ? 0 : common_step(question->loads, model->demand_count);
    for (int site = 0; site < model->site_count; site++)
        if (question->capacities[site] < MAX(total, question->min_loads[site]))
            model->capacities[site] = round_capacity_down(question->capacities[site], step);
}

/* The constraints, with free sites and no penalties. `base_costs` may be NULL. */
static FacilityModel *constrained_model(const Question *question, const SiteRules *rules, const double *rates,
                                        const double *base_costs)
{
    Ways ways = {.travel = question->travel, .rates = rates, .base_costs = base_costs};
    for (int site = 0; site < question->travel->site_count; site++)
        if (isfinite(question->radii[site]))
            ways.radii = question->radii;
    FacilityModel *model = facility_model_over(ways);
    model->rules = *rules;
    set_loads(question, model);
    copy_numbers(model->weights, question->weights, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        model->penalties[demand] = question_must_serve(question, demand) ? INFINITY : 0;
    /* All of the weight is asked for point by point. */
    if (question->coverage < 1)
        model->least_served = question_needed_weight(question) * (1 - LIMIT_TOLERANCE);
    model->is_split = question->is_split && facility_has_load_limits(model);
    return model;
}

static double *weights_times(const Question *question, double factor)
{
    double *products = NEW(double, question->travel->demand_count);
    for (int demand = 0; demand < question->travel->demand_count; demand++)
        products[demand] = factor * question->weights[demand];
    return products;
}

static double step_of_costs(const FacilityModel *model, const double *rates)
{
    if (model->is_split || model->travel->step == 0)
        return 0;
    Doubles terms = {0};
    APPEND(terms, model->opening_costs, model->site_count);
    APPEND(terms, model->penalties, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        PUSH(terms, rates[demand] * model->travel->step);
    double step = common_step(terms.items, terms.count);
    memory_free(terms.items);
    return step;
}

static FacilityModel *model_of_cost(const Question *question, const SiteRules *rules)
{
    const double *rates = weights_times(question, question->cost_per_distance);
    FacilityModel *model = constrained_model(question, rules, rates, NULL);
    copy_numbers(model->opening_costs, question->costs, model->site_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        if (isfinite(model->penalties[demand]))
            model->penalties[demand] = question->penalties[demand] * question->weights[demand];
    /* A part of a point may complete the share for less than the whole. */
    model->is_split |= question->is_split && model->least_served > 0;
    model->step = step_of_costs(model, rates);
    return model;
}

FacilityModel *model_of_question(const Question *question, const SiteRules *rules)
{
    if (question->goal == LOCATE_COST)
        return model_of_cost(question, rules);
    bool counts_weight = question->goal == LOCATE_MAX_COVER;
    FacilityModel *model = constrained_model(question, rules, weights_times(question, 0),
                                             counts_weight ? weights_times(question, -1) : NULL);
    complete_options(model);
    model->is_coverage = true;
    if (!counts_weight) {
        copy_numbers(model->opening_costs, question->costs, model->site_count);
        model->step = common_step(question->costs, model->site_count);
    } else if (!model->is_split) {
        model->step = common_step(question->weights, model->demand_count);
    }
    return model;
}

/* Required sites stay out of the sum, as the allowance for rounding on their cost could buy others. */
static void limit_cost(const Question *question, const Answer *answer, SiteRules *rules)
{
    double *prices = NEW(double, rules->site_count), cheapest = INFINITY, dearest = 0, spent = 0;
    for (int site = 0; site < rules->site_count; site++) {
        if (question->required[site])
            continue;
        prices[site] = question->costs[site];
        cheapest = MIN(cheapest, prices[site]);
        dearest = MAX(dearest, prices[site]);
    }
    for (int row = 0; row < answer->sites.count; row++)
        spent += prices[answer->sites.items[row]];
    rules->prices = prices;
    rules->budget = INFINITY;
    if (dearest > 0 && cheapest == dearest)
        rules->most_sites = answer->sites.count;
    else if (dearest > 0)
        rules->budget = limit_with_tolerance(spent);
}

static bool serves_all_weight(const Question *question, const Answer *answer)
{
    double *served = NEW(double, question->travel->demand_count);
    for (int i = 0; i < answer->visits.count; i++)
        served[answer->visits.items[i].demand] += answer->visits.items[i].share;
    bool serves_all = true;
    for (int demand = 0; demand < question->travel->demand_count; demand++)
        serves_all &= served[demand] >= 1 - SUM_ERROR || question->weights[demand] == 0;
    memory_free(served);
    return serves_all;
}

/* More than any way; under load limits, more than a chain of moves through all open sites to make room. */
static double price_of_no_service(const Question *question, const FacilityModel *model, const Answer *answer)
{
    double longest = MIN(question_widest_radius(question), question->travel->longest);
    if (longest == 0)
        return 1;
    return longest * (2 + (facility_has_load_limits(model) ? answer->sites.count : 0));
}

FacilityModel *model_of_ways(const Question *question, const SiteRules *rules, const Answer *answer)
{
    FacilityModel *model = constrained_model(question, rules, question->weights, NULL);
    double price = price_of_no_service(question, model, answer);
    if (question->goal != LOCATE_MAX_COVER)
        limit_cost(question, answer, &model->rules);
    else if (serves_all_weight(question, answer))
        price = INFINITY;
    else
        model->least_served = answer_served_weight(question, answer) * (1 - LIMIT_TOLERANCE);
    for (int demand = 0; demand < model->demand_count; demand++)
        if (isfinite(model->penalties[demand]) && question->weights[demand] > 0)
            model->penalties[demand] = price * question->weights[demand];
    model->step = step_of_costs(model, question->weights);
    return model;
}

double largest_capacity(const Question *question, FacilityModel *model, int demand)
{
    double largest = 0;
    for (int i = 0; largest < question->loads[demand]; i++) {
        const Options *options = facility_options(model, demand, i + 1, -INFINITY);
        if (i == options->count)
            break;
        largest = MAX(largest, question->capacities[options->sites[i]]);
    }
    return largest;
}

PlannerOptions planner_options_of(SiteMethod method)
{
    return (PlannerOptions){.method = method,
                            .rounds = method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : ALL_ROUNDS};
}

void complete_options(FacilityModel *model)
{
    for (int demand = 0; demand < model->demand_count; demand++) {
        facility_options(model, demand, 0, INFINITY);
        model->options[demand].beyond = INFINITY;
        poll_at(demand);
    }
}

Lists reach_of_model(FacilityModel *model)
{
    complete_options(model);
    Lists reach = lists_new();
    for (int demand = 0; demand < model->demand_count; demand++) {
        lists_append(&reach, model->options[demand].sites, model->options[demand].count);
        poll_at(demand);
    }
    return reach;
}

int brief_rounds(const FacilityModel *model)
{
    double items = (double)model->site_count + model->demand_count + 1;
    return (int)clamp(log2(BRIEF_ITEMS / items), FEWEST_BRIEF_ROUNDS, MOST_BRIEF_ROUNDS);
}
