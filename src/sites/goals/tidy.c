/*
 * Moves of one visit, or of all visits of a site that then closes. A site is needless if closing it improves
 * the objective, or keeps it without a longer way for anyone. It proves nothing.
 *
 * Invariant: a plan that keeps to the rules goes on doing so, and its objective never gets worse.
 */
#include "sites/goals/tidy.h"

/* A move makes room for another, so passes repeat; but shares can shrink without end. */
enum { MOST_PASSES = 100, WORK_PAST_DEADLINE = 20000000, POINTS_PER_LOOK = 256 };

/* Of the open sites, so many are asked to take a visit of one that closes, where no distance limits them. */
enum { MOST_OTHER_HOMES = 32 };

/* Visits stay where they are, with a share of 0 once they have moved, in a chain per point and per site. */
typedef struct {
    int of_point, at_site;
} NextVisits;

typedef struct {
    const Question *question;
    Answer *answer;
    RuleTally tally;
    Nearby nearby;
    const Keyed *nearest; /* per point, among the sites that were open at first */
    double widest_radius;
    double *site_loads, *served;
    int roomiest;         /* the open site with most room when that was last looked for, or NONE */
    double roomiest_load; /* at that time */
    double spare_weight;  /* served beyond what coverage asks for */
    int *first_of_point, *first_at_site;
    VECTOR(NextVisits) next;
    Visits rehomed; /* of the site on trial */
} Tidying;

static void add_share(Tidying *tidying, Visit more)
{
    Visits *visits = &tidying->answer->visits;
    tidying->site_loads[more.site] += more.share * tidying->question->loads[more.demand];
    tidying->served[more.demand] += more.share;
    tidying->spare_weight += more.share * tidying->question->weights[more.demand];
    for (int i = tidying->first_of_point[more.demand]; i != NONE; i = tidying->next.items[i].of_point) {
        if (visits->items[i].site == more.site) {
            visits->items[i].share = MIN(visits->items[i].share + more.share, 1);
            return;
        }
    }
    PUSH(tidying->next, (NextVisits){.of_point = tidying->first_of_point[more.demand],
                                     .at_site = tidying->first_at_site[more.site]});
    tidying->first_of_point[more.demand] = tidying->first_at_site[more.site] = visits->count;
    PUSH(*visits, more);
}

static void take_share(Tidying *tidying, Visit visit, double share)
{
    visit.share = -share;
    add_share(tidying, visit);
}

/* How much of the share has a load of at most `room`, which is allowed `slack` more for the whole share. */
static double share_within(const Question *question, int demand, double share, double room, double slack)
{
    double load = question->loads[demand];
    if (load == 0 || share * load <= room + slack)
        return share;
    /* A sliver would only be rounding. */
    return question->is_split && room > slack && room / load > FILTER_MARGIN ? room / load : 0;
}

static double share_that_fits(const Tidying *tidying, int demand, double share, int site)
{
    double capacity = tidying->question->capacities[site];
    if (!tidying->tally.is_open[site])
        return 0;
    return share_within(tidying->question, demand, share, capacity - tidying->site_loads[site],
                        LOAD_TOLERANCE * capacity);
}

static double share_that_may_leave(const Tidying *tidying, Visit visit)
{
    double least = tidying->question->min_loads[visit.site], load = tidying->site_loads[visit.site];
    if (least == 0)
        return visit.share;
    return share_within(tidying->question, visit.demand, visit.share, load - SUM_ERROR * load - least,
                        LOAD_TOLERANCE / 2 * least);
}

/* Places as much of the share as fits at sites nearer than `limit`, nearest first. Returns how much. */
static double place_share(Tidying *tidying, int demand, double share, double limit)
{
    Keyed nearest = tidying->nearest[demand];
    if (share <= 0 || !(nearest.key < limit))
        return 0;
    const KeyedVector *sites = &(KeyedVector){.items = &nearest, .count = 1};
    if (share_that_fits(tidying, demand, share, nearest.index) < share)
        sites =
            sites_that_reach(tidying->question, &tidying->nearby, demand, MIN(limit, tidying->widest_radius));
    double left = share;
    for (int i = 0; i < sites->count && left > 0 && sites->items[i].key < limit; i++) {
        Keyed site = sites->items[i];
        double part = share_that_fits(tidying, demand, left, site.index);
        if (part > 0)
            add_share(tidying,
                      (Visit){.demand = demand, .site = site.index, .share = part, .distance = site.key});
        left -= part;
    }
    return share - left;
}

/* Beyond this distance, the penalty is cheaper than the way. */
static double longest_useful_way(const Question *question, int demand)
{
    if (question->goal != LOCATE_COST || question->cost_per_distance == 0)
        return INFINITY;
    return question->penalties[demand] / question->cost_per_distance;
}

static void find_roomiest(Tidying *tidying)
{
    const Ints *sites = &tidying->answer->sites;
    double most = -INFINITY;
    tidying->roomiest = NONE;
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i];
        double room = tidying->question->capacities[site] - tidying->site_loads[site];
        if (tidying->tally.is_open[site] && room > most) {
            most = room;
            tidying->roomiest = site;
            tidying->roomiest_load = tidying->site_loads[site];
        }
    }
}

/* Without a radius the search is over all sites, so it is spared the points that fit nowhere. */
static bool serve_rest(Tidying *tidying, int demand)
{
    double unserved = 1 - tidying->served[demand];
    if (unserved <= SUM_ERROR || tidying->roomiest == NONE)
        return false;
    if (share_that_fits(tidying, demand, unserved, tidying->roomiest) == 0)
        return false;
    double placed = place_share(tidying, demand, unserved, longest_useful_way(tidying->question, demand));
    if (placed > 0 && tidying->site_loads[tidying->roomiest] != tidying->roomiest_load)
        find_roomiest(tidying);
    return placed > 0;
}

static bool shorten_visits(Tidying *tidying, int demand)
{
    bool has_moved = false;
    for (int i = tidying->first_of_point[demand]; i != NONE; i = tidying->next.items[i].of_point) {
        Visit visit = tidying->answer->visits.items[i];
        double moved = place_share(tidying, demand, share_that_may_leave(tidying, visit),
                                   visit.distance * (1 - RUNNING_SUM_ERROR));
        if (moved > 0) {
            take_share(tidying, visit, moved);
            has_moved = true;
        }
    }
    return has_moved;
}

static void improve_points(Tidying *tidying)
{
    bool has_moved = true, is_late = false;
    for (int pass = 0; has_moved && !is_late && pass < MOST_PASSES; pass++) {
        has_moved = false;
        find_roomiest(tidying);
        for (int demand = 0; demand < tidying->question->travel->demand_count; demand++) {
            if (demand % POINTS_PER_LOOK == 0)
                is_late = tidying->nearby.work > WORK_PAST_DEADLINE && out_of_time();
            if (!is_late)
                has_moved |= shorten_visits(tidying, demand);
            has_moved |= serve_rest(tidying, demand);
            poll_at(demand);
        }
    }
}

/* The nearest other open site with room for all of the visit, or one whose site is NONE. */
static Visit other_home(Tidying *tidying, Visit visit, double limit)
{
    const Question *question = tidying->question;
    Nearby *nearby = &tidying->nearby;
    limit = MIN(limit, tidying->widest_radius);
    /* Without a limit, the next few are looked at rather than all. */
    if (isinf(limit))
        limit = nearby_search(nearby, visit.demand, MOST_OTHER_HOMES, 0);
    const KeyedVector *sites = sites_that_reach(question, nearby, visit.demand, limit);
    for (int i = 0; i < sites->count; i++) {
        Keyed site = sites->items[i];
        if (site.index != visit.site &&
            share_that_fits(tidying, visit.demand, visit.share, site.index) == visit.share)
            return (Visit){
                .demand = visit.demand, .site = site.index, .share = visit.share, .distance = site.key};
    }
    return (Visit){.site = NONE};
}

/* What closing a site has gained so far. Where that is nothing, nobody may lose by it. */
typedef struct {
    double gain;
    bool may_harm;
    double spare_weight;
} Closing;

/* Finds the visit another site, or drops it. False if that costs more than the closing gains. */
static bool rehome(Tidying *tidying, Visit visit, Closing *closing)
{
    const Question *question = tidying->question;
    double weight = visit.share * question->weights[visit.demand];
    double rate = question->goal == LOCATE_COST ? question->cost_per_distance * weight : 0;
    double detour = 0;
    if (closing->may_harm)
        detour = rate > 0 ? closing->gain / rate : INFINITY;
    Visit home = other_home(tidying, visit, visit.distance + detour);
    if (home.site != NONE) {
        closing->gain -= rate * (home.distance - visit.distance);
        tidying->site_loads[home.site] += home.share * question->loads[home.demand];
        PUSH(tidying->rehomed, home);
        return !closing->may_harm || closing->gain > 0;
    }
    if (question_must_serve(question, visit.demand))
        return false;
    if (weight == 0)
        return true;
    closing->spare_weight -= weight;
    if (question->goal == LOCATE_COST)
        closing->gain -= question->penalties[visit.demand] * weight - rate * visit.distance;
    return closing->may_harm && closing->gain > 0 && (!question->has_coverage || closing->spare_weight >= 0);
}

static bool try_closing(Tidying *tidying, int site)
{
    const Question *question = tidying->question;
    const Visits *visits = &tidying->answer->visits;
    double gain = question_maximises(question) ? 0 : question->costs[site];
    Closing closing = {.gain = gain, .may_harm = gain > 0, .spare_weight = tidying->spare_weight};
    bool is_needless = true;
    tidying->rehomed.count = 0;
    for (int i = tidying->first_at_site[site]; is_needless && i != NONE; i = tidying->next.items[i].at_site)
        is_needless = visits->items[i].share <= 0 || rehome(tidying, visits->items[i], &closing);
    for (int i = 0; i < tidying->rehomed.count; i++) {
        Visit home = tidying->rehomed.items[i];
        tidying->site_loads[home.site] -= home.share * question->loads[home.demand];
    }
    if (!is_needless)
        return false;
    for (int i = tidying->first_at_site[site]; i != NONE; i = tidying->next.items[i].at_site)
        take_share(tidying, visits->items[i], visits->items[i].share);
    for (int i = 0; i < tidying->rehomed.count; i++)
        add_share(tidying, tidying->rehomed.items[i]);
    rule_tally_close(&tidying->tally, site);
    return true;
}

/* New sites go first, so that of two equal ones the one that stands already stays. */
static bool close_needless(Tidying *tidying)
{
    const Ints *sites = &tidying->answer->sites;
    bool has_closed = false;
    for (int turn = 0; turn < 2 * sites->count; turn++) {
        host_poll();
        int site = sites->items[turn % sites->count];
        if (question_is_new(tidying->question, site) == (turn < sites->count) &&
            tidying->tally.is_open[site] && rule_tally_allows_move(&tidying->tally, NONE, site))
            has_closed |= try_closing(tidying, site);
    }
    return has_closed;
}

void tidy_answer(const Question *question, const SiteRules *rules, Answer *answer)
{
    Travel *travel = question->travel;
    RESERVE(answer->visits, 1);
    Scope scope = scope_open();
    Tidying tidying = {.question = question,
                       .answer = answer,
                       .tally = rule_tally_new(rules, &answer->sites),
                       .nearby = nearby_new(travel, &answer->sites),
                       .nearest = nearest_that_reach(question, &answer->sites),
                       .widest_radius = question_widest_radius(question),
                       .site_loads = NEW(double, travel->site_count),
                       .served = NEW(double, travel->demand_count),
                       .spare_weight = -question_needed_weight(question),
                       .first_of_point = ints_filled(travel->demand_count, NONE),
                       .first_at_site = ints_filled(travel->site_count, NONE)};
    tidying.next.items = NEW(NextVisits, 0);
    /* Each is written back to its own place. */
    int count = answer->visits.count;
    answer->visits.count = 0;
    for (int i = 0; i < count; i++)
        add_share(&tidying, answer->visits.items[i]);
    improve_points(&tidying);
    /* A backup is needed although it serves nobody, so its own search closes what is not. */
    while (question->goal != LOCATE_BACKUP && close_needless(&tidying))
        improve_points(&tidying);
    int kept = 0;
    for (int row = 0; row < answer->sites.count; row++)
        if (tidying.tally.is_open[answer->sites.items[row]])
            answer->sites.items[kept++] = answer->sites.items[row];
    answer->sites.count = kept;
    scope_close(scope);
    answer_put_in_order(question, answer);
}
