/*
 * Iterated tabu search over the open sites, where each point simply takes its cheapest. An episode forces a
 * few random changes, walks on by the best moves that do not undo recent ones, and ends at the best choice
 * that it met or where it began. It takes a worse one by the rule of annealing.
 *
 * The rules on sites always hold. The others are priced: a point that must be served has a fallback that no
 * better plan could afford, and least_served adds a reward per weight, which rises while too little is
 * served.
 */
#include "sites/planner/search/sites/sites.h"

#include "search/annealing.h"
#include "sites/planner/assign/serve.h"
#include "sites/planner/search/blockers.h"
#include "sites/planner/search/construction/construction.h"
#include "sites/planner/search/sites/moves.h"

enum {
    OPEN_SITES_LISTED = 5, /* per point at the start of a turn, as far as there is room */
    MANY_PAIRS = 8000000,
    LEAST_DEPTH = 24,
    POINTS_PER_LOOK = 256, /* at the clock */
    MOST_KICKS = 3,
    MOST_PATIENCE = 40, /* steps without a gain, after which an episode ends */
    LEAST_TENURE = 2,
    TENURE_SPREAD = 10
};

/* The first temperature of a turn, as a share of what an episode usually loses. */
static const double HEAT = 0.5;
static const double LOSS_SMOOTHING = 0.05;
static const double REWARD_GROWTH = 1.1, MOST_REWARD_GROWTH = 1e6;

/* What lasts from turn to turn. */
typedef struct SiteSearch {
    double usual_loss;
    double reward_factor;
} SiteSearch;

typedef struct {
    Planning *planning;
    SiteSearch *search;
    Random *random;
    SiteGains gains;
    SiteMoves moves;
    double failure_cost, total_weight;

    Ints trail; /* the flips since the episode began */
    Ints blockers;
    bool *is_pending; /* per site; all false between calls */

    double best_cost;
    bool has_found;
    Ints best_open;
    double best_reward;
} SiteWalk;

/* Each point's list must reach so far that its site can close. NULL if the deadline comes first. */
static int *depths_for(FacilityModel *model, const Ints *open)
{
    const bool *is_open = flags_of(open, model->site_count);
    int *depths = NEW(int, model->demand_count), roomy = MAX(MANY_PAIRS / model->demand_count, LEAST_DEPTH);
    int likely = (int)MIN(OPEN_SITES_LISTED * (int64_t)model->site_count / (open->count + 1), roomy);
    for (int demand = 0; demand < model->demand_count; demand++) {
        if (demand % POINTS_PER_LOOK == POINTS_PER_LOOK - 1 && out_of_time())
            return NULL;
        double dearest = model->least_served > 0 ? INFINITY : model->penalties[demand];
        const Options *options = facility_options(model, demand, LEAST_DEPTH, -INFINITY);
        int depth = 0, seen = 0;
        while (model->is_coverage || depth < LEAST_DEPTH || seen < (depth < roomy ? OPEN_SITES_LISTED : 1)) {
            if (depth == options->count && options->beyond < INFINITY && options->beyond <= dearest) {
                /* A longer list may order ties anew. */
                facility_options(model, demand, MAX(depth + 1, isinf(dearest) ? likely : 0), -INFINITY);
                depth = seen = 0;
            }
            if (depth == options->count || options->costs[depth] > dearest)
                break;
            seen += is_open[options->sites[depth++]];
        }
        depths[demand] = depth;
        host_poll();
    }
    return depths;
}

/* More than any plan that is worth having costs above the points' cheapest choices. */
static double failure_cost_of(const Planning *planning, const int *depths)
{
    const FacilityModel *model = planning->model;
    const Incumbent *best = &planning->plan->best;
    if (isfinite(best->objective))
        return 2 * (best->objective - best->evident_bound);
    double cost = 1 + doubles_sum(model->opening_costs, model->site_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        if (depths[demand] > 0)
            cost += model->options[demand].costs[depths[demand] - 1] - model->options[demand].costs[0];
    return cost;
}

static double reward_per_weight(const SiteWalk *walk)
{
    if (walk->planning->model->least_served <= 0)
        return 0;
    return walk->search->reward_factor * walk->failure_cost / walk->total_weight;
}

static double fallback_of(const SiteWalk *walk, int demand, double reward)
{
    const FacilityModel *model = walk->planning->model;
    const Options *options = &model->options[demand];
    double penalty = model->penalties[demand];
    double most = (options->count ? options->costs[0] : penalty) + walk->failure_cost;
    if (penalty <= most || (isfinite(penalty) && !facility_plan_exists(walk->planning->plan)))
        return penalty + reward * model->weights[demand];
    return MIN(most + reward * walk->total_weight, penalty);
}

static bool serves_enough(const SiteWalk *walk)
{
    double least = walk->planning->model->least_served;
    return least <= 0 || walk->total_weight - walk->gains.unserved_weight >= least;
}

static bool beats_best(const SiteWalk *walk)
{
    const SiteGains *gains = &walk->gains;
    return gains->failure_count == 0 && serves_enough(walk) &&
           gains->value + gains->unpaid < improvement_limit(walk->best_cost, 0);
}

static void note_if_best(SiteWalk *walk)
{
    if (!beats_best(walk))
        return;
    site_gains_recount(&walk->gains);
    if (!beats_best(walk))
        return;
    walk->best_cost = walk->gains.value + walk->gains.unpaid;
    walk->best_reward = reward_per_weight(walk);
    walk->has_found = true;
    ASSIGN(walk->best_open, walk->gains.open);
}

static void flip(SiteWalk *walk, int site)
{
    if (site == NONE)
        return;
    site_gains_flip(&walk->gains, site);
    PUSH(walk->trail, site);
    /* There are few open sites to choose from, so they are held for a shorter time. */
    int spread = TENURE_SPREAD;
    if (walk->gains.tally.is_open[site])
        spread = MIN(spread, walk->gains.open.count / 2);
    walk->moves.tabu_until[site] = walk->moves.step + LEAST_TENURE + random_below(walk->random, spread);
}

static void kick(SiteWalk *walk)
{
    SiteGains *gains = &walk->gains;
    int site = random_below(walk->random, gains->model->site_count);
    if (gains->open.count && random_below(walk->random, 2))
        site = gains->open.items[random_below(walk->random, gains->open.count)];
    if (gains->tally.is_open[site]) {
        if (rule_tally_allows_move(&gains->tally, NONE, site))
            flip(walk, site);
    } else if (find_blockers(&gains->tally, &gains->open, site, walk->random, &walk->blockers)) {
        for (int i = 0; i < walk->blockers.count; i++)
            flip(walk, walk->blockers.items[i]);
        flip(walk, site);
    }
}

/* Undoes all but the first flips of the trail. Sites open first, so that few points are without one. */
static void go_back(SiteWalk *walk, int kept)
{
    const Ints *trail = &walk->trail;
    for (int i = kept; i < trail->count; i++)
        walk->is_pending[trail->items[i]] ^= true;
    for (int is_closing = 0; is_closing < 2; is_closing++)
        for (int i = kept; i < trail->count; i++) {
            int site = trail->items[i];
            if (walk->is_pending[site] && walk->gains.tally.is_open[site] == is_closing) {
                site_gains_flip(&walk->gains, site);
                walk->is_pending[site] = false;
            }
        }
}

static void run_episode(SiteWalk *walk, int kicks, int patience, double temperature)
{
    SiteGains *gains = &walk->gains;
    double before = gains->value;
    walk->trail.count = 0;
    walk->moves.step += LEAST_TENURE + TENURE_SPREAD;
    for (int i = 0; i < kicks; i++)
        kick(walk);
    note_if_best(walk);
    double least = walk->trail.count ? gains->value : before;
    int best_length = walk->trail.count;
    for (int idle = 0; !out_of_time();) {
        SiteMove move = best_site_move(&walk->moves, gains, walk->random);
        double target = least - RUNNING_SUM_ERROR * (fabs(least) + walk->failure_cost);
        if (isinf(move.change) || idle + (gains->value + move.change >= target) > patience)
            break;
        flip(walk, move.opened);
        flip(walk, move.closed);
        walk->moves.step++;
        note_if_best(walk);
        if (gains->value < target) {
            least = gains->value;
            best_length = walk->trail.count;
        } else {
            idle++;
        }
    }
    double loss = least - before, *usual = &walk->search->usual_loss;
    if (loss > 0 && loss < walk->failure_cost / 4)
        *usual += LOSS_SMOOTHING * (MIN(loss, *usual > 0 ? 2 * *usual : loss) - *usual);
    go_back(walk, loss <= annealing_allowance(temperature, walk->random) ? best_length : 0);
}

static void adjust_prices(SiteWalk *walk)
{
    SiteGains *gains = &walk->gains;
    const FacilityModel *model = gains->model;
    if (model->least_served > 0) {
        double *factor = &walk->search->reward_factor;
        *factor *= serves_enough(walk) ? 1 / REWARD_GROWTH : REWARD_GROWTH;
        *factor = clamp(*factor, 1 / MOST_REWARD_GROWTH, MOST_REWARD_GROWTH);
        for (int demand = 0; demand < model->demand_count; demand++) {
            site_gains_set_fallback(gains, demand, fallback_of(walk, demand, reward_per_weight(walk)));
            poll_at(demand);
        }
        site_gains_recount(gains);
    } else if (gains->failure_count > 0) {
        for (int demand = 0; demand < model->demand_count; demand++)
            if (gains->first[demand].index == NONE && isinf(model->penalties[demand]))
                site_gains_set_fallback(gains, demand, gains->fallbacks[demand] + walk->failure_cost);
        gains->work += model->demand_count;
    }
}

static void offer_best(const SiteWalk *walk)
{
    Planning *planning = walk->planning;
    FacilityModel *model = planning->model;
    const bool *is_open = flags_of(&walk->best_open, model->site_count);
    Servings servings = {0};
    RESERVE(servings, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++) {
        const Options *options = &model->options[demand];
        double dearest = model->penalties[demand] + walk->best_reward * model->weights[demand];
        int i = 0;
        while (i < options->count && !is_open[options->sites[i]])
            i++;
        if (i < options->count && options->costs[i] <= dearest)
            PUSH(servings,
                 (Serving){
                     .demand = demand, .site = options->sites[i], .share = 1, .cost = options->costs[i]});
        poll_at(demand);
    }
    facility_offer(model, planning->plan, &walk->best_open, &servings);
    /* The reward may have bought more service than is needed. */
    if (model->least_served > 0 && !model->is_coverage &&
        serve_from_sites(model, &walk->best_open, &planning->random, model->listed_pairs, &servings))
        facility_offer(model, planning->plan, &walk->best_open, &servings);
}

static void search_from(Planning *planning, const Ints *open, int64_t work)
{
    FacilityModel *model = planning->model;
    const int *depths = depths_for(model, open);
    if (!depths)
        return;
    SiteWalk walk = {.planning = planning,
                     .search = planning->site_search,
                     .random = &planning->random,
                     .moves = site_moves_new(model->site_count),
                     .failure_cost = failure_cost_of(planning, depths),
                     .total_weight = doubles_sum(model->weights, model->demand_count),
                     .is_pending = NEW(bool, model->site_count),
                     .best_cost = planning->plan->best.objective};
    double *fallbacks = NEW(double, model->demand_count);
    for (int demand = 0; demand < model->demand_count; demand++)
        fallbacks[demand] = fallback_of(&walk, demand, reward_per_weight(&walk));
    walk.gains = site_gains_new(model, depths, fallbacks, open);
    run_episode(&walk, 0, 0, 0);
    while (walk.gains.work < work && !out_of_time() &&
           !bound_meets(planning->plan->best.bound, walk.best_cost, model->step)) {
        double temperature = HEAT * walk.search->usual_loss * (1 - (double)walk.gains.work / (double)work);
        int patience = random_below(walk.random, 4) ? 0 : random_below(walk.random, MOST_PATIENCE);
        adjust_prices(&walk);
        run_episode(&walk, 1 + random_below(walk.random, MOST_KICKS), patience, temperature);
    }
    if (walk.has_found)
        offer_best(&walk);
}

bool site_search_applies(const void *solver, int round)
{
    const Planning *planning = solver;
    (void)round;
    return !planning->has_load_limits && has_choice_of_sites(planning->model) &&
           planning->model->demand_count > 0;
}

TurnResult site_search_turn(void *solver, Turn turn)
{
    Planning *planning = solver;
    if (!planning->site_search)
        planning->site_search = COPY(&(SiteSearch){.reward_factor = 1}, 1);
    double before = planning->plan->best.objective;
    Scope scope = scope_open();
    Ints open = sites_to_start_from(planning);
    if (site_rules_allow(&planning->model->rules, &open))
        search_from(planning, &open, turn.work);
    scope_close(scope);
    return planning->plan->best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}
