/*
 * Sites are chosen greedily, and then the demand is served from them. If that fails, the choice is made again
 * with more regard for the rules and less for the cost, with spare capacity, and with more urgency for the
 * points that were left out.
 */
#include "sites/planner/search/construction/construction.h"

#include "sites/planner/assign/serve.h"
#include "sites/planner/core/ways.h"
#include "sites/planner/search/construction/greedy.h"

enum {
    FEW_PAIRS = 600000, /* up to here, every point lists every site */
    MANY_PAIRS = 8000000,
    LEAST_DEPTH = 16,
    SAMPLED_FROM_PAIRS = 1000000, /* that the lists would need to reach two open sites each */
    SAMPLED_PER_OPEN = 16,
    SURE_ATTEMPTS = 4, /* made even after the deadline */
    MOST_ATTEMPTS = 200,
    REPAIR_WORK = 20000000,
    SERVING_WORK_PER_POINT = 100,
    GREEDY_WORK_PER_PAIR = 100, /* a turn with less does not complete a rounding greedily */
    MOST_ROUNDINGS = 4          /* in a turn */
};

/* Lists are made twice as long while that saves this share of the estimated cost. */
static const double DEEPENING_GAIN = 0.05;
static const double URGENCY_GROWTH = 1.5, MOST_URGENCY = 1e9;

static int64_t serving_work(const FacilityModel *model)
{
    return SERVING_WORK_PER_POINT * ((int64_t)model->demand_count + model->site_count);
}

/* Offers the plan without the sites that serve nobody. True if it is feasible. */
static bool offer_without_idle_sites(Planning *planning, const Ints *open, const Servings *servings)
{
    const FacilityModel *model = planning->model;
    bool *is_used = NEW(bool, model->site_count);
    for (int i = 0; i < servings->count; i++)
        is_used[servings->items[i].site] = true;
    RuleTally tally = rule_tally_new(&model->rules, open);
    for (int i = open->count - 1; i >= 0; i--)
        if (!is_used[open->items[i]] && rule_tally_allows_move(&tally, NONE, open->items[i]))
            rule_tally_close(&tally, open->items[i]);
    Ints kept = flagged_indices(tally.is_open, model->site_count);
    return facility_offer(model, planning->plan, &kept, servings) ||
           isfinite(facility_cost(model, &kept, servings));
}

static bool serve_and_offer(Planning *planning, const Ints *open)
{
    FacilityModel *model = planning->model;
    Servings servings = {0};
    RESERVE(servings, model->demand_count + 1);
    return site_rules_allow(&model->rules, open) &&
           serve_below(model, open, &planning->random, serving_work(model), planning->plan->best.objective,
                       &servings) &&
           offer_without_idle_sites(planning, open, &servings);
}

static bool offer_choice(Planning *planning, const GreedyChoice *choice)
{
    const FacilityModel *model = planning->model;
    bool is_feasible = offer_without_idle_sites(planning, &choice->open, &choice->servings);
    bool can_gain = !model->is_coverage;
    for (int demand = 0; is_feasible && !can_gain && demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        can_gain = (model->is_split || choice->unserved[demand] > 0) && options->count &&
                   options->costs[0] < model->penalties[demand];
    }
    if (is_feasible && (!can_gain || incumbent_is_proven(&planning->plan->best)))
        return true;
    return serve_and_offer(planning, &choice->open) || is_feasible;
}

/* How many sites the limits allow, roughly. */
static double most_open(const SiteRules *rules)
{
    double old_count = 0;
    for (int site = 0; site < rules->site_count; site++)
        old_count += !rules->is_new[site];
    double most = MIN(MIN(rules->site_count, rules->most_sites), old_count + rules->most_new);
    double total_price = doubles_sum(rules->prices, rules->site_count);
    if (total_price > rules->budget)
        most = MIN(most, rules->site_count * rules->budget / total_price);
    return MAX(most, 1);
}

static GreedyStyle first_style(const FacilityModel *model)
{
    bool is_limited = most_open(&model->rules) < model->site_count;
    return (GreedyStyle){
        .thrift = is_limited ? 0.5 : 1, .usable = 1, .urgency = doubles_filled(model->demand_count, 1)};
}

/* How many of each point's sites the greedy choice should look at. */
static int useful_depth(Planning *planning)
{
    FacilityModel *model = planning->model;
    if (model->is_coverage || (int64_t)model->site_count * model->demand_count <= FEW_PAIRS)
        return model->site_count;
    int deepest = MAX(MANY_PAIRS / model->demand_count, LEAST_DEPTH);
    int depth = (int)clamp(2 * model->site_count / most_open(&model->rules), LEAST_DEPTH, deepest);
    for (double before = INFINITY; 2 * depth <= deepest && !out_of_time(); depth *= 2) {
        Scope scope = scope_open();
        Customers customers = customers_new(model, depth);
        GreedyChoice choice = choose_sites_greedily(planning, &customers, first_style(model));
        scope_close(scope);
        bool has_gained = choice.estimate < before - DEEPENING_GAIN * fabs(choice.estimate);
        bool lists_several_open = (double)depth * choice.open.count >= 2.0 * model->site_count;
        if (customers.is_complete || lists_several_open || !has_gained)
            break;
        before = choice.estimate;
    }
    return depth;
}

static double load_to_serve(const FacilityModel *model)
{
    double load = 0;
    for (int demand = 0; demand < model->demand_count; demand++)
        if (isinf(model->penalties[demand]))
            load += model->loads[demand];
    return load;
}

/* The sites with most capacity for what they take of the budget, until they hold all that must be served. */
static Ints largest_sites(const FacilityModel *model, bool minds_budget)
{
    double *keys = NEW(double, model->site_count), missing = load_to_serve(model);
    for (int site = 0; site < model->site_count; site++) {
        keys[site] = -MIN(model->capacities[site], missing);
        if (minds_budget && keys[site] < 0)
            keys[site] /= model->rules.prices[site] + DBL_EPSILON;
    }
    Ints sites = {.items = order_by(keys, model->site_count)};
    while (missing > 0 && sites.count < model->site_count)
        missing -= model->capacities[sites.items[sites.count++]];
    return sites;
}

static void vary_style(Planning *planning, int attempt, GreedyStyle *style)
{
    const FacilityModel *model = planning->model;
    Random *random = &planning->random;
    if (attempt == 1) {
        style->thrift = 0;
    } else if (attempt == 2) {
        style->fills_up = true;
    } else if (attempt == 3) {
        style->seeds = largest_sites(model, isfinite(model->rules.budget));
    } else if (attempt > 3) {
        style->thrift = random_below(random, 2) ? 0 : random_share(random);
        style->usable = random_below(random, 2) ? 1 : 1 - random_share(random) / 3;
        style->noise = 2 * random_share(random) * random_share(random);
        style->fills_up = random_below(random, 3) == 0;
        style->seeds = ints_with_room(1);
        if (random_below(random, 2))
            PUSH(style->seeds, random_below(random, model->site_count));
    }
}

/* Stops at the first feasible plan. */
static void make_attempts(Planning *planning, int first_attempt, int last_attempt, int64_t work)
{
    FacilityModel *model = planning->model;
    Customers customers = customers_new(model, useful_depth(planning));
    GreedyStyle style = first_style(model);
    double *urgency = doubles_filled(model->demand_count, 1);
    style.urgency = urgency;
    bool is_feasible = false;
    for (int attempt = first_attempt; !is_feasible && attempt <= last_attempt; attempt++) {
        if (attempt >= SURE_ATTEMPTS && (work <= 0 || out_of_time()))
            break;
        Scope scope = scope_open();
        vary_style(planning, attempt, &style);
        GreedyChoice choice = choose_sites_greedily(planning, &customers, style);
        is_feasible = offer_choice(planning, &choice);
        for (int demand = 0; demand < model->demand_count; demand++)
            if (choice.unserved[demand] > 0 && isinf(model->penalties[demand]))
                urgency[demand] = MIN(urgency[demand] * URGENCY_GROWTH, MOST_URGENCY);
        work -= choice.work + serving_work(model);
        scope_close(scope);
    }
}

bool has_choice_of_sites(const FacilityModel *model)
{
    for (int site = 0; site < model->site_count; site++)
        if (!model->rules.is_required[site])
            return true;
    return false;
}

/* Where few of many sites may open, lists of all sites get long. A sample of them gives a plan far sooner. */
static void choose_from_sample(Planning *planning)
{
    const FacilityModel *model = planning->model;
    double share = SAMPLED_PER_OPEN * most_open(&model->rules) / model->site_count;
    int depth = 2 * SAMPLED_PER_OPEN;
    if (share > 0.5 || depth / share * model->demand_count < SAMPLED_FROM_PAIRS ||
        !facility_ways_are_straight(model))
        return;
    Ints sample = {0};
    for (int site = 0; site < model->site_count; site++)
        if (model->rules.is_required[site] || random_share(&planning->random) < share)
            PUSH(sample, site);
    if (sample.count == 0)
        return;
    Planning sampled = *planning;
    sampled.model = facility_model_listing(model, &sample);
    Customers customers = customers_new(sampled.model, depth);
    GreedyChoice choice = choose_sites_greedily(&sampled, &customers, first_style(model));
    offer_choice(planning, &choice);
}

void construct_facility_plan(Planning *planning)
{
    Scope scope = scope_open();
    if (has_choice_of_sites(planning->model)) {
        if (planning->options.method != SITES_GREEDY)
            choose_from_sample(planning);
        if (!facility_plan_exists(planning->plan))
            make_attempts(planning, 0, planning->options.is_nested ? SURE_ATTEMPTS : MOST_ATTEMPTS,
                          REPAIR_WORK);
    } else {
        Ints all = flagged_indices(NULL, planning->model->site_count);
        serve_and_offer(planning, &all);
    }
    scope_close(scope);
}

Ints sites_to_start_from(Planning *planning)
{
    if (facility_plan_exists(planning->plan)) {
        Ints open = ints_with_room(8);
        ASSIGN(open, planning->plan->open);
        return open;
    }
    Customers customers = customers_new(planning->model, useful_depth(planning));
    GreedyStyle style = first_style(planning->model);
    style.thrift = 0;
    style.noise = random_share(&planning->random);
    return choose_sites_greedily(planning, &customers, style).open;
}

bool reconstruction_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    (void)round;
    return !facility_plan_exists(planning->plan) && has_choice_of_sites(planning->model);
}

TurnResult reconstruction_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    Scope scope = scope_open();
    make_attempts(planning, SURE_ATTEMPTS, INT_MAX - 1, turn.work);
    scope_close(scope);
    return facility_plan_exists(planning->plan) ? TURN_HELPED : TURN_FRUITLESS;
}

/* The sites that are open beyond `threshold` in the relaxation, and the next ones while capacity lacks. */
static Ints rounded_sites(Planning *planning, double threshold, double noise)
{
    const FacilityModel *model = planning->model;
    const double *shares = planning->guidance.site_shares;
    double *keys = NEW(double, model->site_count), missing = load_to_serve(model);
    for (int site = 0; site < model->site_count; site++) {
        keys[site] = -shares[site] * (1 + noise * random_share(&planning->random));
        if (model->rules.is_required[site])
            keys[site] = -INFINITY;
    }
    const int *order = order_by(keys, model->site_count);
    Ints open = ints_with_room(8);
    RuleTally tally = rule_tally_new(&model->rules, &open);
    for (int i = 0; i < model->site_count && (-keys[order[i]] > threshold || missing > 0); i++) {
        int site = order[i];
        if (!rule_tally_allows_move(&tally, site, NONE))
            continue;
        rule_tally_open(&tally, site);
        PUSH(open, site);
        missing -= model->capacities[site];
    }
    return open;
}

bool guided_construction_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    (void)round;
    return planning->guidance.site_shares && has_choice_of_sites(planning->model);
}

TurnResult guided_construction_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    FacilityModel *model = planning->model;
    double before = planning->plan->best.objective;
    int64_t work = turn.work;
    for (int attempt = 0; attempt < MOST_ROUNDINGS && work > 0 && !out_of_time(); attempt++) {
        Scope scope = scope_open();
        double threshold = attempt == 0 ? 0.5 : 0.3 + 0.6 * random_share(&planning->random);
        GreedyStyle style = first_style(model);
        style.seeds = rounded_sites(planning, threshold, attempt == 0 ? 0 : 0.5);
        work -= serving_work(model) + model->listed_pairs;
        if (!serve_and_offer(planning, &style.seeds) && work > GREEDY_WORK_PER_PAIR * model->listed_pairs) {
            Customers customers = customers_new(model, useful_depth(planning));
            GreedyChoice choice = choose_sites_greedily(planning, &customers, style);
            offer_choice(planning, &choice);
            work -= choice.work + serving_work(model);
        }
        scope_close(scope);
    }
    return planning->plan->best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}
