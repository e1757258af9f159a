#include "sites/goals/refusals/no_plan.h"

#include <stdarg.h>
#include <stdio.h>

#include "sites/goals/core/translation.h"
#include "sites/planner/strategy.h"

enum { LONGEST_TEXT = 1024 };

/* What a brief solve found. */
typedef struct {
    bool exists;
    bool is_optimal;
    double objective, site_cost;
    int sites, new_sites;
} Trial;

const char *formatted(const char *format, ...)
{
    char *text = NEW(char, LONGEST_TEXT);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, LONGEST_TEXT, format, arguments);
    va_end(arguments);
    return text;
}

/* Either sentence may be NULL. */
static const char *joined(const char *first, const char *second)
{
    if (first && second)
        return formatted("%s %s", first, second);
    return first ? first : second;
}

static Trial trial_of_sites(const Question *question, const Ints *sites)
{
    Trial trial = {.sites = sites->count};
    for (int i = 0; i < sites->count; i++) {
        trial.site_cost += question->costs[sites->items[i]];
        trial.new_sites += question_is_new(question, sites->items[i]);
    }
    return trial;
}

static Trial try_question(const Question *question)
{
    run_phase("explain");
    Scope scope = scope_open();
    SiteRules rules = rules_of_question(question);
    FacilityModel *model = model_of_question(question, &rules);
    FacilityPlan plan = facility_plan_new(model);
    solve_facilities(
        model, &plan,
        (PlannerOptions){.method = SITES_AUTO, .rounds = brief_rounds(model), .is_nested = true});
    Trial trial = trial_of_sites(question, &plan.open);
    trial.exists = facility_plan_exists(&plan);
    trial.is_optimal = incumbent_is_proven(&plan.best);
    trial.objective = fabs(plan.best.objective) + question->fixed_penalty;
    scope_close(scope);
    return trial;
}

const char *hint_of_partial_service(const Question *question)
{
    if (question->goal == LOCATE_MAX_COVER)
        return NULL;
    Question partial = *question;
    partial.goal = LOCATE_MAX_COVER;
    partial.fixed_penalty = 0;
    Trial trial = try_question(&partial);
    if (!trial.exists)
        return NULL;
    const char *remedy = "goal => 'max_cover' serves the most.";
    if (question->goal == LOCATE_COST)
        remedy = question->has_coverage
                     ? "a lower coverage, with a column \"penalty\" in demand, leaves the rest out."
                     : "a column \"penalty\" in demand leaves the rest out at that price.";
    return formatted("Of a weight of %.15g, %s %.15g can be served: %s",
                     doubles_sum(question->weights, question->travel->demand_count),
                     trial.is_optimal ? "at most" : "at least", trial.objective, remedy);
}

static const char *hint_of_split(const Question *question)
{
    if (question->is_split || !question_has_load_limits(question))
        return NULL;
    Question split = *question;
    split.is_split = true;
    Trial trial = try_question(&split);
    if (!trial.exists)
        return NULL;
    return formatted(
        "With split => true, which shares points among sites, there is a plan with an objective of %.15g.",
        trial.objective);
}

const char *hint_of_sharing(const Question *question)
{
    const char *split = hint_of_split(question);
    return joined(split, hint_of_partial_service(question));
}

typedef enum { MAX_SITES, MAX_NEW, BUDGET, MIN_SPACING, QUOTAS, MIN_LOAD, CAPACITY, RULE_COUNT } Rule;

/* Returns the rule as the user gave it, or NULL if it is not in play. */
static const char *drop_rule(Question *question, Rule rule)
{
    const Question given = *question;
    int site_count = given.travel->site_count;
    switch (rule) {
    case MAX_SITES:
        question->max_sites = INT_MAX;
        return given.max_sites < site_count ? formatted("max_sites %d", given.max_sites) : NULL;
    case MAX_NEW:
        question->max_new = INT_MAX;
        return given.max_new < site_count ? formatted("max_new %d", given.max_new) : NULL;
    case BUDGET:
        question->budget = INFINITY;
        return isfinite(given.budget) ? formatted("budget %.15g", given.budget) : NULL;
    case MIN_SPACING:
        question->min_spacing = 0;
        return given.min_spacing > 0 ? formatted("min_spacing %.15g", given.min_spacing) : NULL;
    case QUOTAS:
        question->quotas = (KindQuotas){.of_site = ints_filled(site_count, NONE)};
        return given.quotas.count > 0 ? "quotas" : NULL;
    case MIN_LOAD:
        question->min_loads = NEW(double, site_count);
        return doubles_sum(given.min_loads, site_count) > 0 ? "min_load" : NULL;
    default:
        question->capacities = doubles_filled(site_count, INFINITY);
        for (int site = 0; site < site_count; site++)
            if (isfinite(given.capacities[site]))
                return "capacity";
        return NULL;
    }
}

/* Costs that make the dropped limit the objective, so that the plan shows how far that limit is off. */
static void aim_at_rule(Question *easier, Rule rule)
{
    if (easier->goal == LOCATE_MAX_COVER || rule > BUDGET)
        return;
    easier->cost_per_distance = 0;
    double *penalties = NEW(double, easier->travel->demand_count);
    for (int demand = 0; demand < easier->travel->demand_count; demand++)
        penalties[demand] = isinf(easier->penalties[demand]) ? INFINITY : 0;
    easier->penalties = penalties;
    if (rule == BUDGET || isfinite(easier->budget))
        return;
    double *counted = NEW(double, easier->travel->site_count);
    for (int site = 0; site < easier->travel->site_count; site++)
        counted[site] = rule == MAX_SITES || question_is_new(easier, site);
    easier->costs = counted;
}

static const char *hint_without_rule(Question *easier, Rule rule, const char *name)
{
    aim_at_rule(easier, rule);
    Trial trial = try_question(easier);
    if (!trial.exists)
        return NULL;
    if (rule == MAX_SITES)
        return formatted("There is a plan with max_sites => %d.", trial.sites);
    if (rule == MAX_NEW)
        return formatted("There is a plan with max_new => %d.", trial.new_sites);
    if (rule == BUDGET)
        return formatted("There is a plan with budget => %.15g.", trial.site_cost);
    return formatted("There is a plan without %s.", name);
}

/* `way_out` is a sentence on which rule to ease, or NULL to look for one. */
static _Noreturn void refuse(const Question *question, bool is_proven, const char *way_out)
{
    const char *rules = NULL;
    for (Rule rule = 0; rule < RULE_COUNT; rule++) {
        Question easier = *question;
        const char *name = drop_rule(&easier, rule);
        if (!name)
            continue;
        rules = rules ? formatted("%s, %s", rules, name) : name;
        if (!way_out && rule != CAPACITY && !out_of_time())
            way_out = hint_without_rule(&easier, rule, name);
    }
    const char *hint = joined(way_out, hint_of_sharing(question));
    const char *task = "keeps to the rules";
    if (question->goal != LOCATE_MAX_COVER)
        task = "serves the demand within the rules";
    if (is_proven)
        fail(FAILURE_INPUT, hint, "no plan %s: %s", task, rules ? rules : "radius");
    const char *effort = current_run->hit_deadline ? "Raise time_limit." : "Method 'auto' searches on.";
    fail(FAILURE_LIMIT, joined(hint, effort), "no plan was found that %s: %s", task,
         rules ? rules : "radius");
}

void refuse_without_plan(const Question *question, bool is_proven)
{
    refuse(question, is_proven, NULL);
}

void refuse_dear_cover(const Question *question, const Ints *sites, bool is_proven)
{
    Trial plan = trial_of_sites(question, sites);
    const char *limits = "";
    if (plan.sites > question->max_sites)
        limits = formatted("%s, max_sites => %d", limits, plan.sites);
    if (plan.new_sites > question->max_new)
        limits = formatted("%s, max_new => %d", limits, plan.new_sites);
    if (plan.site_cost > question->budget)
        limits = formatted("%s, budget => %.15g", limits, plan.site_cost);
    refuse(question, is_proven, *limits ? formatted("There is a plan with%s.", limits + 1) : NULL);
}
