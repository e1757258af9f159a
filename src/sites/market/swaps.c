/*
 * Iterated local search for the most gain within the leader's room. A move closes one site and fills the room
 * with others. When no move gains, random sites are forced in, and the moves resume around them; a worse
 * end is undone. With a target, each success shrinks the room. It proves nothing.
 *
 * Invariant: `pulls` are those of the open sites, summed afresh, since utilities span so many powers of ten
 * that a running sum would lose the small ones. The gains only guide: the leader recomputes what it is
 * offered. A move may toggle most sites, so the deadline can cut it short and leave more open than fit.
 */
#include "sites/market/swaps.h"

enum {
    WORK_PER_UPDATE = 4,
    MOST_FORCED_SITES = 3,    /* more would undo too much to end better */
    DRAWS_PER_FORCED_SITE = 3 /* of which the best is taken, since most candidates are poor */
};
/* A utility above this share of a pull cannot be subtracted from it without losing too many digits. */
static const double DOMINANT_SHARE = 0.999;

MarketSwaps market_swaps_new(Leader *leader)
{
    const Market *market = leader->market;
    return (MarketSwaps){.leader = leader,
                         .random = {current_run->seed},
                         .followed = NAN,
                         .open = ints_with_room(8),
                         .is_open = NEW(bool, market->site_count),
                         .pulls = NEW(double, market->customer_count),
                         .gains = NEW(double, market->site_count),
                         .trial_gains = NEW(double, market->site_count),
                         .unsettled = ints_with_room(8),
                         .is_unsettled = NEW(bool, market->site_count),
                         .toggled = ints_with_room(8)};
}

static void unsettle(MarketSwaps *swaps, int site)
{
    if (!swaps->is_unsettled[site])
        PUSH(swaps->unsettled, site);
    swaps->is_unsettled[site] = true;
}

/* The pull on a customer of the open sites but one, whose utility is given. */
static double pull_without(const MarketSwaps *swaps, int customer, int site, double utility)
{
    double pull = swaps->pulls[customer];
    if (utility <= DOMINANT_SHARE * pull)
        return pull - utility;
    UtilityList sites = utilities_of(&swaps->leader->market->by_customer, customer);
    double rest = 0;
    for (int i = 0; i < sites.count; i++)
        if (swaps->is_open[sites.indices[i]] && sites.indices[i] != site)
            rest += sites.values[i];
    return rest;
}

/* Changes the gains of a customer's sites from those at its present pull to those at another. */
static void shift_gains(MarketSwaps *swaps, int customer, double pull, double *gains)
{
    const Market *market = swaps->leader->market;
    UtilityList sites = utilities_of(&market->by_customer, customer);
    double stake = market->stakes.items[customer], before = swaps->pulls[customer];
    for (int i = 0; i < sites.count; i++)
        gains[sites.indices[i]] +=
            stake * (added_share(pull, sites.values[i]) - added_share(before, sites.values[i]));
    swaps->work += WORK_PER_UPDATE * (int64_t)sites.count + WORK_PER_CUSTOMER;
}

static void toggle(MarketSwaps *swaps, int site)
{
    const Market *market = swaps->leader->market;
    swaps->is_open[site] = !swaps->is_open[site];
    if (swaps->is_open[site]) {
        PUSH(swaps->open, site);
        unsettle(swaps, site);
    } else {
        int slot = 0;
        while (swaps->open.items[slot] != site)
            slot++;
        ints_remove_at(&swaps->open, slot);
    }
    UtilityList customers = utilities_of(&market->by_site, site);
    for (int i = 0; i < customers.count; i++) {
        int customer = customers.indices[i];
        UtilityList sites = utilities_of(&market->by_customer, customer);
        double pull = 0;
        for (int j = 0; j < sites.count; j++) {
            if (swaps->is_open[sites.indices[j]]) {
                pull += sites.values[j];
                unsettle(swaps, sites.indices[j]);
            }
        }
        shift_gains(swaps, customer, pull, swaps->gains);
        swaps->gain +=
            market->stakes.items[customer] * (added_share(0, pull) - added_share(0, swaps->pulls[customer]));
        swaps->pulls[customer] = pull;
        poll_at(i);
    }
    PUSH(swaps->toggled, site);
    host_poll();
}

/* A state to return to. */
typedef struct {
    int toggled, unsettled;
    double gain;
} SwapMark;

static void undo_to(MarketSwaps *swaps, SwapMark mark)
{
    for (int i = swaps->toggled.count - 1; i >= mark.toggled && !out_of_time(); i--)
        toggle(swaps, swaps->toggled.items[i]);
    swaps->toggled.count = mark.toggled;
    while (swaps->unsettled.count > mark.unsettled)
        swaps->is_unsettled[POP(swaps->unsettled)] = false;
    swaps->gain = mark.gain;
}

static double loss_of(MarketSwaps *swaps, int site)
{
    const Market *market = swaps->leader->market;
    UtilityList customers = utilities_of(&market->by_site, site);
    double loss = 0;
    for (int i = 0; i < customers.count; i++) {
        double rest = pull_without(swaps, customers.indices[i], site, customers.values[i]);
        loss += market->stakes.items[customers.indices[i]] * added_share(rest, customers.values[i]);
        poll_at(i);
    }
    swaps->work += WORK_PER_CUSTOMER * (int64_t)customers.count;
    host_poll();
    return loss;
}

static SiteRoom room_left(const MarketSwaps *swaps)
{
    return room_beside(swaps->leader->market, swaps->room, &swaps->open);
}

/* The best closed site that fits, or NONE. */
static int best_closed(MarketSwaps *swaps, const double *gains, SiteRoom room, int banned, bool by_cost)
{
    const Market *market = swaps->leader->market;
    int best = NONE;
    double most = 0;
    for (int i = 0; i < market->candidates.count; i++) {
        int site = market->candidates.items[i];
        double cost = market->problem->costs[site];
        if (swaps->is_open[site] || site == banned || !room_takes(room, cost) ||
            gains[site] <= RUNNING_SUM_ERROR * market->lone_gains[site])
            continue;
        double merit = by_cost ? gain_per_cost(gains[site], cost) : gains[site];
        if (merit > most) {
            most = merit;
            best = site;
        }
    }
    swaps->work += WORK_PER_UPDATE * (int64_t)market->candidates.count;
    host_poll();
    return best;
}

static void fill_room(MarketSwaps *swaps, int banned, bool by_cost)
{
    while (!out_of_time()) {
        int site = best_closed(swaps, swaps->gains, room_left(swaps), banned, by_cost);
        if (site == NONE)
            break;
        toggle(swaps, site);
    }
}

/* Closes the sites that are missed least until the rest fit. `spared` fits by itself, or is NONE. */
static void make_room(MarketSwaps *swaps, int spared)
{
    const double *costs = swaps->leader->market->problem->costs;
    for (SiteRoom room = room_left(swaps); room_is_overrun(room) && !out_of_time(); room = room_left(swaps)) {
        int worst = NONE;
        double least = INFINITY;
        for (int i = 0; i < swaps->open.count; i++) {
            int site = swaps->open.items[i];
            if (site == spared)
                continue;
            double loss = loss_of(swaps, site),
                   merit = room.cost < 0 ? gain_per_cost(loss, costs[site]) : loss;
            if (worst == NONE || merit < least) {
                least = merit;
                worst = site;
            }
        }
        toggle(swaps, worst);
    }
}

static bool is_gain_on(const MarketSwaps *swaps, double before)
{
    return swaps->gain > before + RUNNING_SUM_ERROR * swaps->leader->market->most_gain;
}

static bool replace(MarketSwaps *swaps, int site, bool by_cost)
{
    SwapMark mark = {
        .toggled = swaps->toggled.count, .unsettled = swaps->unsettled.count, .gain = swaps->gain};
    toggle(swaps, site);
    fill_room(swaps, site, by_cost);
    if (is_gain_on(swaps, mark.gain))
        return true;
    undo_to(swaps, mark);
    return false;
}

/* What the sites with the best trial gain per cost would add if they took nothing from each other. */
static double trial_gain_by_cost(MarketSwaps *swaps, SiteRoom room, int banned, double enough)
{
    double sum = 0;
    while (sum <= enough) {
        int site = best_closed(swaps, swaps->trial_gains, room, banned, true);
        if (site == NONE)
            break;
        sum += swaps->trial_gains[site];
        swaps->trial_gains[site] = 0;
        room = room_after(room, swaps->leader->market->problem->costs[site]);
    }
    return sum;
}

/* Tries to replace an unsettled site by the best other, or under a budget by several. */
static void settle_one(MarketSwaps *swaps)
{
    const Market *market = swaps->leader->market;
    int site = POP(swaps->unsettled);
    swaps->is_unsettled[site] = false;
    if (!swaps->is_open[site])
        return;
    memcpy(swaps->trial_gains, swaps->gains, sizeof(double) * (size_t)market->site_count);
    UtilityList customers = utilities_of(&market->by_site, site);
    for (int i = 0; i < customers.count; i++) {
        double rest = pull_without(swaps, customers.indices[i], site, customers.values[i]);
        shift_gains(swaps, customers.indices[i], rest, swaps->trial_gains);
        poll_at(i);
    }
    double loss = swaps->trial_gains[site];
    SiteRoom room = room_left(swaps);
    room.count++;
    room.cost += market->problem->costs[site];
    int other = best_closed(swaps, swaps->trial_gains, room, site, false);
    if (other == NONE || (swaps->trial_gains[other] > loss && replace(swaps, site, false)))
        return;
    if (isfinite(room.cost) && trial_gain_by_cost(swaps, room, site, loss) > loss)
        replace(swaps, site, true);
}

static void force_site(MarketSwaps *swaps)
{
    const Market *market = swaps->leader->market;
    int forced = NONE;
    for (int draw = 0; draw < DRAWS_PER_FORCED_SITE; draw++) {
        int site = market->candidates.items[random_below(&swaps->random, market->candidates.count)];
        if (!swaps->is_open[site] && room_takes(swaps->room, market->problem->costs[site]) &&
            (forced == NONE || swaps->gains[site] > swaps->gains[forced]))
            forced = site;
    }
    swaps->work += WORK_PER_CUSTOMER * DRAWS_PER_FORCED_SITE;
    if (forced == NONE)
        return;
    toggle(swaps, forced);
    make_room(swaps, forced);
}

/* Keeps or undoes what the last forced sites led to, and forces the next. */
static void shake(MarketSwaps *swaps)
{
    if (swaps->gain < swaps->kept_gain)
        undo_to(swaps, (SwapMark){.gain = swaps->kept_gain});
    swaps->kept_gain = swaps->gain;
    swaps->toggled.count = 0;
    for (int count = random_below(&swaps->random, MOST_FORCED_SITES); count >= 0; count--)
        force_site(swaps);
    fill_room(swaps, NONE, isfinite(swaps->room.cost));
}

/* All but the gains. */
static void take_leaders_sites(MarketSwaps *swaps)
{
    const Leader *leader = swaps->leader;
    const Market *market = leader->market;
    memset(swaps->is_open, 0, sizeof(bool) * (size_t)market->site_count);
    memset(swaps->pulls, 0, sizeof(double) * (size_t)market->customer_count);
    ASSIGN(swaps->open, leader->sites);
    for (int i = 0; i < swaps->open.count; i++) {
        swaps->is_open[swaps->open.items[i]] = true;
        add_pull(market, swaps->open.items[i], swaps->pulls);
        unsettle(swaps, swaps->open.items[i]);
    }
    swaps->gain = leader->gain;
    swaps->kept_gain = -INFINITY;
    swaps->followed = leader->best.objective;
}

static void follow_leader(MarketSwaps *swaps, SiteRoom room)
{
    const Market *market = swaps->leader->market;
    take_leaders_sites(swaps);
    for (int site = 0; site < market->site_count; site++)
        swaps->gains[site] = gain_of_site(market, site, swaps->pulls);
    swaps->work += WORK_PER_UTILITY * (int64_t)market->by_site.values.count;
    swaps->room = room;
    make_room(swaps, NONE);
    fill_room(swaps, NONE, isfinite(room.cost));
}

static bool offer_if_fitting(MarketSwaps *swaps)
{
    return !room_is_overrun(room_left(swaps)) && leader_offer(swaps->leader, &swaps->open);
}

static bool offer_if_better(MarketSwaps *swaps)
{
    Leader *leader = swaps->leader;
    bool has_target = leader->market->problem->has_target;
    if (swaps->gain < gain_to_beat(leader) && !is_gain_on(swaps, leader->most_gain))
        return false;
    swaps->work += WORK_PER_CUSTOMER * (int64_t)leader->market->customer_count;
    bool is_better = offer_if_fitting(swaps);
    /* The room is the same, so the search can go on from where it is. */
    if (!has_target)
        swaps->followed = leader->best.objective;
    return is_better;
}

TurnResult market_swaps_improve(MarketSwaps *swaps, int64_t work)
{
    Leader *leader = swaps->leader;
    TurnResult result = TURN_FRUITLESS;
    int64_t end = swaps->work + work;
    while (swaps->work < end && !incumbent_is_proven(&leader->best) && !out_of_time()) {
        if (swaps->followed != leader->best.objective)
            follow_leader(swaps, room_to_beat(leader));
        else if (swaps->unsettled.count > 0)
            settle_one(swaps);
        else
            shake(swaps);
        if (offer_if_better(swaps))
            result = TURN_HELPED;
    }
    return result;
}

void market_swaps_polish(MarketSwaps *swaps)
{
    Leader *leader = swaps->leader;
    if (out_of_time())
        return;
    SiteRoom room = leader->limits;
    room.cost = MIN(room.cost, limit_with_tolerance(cost_of_new_sites(leader->market, &leader->sites)));
    follow_leader(swaps, room);
    while (swaps->unsettled.count > 0 && !out_of_time())
        settle_one(swaps);
    offer_if_fitting(swaps);
}

void market_swaps_close_idle(MarketSwaps *swaps)
{
    take_leaders_sites(swaps);
    for (int i = swaps->open.count - 1; i >= 0; i--) {
        int site = swaps->open.items[i];
        if (is_idle(swaps->leader->market, site, loss_of(swaps, site)))
            toggle(swaps, site);
    }
    leader_offer(swaps->leader, &swaps->open);
}
