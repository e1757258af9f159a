#include "refuelling/model.h"

#include "base/id_map.h"
#include "refuelling/courses/trace.h"

static void check_required(const RefuelProblem *problem)
{
    int count = 0;
    double cost = 0;
    for (int site = 0; site < problem->site_count; site++) {
        count += problem->is_required[site];
        cost += problem->is_required[site] ? problem->site_costs[site] : 0;
    }
    if (count > problem->max_sites)
        fail(FAILURE_INPUT, "Required sites count toward max_sites.", "%d %s required, but max_sites is %d",
             count, count == 1 ? "site is" : "sites are", problem->max_sites);
    if (cost > limit_with_tolerance(problem->budget))
        fail(FAILURE_INPUT, "Required sites count toward the budget; give those that exist a cost of 0.",
             "the required sites cost %.15g, but the budget is %.15g", cost, problem->budget);
}

/* Of the sites at one place, only the required ones are of use, or else the cheapest. */
static bool *usable_sites(const RefuelProblem *problem)
{
    bool *is_usable = COPY(problem->is_required, problem->site_count);
    IdMap places = id_map_new(problem->site_count);
    int *best = ints_filled(problem->site_count, NONE);
    for (int site = 0; site < problem->site_count; site++) {
        poll_at(site);
        int *held = &best[id_map_add(&places, place_of_terminal(problem, terminal_of_site(problem, site)))];
        if (*held == NONE || problem->is_required[site] ||
            (!problem->is_required[*held] && problem->site_costs[site] < problem->site_costs[*held]))
            *held = site;
    }
    for (int place = 0; place < places.ids.count; place++)
        is_usable[best[place]] = true;
    return is_usable;
}

/* The distinct pairs of places. Each is searched from the end that more flows share, to save searches. */
typedef struct {
    int *pair_of;      /* per flow */
    Ints hubs;         /* per pair, the number of that end's place */
    Ints starts, ends; /* per pair, a terminal at each */
    int place_count;
} Pairs;

static Pairs pairs_of(const RefuelProblem *problem)
{
    int end_count = 2 * problem->flow_count;
    IdMap places = id_map_new(0), known = id_map_new(problem->flow_count);
    int *place_of = NEW(int, end_count), *uses = NEW(int, end_count);
    for (int terminal = 0; terminal < end_count; terminal++) {
        poll_at(terminal);
        place_of[terminal] = id_map_add(&places, place_of_terminal(problem, terminal));
        uses[place_of[terminal]]++;
    }
    Pairs pairs = {.pair_of = NEW(int, problem->flow_count), .place_count = places.ids.count};
    pairs.starts = ints_with_room(problem->flow_count);
    pairs.ends = ints_with_room(problem->flow_count);
    for (int flow = 0; flow < problem->flow_count; flow++) {
        poll_at(flow);
        int start = 2 * flow, a = place_of[start], b = place_of[start + 1];
        if (uses[b] > uses[a] || (uses[b] == uses[a] && b < a))
            start++;
        int end = start ^ 1;
        pairs.pair_of[flow] = id_map_add(&known, (int64_t)place_of[start] * end_count + place_of[end]);
        if (pairs.pair_of[flow] < pairs.hubs.count)
            continue;
        PUSH(pairs.hubs, place_of[start]);
        PUSH(pairs.starts, start);
        PUSH(pairs.ends, end);
    }
    return pairs;
}

static void trace_pairs(RefuelModel *model, const Pairs *pairs, const bool *is_usable)
{
    Tracer *tracer = tracer_new(model->problem, is_usable);
    Lists by_hub = lists_by_group(pairs->hubs.items, pairs->hubs.count, pairs->place_count);
    model->journeys = NEW(Journey, pairs->hubs.count);
    for (int hub = 0; hub < by_hub.count; hub++) {
        for (int way = 0; way < model->course_count && list_size(&by_hub, hub) > 0; way++) {
            tracer_start(tracer, pairs->starts.items[list_items(&by_hub, hub)[0]], way);
            FOR_ITEMS (pair, &by_hub, hub)
                model->journeys[pair].courses[way] = tracer_course(tracer, pairs->ends.items[pair]);
        }
    }
}

static void find_journeys(RefuelModel *model, const bool *is_usable)
{
    const RefuelProblem *problem = model->problem;
    Pairs pairs = pairs_of(problem);
    trace_pairs(model, &pairs, is_usable);
    Journey *journeys = model->journeys;
    int *kept_as = ints_filled(pairs.hubs.count, NONE);
    for (int pair = 0; pair < pairs.hubs.count; pair++) {
        host_poll();
        if (!journey_is_served(model, pair, is_usable))
            continue;
        kept_as[pair] = model->journey_count++;
        journeys[kept_as[pair]] = journeys[pair];
    }
    for (int flow = 0; flow < problem->flow_count; flow++) {
        int journey = model->journey_of[flow] = kept_as[pairs.pair_of[flow]];
        if (journey == NONE)
            PUSH(model->unreachable, flow);
        else
            journeys[journey].weight += problem->weights[flow];
    }
}

/* Where all must be served, weights only obscure the lightest. */
static void count_weights(RefuelModel *model)
{
    const RefuelProblem *problem = model->problem;
    bool needs_all = problem->seeks_share && problem->coverage == 1;
    long double total = 0;
    for (int i = 0; i < model->journey_count; i++) {
        Journey *journey = &model->journeys[i];
        if (journey->weight == 0)
            continue;
        if (needs_all)
            journey->weight = 1;
        total += journey->weight;
        PUSH(model->counted, i);
    }
    model->total_weight = (double)total;
    model->target = problem->coverage * model->total_weight * (1 - LIMIT_TOLERANCE);
}

static void list_journeys_at_sites(RefuelModel *model)
{
    Lists sites = lists_new();
    for (int i = 0; i < model->journey_count; i++) {
        const Journey *journey = &model->journeys[i];
        host_poll();
        for (int way = 0; way < model->course_count && journey->weight > 0; way++) {
            const Course *course = &journey->courses[way];
            for (int at = 0; at < course->bridge_count; at++)
                lists_add(&sites, course->bridges[at].site);
            for (int at = 0; at < course->halt_count && !course_is_line(course); at++)
                lists_add(&sites, course->halts[at].site);
        }
        lists_close(&sites);
    }
    model->journeys_at = lists_transpose(&sites, model->site_count);
    lists_free(&sites);
}

/* A site that takes nothing of any limit does no harm, and is closed again at the end if it does no good. */
static SiteState evident_state(const RefuelModel *model, int site)
{
    const RefuelProblem *problem = model->problem;
    if (problem->is_required[site])
        return SITE_OPEN;
    if (list_size(&model->journeys_at, site) == 0 ||
        problem->site_costs[site] > limit_with_tolerance(problem->budget))
        return SITE_CLOSED;
    bool has_price = problem->site_costs[site] > 0 && (problem->seeks_share || isfinite(problem->budget));
    return has_price || problem->max_sites < model->site_count ? SITE_FREE : SITE_OPEN;
}

static Incumbent first_incumbent(const RefuelModel *model)
{
    const RefuelProblem *problem = model->problem;
    if (!problem->seeks_share)
        return incumbent_new(MAXIMISE, model->total_weight,
                             common_step(problem->weights, problem->flow_count));
    double required = 0;
    for (int site = 0; site < model->site_count; site++)
        required += problem->is_required[site] ? problem->site_costs[site] : 0;
    return incumbent_new(MINIMISE, required, common_step(problem->site_costs, model->site_count));
}

RefuelModel *refuelling_model(const RefuelProblem *problem)
{
    check_required(problem);
    run_phase("paths");
    RefuelModel *model = NEW(RefuelModel, 1);
    *model = (RefuelModel){.problem = problem,
                           .site_count = problem->site_count,
                           .course_count = problem->roads.is_directed ? 2 : 1,
                           .journey_of = NEW(int, problem->flow_count),
                           .states = NEW(uint8_t, problem->site_count),
                           .units = doubles_filled(problem->site_count, 1),
                           .drive = drive_new(longest_stretch(problem), problem->site_count),
                           .best_sites = NEW(bool, problem->site_count)};
    find_journeys(model, usable_sites(problem));
    count_weights(model);
    list_journeys_at_sites(model);
    for (int site = 0; site < model->site_count; site++)
        model->states[site] = evident_state(model, site);
    model->best = first_incumbent(model);
    return model;
}

bool journey_is_served(RefuelModel *model, int journey, const bool *is_open)
{
    for (int way = 0; way < model->course_count; way++)
        if (!course_is_served(&model->drive, &model->journeys[journey].courses[way], is_open))
            return false;
    return true;
}

SiteLimits limits_to_beat(const RefuelModel *model)
{
    const RefuelProblem *problem = model->problem;
    SiteLimits limits = {0};
    double budget =
        problem->seeks_share ? incumbent_limit(&model->best) : limit_with_tolerance(problem->budget);
    if (problem->seeks_share || isfinite(budget))
        limits.items[limits.count++] = (SiteLimit){.sizes = problem->site_costs, .room = budget};
    if (problem->max_sites < model->site_count)
        limits.items[limits.count++] = (SiteLimit){.sizes = model->units, .room = problem->max_sites};
    return limits;
}

double weight_to_beat(const RefuelModel *model)
{
    if (model->problem->seeks_share)
        return model->target;
    return MAX(incumbent_limit(&model->best), nextafter(model->best.objective, INFINITY));
}

bool offer_stations(RefuelModel *model, const bool *is_open)
{
    const RefuelProblem *problem = model->problem;
    long double cost = 0, weight = 0;
    int count = 0;
    for (int site = 0; site < model->site_count; site++) {
        count += is_open[site];
        cost += is_open[site] ? problem->site_costs[site] : 0;
    }
    if (count > problem->max_sites || cost > limit_with_tolerance(problem->budget))
        return false;
    for (int i = 0; i < model->counted.count; i++) {
        poll_at(i);
        if (journey_is_served(model, model->counted.items[i], is_open))
            weight += model->journeys[model->counted.items[i]].weight;
    }
    if (problem->seeks_share && (double)weight < model->target)
        return false;
    if (!incumbent_offer(&model->best, (double)(problem->seeks_share ? cost : weight)))
        return false;
    memcpy(model->best_sites, is_open, sizeof(bool) * (size_t)model->site_count);
    return true;
}
