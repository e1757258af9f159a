/*
 * An iterated local search over sets of open sites, each judged by its flow. A descent tries the moves in the
 * order of their estimates, and ends when a few in a row have failed. A kick then makes some moves at random,
 * whose sites are barred from moving back until the descent has adapted to them.
 *
 * For a split model the flow is the plan. For a whole one it is a bound on the set's plans, so the sets whose
 * flow beats the incumbent are leads, from which whole points are served, best first.
 *
 * Invariant: the open sites keep to the rules. They need not have room for the demand.
 */
#include "sites/planner/search/flows/flows.h"

#include "sites/planner/assign/flow/weight.h"
#include "sites/planner/search/flows/fixed.h"
#include "sites/planner/search/flows/walk.h"

enum {
    LEAST_PATIENCE = 6, /* failed flows that end a descent; it grows while nothing is found */
    MOST_PATIENCE = 60,
    MOST_KICK_MOVES = 3,
    KICK_TRIES = 30,
    KICKS_PER_DRIFT = 12, /* failures after which a worse set becomes the base */
    DRIFTS_PER_RETURN = 5 /* to the best set */
};

/* A shortfall of one point costs this many times the dearest site and all service. */
static const double SCARCITY_FACTOR = 10;

typedef struct {
    Ints open;
    FlowValue value;
} FlowSites;

typedef struct FlowSearch {
    FlowWalk walk;
    FlowSites base, best;
    double known_objective; /* of the incumbent, when the last turn ended */
    int64_t work_allowed;   /* in all turns so far */

    FlowMoves moves;
    bool is_ranked;
    int next_move, failures, vain_kicks;
    Ints kicked;
} FlowSearch;

bool flow_search_applies(const void *solver, int round)
{
    (void)round;
    const Planning *planning = solver;
    const FacilityModel *model = planning->model;
    if (!planning->has_load_limits && !(model->is_split && model->least_served > 0))
        return false;
    return planning->flow_search || !sites_are_fixed(model);
}

static bool is_ruled_out(const Planning *planning, int site)
{
    return planning->guidance.is_ruled_out && planning->guidance.is_ruled_out[site];
}

static double scarcity_of(const FlowWalk *walk)
{
    const FacilityModel *model = walk->planning->model;
    double dearest = 0, unit = walk->total_load > 0 ? walk->total_load / model->demand_count : 1;
    for (int site = 0; site < model->site_count; site++)
        dearest = MAX(dearest, model->opening_costs[site]);
    if (walk->value.shortfall > 0)
        unit = MIN(unit, walk->value.shortfall);
    return SCARCITY_FACTOR * (dearest + fabs(walk->value.cost) + 1) / unit;
}

static void rank_moves(FlowSearch *search)
{
    FlowWalk *walk = &search->walk;
    const Planning *planning = walk->planning;
    bool *is_barred = flags_of(&search->kicked, planning->model->site_count);
    for (int site = 0; site < planning->model->site_count; site++)
        if (is_ruled_out(planning, site) && !flow_is_open(walk->tree, site))
            is_barred[site] = true;
    /* A whole plan costs more than its flow, so a somewhat dearer flow may be a lead too. */
    double slack = planning->model->is_split ? 0 : planning->plan->best.objective - walk->value.cost;
    FlowStakes stakes = {
        .is_short = walk->value.shortfall > 0, .scarcity = scarcity_of(walk), .limit = MAX(slack, 0.0)};
    rank_flow_moves(walk->tree, is_barred, stakes, &search->moves);
    memory_free(is_barred);
    search->is_ranked = true;
    search->next_move = search->failures = 0;
}

/* One step. False at the end of the descent. */
static bool descend(FlowSearch *search)
{
    if (!search->is_ranked)
        rank_moves(search);
    int patience = MIN(LEAST_PATIENCE + search->vain_kicks / 4, MOST_PATIENCE);
    if (search->kicked.count > 0)
        patience = LEAST_PATIENCE;
    else if (flow_value_is_better(search->walk.value, search->best.value))
        patience = MOST_PATIENCE;
    if (search->next_move == search->moves.ranking.count || search->failures >= patience)
        return false;
    int index = search->moves.ranking.items[search->next_move++].index;
    FlowAttempt attempt = flow_walk_try(&search->walk, search->moves.moves.items[index]);
    search->is_ranked = attempt != FLOW_MOVED;
    search->failures += attempt == FLOW_TRIED;
    return true;
}

/* Any closed site, or half the time one that the relaxation likes. */
static int site_to_open(FlowSearch *search, const RuleTally *tally)
{
    Planning *planning = search->walk.planning;
    const FacilityModel *model = planning->model;
    const double *shares = planning->guidance.site_shares;
    bool is_guided = shares && random_below(&planning->random, 2) == 0;
    int chosen = NONE;
    double total = 0;
    for (int site = 0; site < model->site_count; site++) {
        if (tally->is_open[site] || is_ruled_out(planning, site))
            continue;
        double weight = is_guided ? shares[site] : 1;
        total += weight;
        if (random_share(&planning->random) * total < weight)
            chosen = site;
    }
    search->walk.other_work += 4 * (int64_t)model->site_count;
    return chosen;
}

static FlowMove random_move(FlowSearch *search, const RuleTally *tally, const Ints *open)
{
    Random *random = &search->walk.planning->random;
    FlowMove move = {NONE, NONE};
    int kind = random_below(random, 3);
    if (kind != 0)
        move.opened = site_to_open(search, tally);
    if (kind != 1 && open->count > 0)
        move.closed = open->items[random_below(random, open->count)];
    return move;
}

static void make_move(FlowMove move, RuleTally *tally, Ints *open, Ints *moved)
{
    if (move.closed != NONE) {
        rule_tally_close(tally, move.closed);
        int slot = 0;
        while (open->items[slot] != move.closed)
            slot++;
        ints_remove_at(open, slot);
        PUSH(*moved, move.closed);
    }
    if (move.opened != NONE) {
        rule_tally_open(tally, move.opened);
        PUSH(*open, move.opened);
        PUSH(*moved, move.opened);
    }
}

static void kick(FlowSearch *search)
{
    Planning *planning = search->walk.planning;
    Ints open = ints_with_room(1);
    ASSIGN(open, search->base.open);
    Scope scope = scope_open();
    RuleTally tally = rule_tally_new(&planning->model->rules, &open);
    int wanted = 1 + random_below(&planning->random, MOST_KICK_MOVES);
    for (int tries = 0; tries < KICK_TRIES && wanted > 0; tries++) {
        FlowMove move = random_move(search, &tally, &open);
        if (rule_tally_allows_move(&tally, move.opened, move.closed)) {
            make_move(move, &tally, &open, &search->kicked);
            wanted--;
        }
    }
    scope_close(scope);
    flow_walk_jump(&search->walk, &open);
    memory_free(open.items);
    search->is_ranked = false;
}

static void keep_sites(FlowSites *sites, const Ints *open, FlowValue value)
{
    ASSIGN(sites->open, *open);
    sites->value = value;
}

static void end_descent(FlowSearch *search)
{
    const FlowWalk *walk = &search->walk;
    if (search->kicked.count > 0) {
        search->kicked.count = 0;
        search->is_ranked = false;
        return;
    }
    search->vain_kicks++;
    if (flow_value_is_better(walk->value, search->best.value)) {
        keep_sites(&search->best, &walk->tree->open, walk->value);
        search->vain_kicks = 0;
    }
    if (search->vain_kicks % (KICKS_PER_DRIFT * DRIFTS_PER_RETURN) == 0)
        keep_sites(&search->base, &search->best.open, search->best.value);
    else if (search->vain_kicks % KICKS_PER_DRIFT == 0 ||
             !flow_value_is_better(search->base.value, walk->value))
        keep_sites(&search->base, &walk->tree->open, walk->value);
    kick(search);
}

static void start_from(FlowSearch *search, const Ints *open)
{
    flow_walk_jump(&search->walk, open);
    keep_sites(&search->base, open, search->walk.value);
    search->kicked.count = 0;
    search->is_ranked = false;
}

/* The required sites, and in a random order those that the quotas ask for. They may still break a rule. */
static Ints fewest_sites(Planning *planning)
{
    const SiteRules *rules = &planning->model->rules;
    Ints open = flagged_indices(rules->is_required, rules->site_count);
    RuleTally tally = rule_tally_new(rules, &open);
    int *order = ints_identity(rules->site_count);
    random_shuffle(&planning->random, order, rules->site_count);
    for (int i = 0; i < rules->site_count; i++) {
        int site = order[i], kind = rules->kinds[site];
        if (kind == NONE || tally.of_kind[kind] >= rules->least_of_kind[kind] || tally.is_open[site] ||
            !rule_tally_allows_move(&tally, site, NONE))
            continue;
        rule_tally_open(&tally, site);
        PUSH(open, site);
    }
    return open;
}

/* NULL if no sites that keep to the rules are known. */
static FlowSearch *flow_search_new(Planning *planning)
{
    Ints open = ints_with_room(1);
    Scope scope = scope_open();
    Ints known = facility_plan_exists(planning->plan) ? planning->plan->open : fewest_sites(planning);
    ASSIGN(open, known);
    scope_close(scope);
    if (!site_rules_allow(&planning->model->rules, &open)) {
        memory_free(open.items);
        return NULL;
    }
    FlowSearch *search = NEW(FlowSearch, 1);
    *search = (FlowSearch){.walk = flow_walk_new(planning),
                           .base.open = open,
                           .best = {.open = ints_with_room(1), .value = {INFINITY, INFINITY}},
                           .known_objective = planning->plan->best.objective,
                           .kicked = ints_with_room(1)};
    start_from(search, &search->base.open);
    return search;
}

TurnResult flow_search_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    FacilityPlan *plan = planning->plan;
    double before = plan->best.objective;
    if (!planning->flow_search)
        planning->flow_search = flow_search_new(planning);
    FlowSearch *search = planning->flow_search;
    if (!search)
        return TURN_FRUITLESS;
    FlowWalk *walk = &search->walk;
    if (before < search->known_objective)
        start_from(search, &plan->open);

    /* A flow cannot be left half done, so what a turn overspends is taken from the next. */
    search->work_allowed += turn.work;
    while (flow_walk_work(walk) < search->work_allowed && !incumbent_is_proven(&plan->best) &&
           !out_of_time()) {
        bool is_leads_turn = 2 * walk->lead_work < flow_walk_work(walk);
        if (is_leads_turn && flow_walk_follow_lead(walk))
            continue;
        if (!descend(search))
            end_descent(search);
    }
    search->known_objective = plan->best.objective;
    return plan->best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}
