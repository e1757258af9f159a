/*
 * A maximum flow by Dinic's method, whose nodes are the open sites: one leads to another if it serves a group
 * that the other has too. Paths start at the waiting groups, so a change costs only what lies near it. Later
 * passes let groups of a high rank push out those of a lower one.
 *
 * Invariant: a linked group's flows and what it misses add up to its load, and an open site's flows and spare
 * to its capacity.
 */
#include "sites/planner/search/coverage/flow.h"

/* Longer paths are not looked for, which bounds the recursion. */
enum { MOST_DEPTH = 200 };

static void set_amount(CoverageFlow *flow, double *amount, double value)
{
    PUSH(flow->changes, (FlowChange){.amount = amount, .before = *amount});
    *amount = value;
}

/* What rounding alone would leave becomes 0. */
static void take_amount(CoverageFlow *flow, double *amount, double taken)
{
    double left = *amount - taken;
    set_amount(flow, amount, left < LOAD_TOLERANCE * *amount ? 0 : left);
}

static void count_uncovered(CoverageFlow *flow, int group, double worth, double load)
{
    FOR_ITEMS (site, &flow->all->sites, group) {
        flow->uncovered_worth[site] += worth;
        flow->uncovered_load[site] += load;
    }
    flow->work += list_size(&flow->all->sites, group);
}

static void add_uncovered(CoverageFlow *flow, int group)
{
    const PointGroup *points = &flow->all->groups.items[group];
    flow->uncovered_slots[group] = flow->uncovered.count;
    PUSH(flow->uncovered, group);
    count_uncovered(flow, group, flow->urgency[group] * points->worth, points->load);
}

static void remove_uncovered(CoverageFlow *flow, int group)
{
    const PointGroup *points = &flow->all->groups.items[group];
    int slot = flow->uncovered_slots[group];
    flow->uncovered_slots[ints_remove_at(&flow->uncovered, slot)] = slot;
    count_uncovered(flow, group, -flow->urgency[group] * points->worth, -points->load);
}

void coverage_flow_set_urgency(CoverageFlow *flow, int group, double urgency)
{
    if (flow->link_counts[group] == 0)
        count_uncovered(flow, group, (urgency - flow->urgency[group]) * flow->all->groups.items[group].worth,
                        0);
    flow->urgency[group] = urgency;
}

CoverageFlow coverage_flow_new(const PointGroups *all, const double *capacities)
{
    int groups = all->groups.count, sites = all->of_site.count;
    CoverageFlow flow = {.all = all,
                         .capacities = capacities,
                         .links = NEW(FlowLink, all->sites.entries.count),
                         .link_counts = NEW(int, groups),
                         .flows = NEW(double, all->of_site.entries.count),
                         .spare = NEW(double, sites),
                         .missing = NEW(double, groups),
                         .waiting = ints_with_room(8),
                         .uncovered = ints_with_room(groups),
                         .uncovered_slots = NEW(int, groups),
                         .urgency = doubles_filled(groups, 1),
                         .uncovered_worth = NEW(double, sites),
                         .uncovered_load = NEW(double, sites),
                         .reached = ints_with_room(8),
                         .depths = ints_filled(sites, NONE),
                         .cursors = NEW(int, sites),
                         .is_listed = NEW(bool, groups),
                         .flips = ints_with_room(8),
                         .waited = ints_with_room(8)};
    RESERVE(flow.changes, 8);
    for (int group = 0; group < groups; group++) {
        flow.missing[group] = all->groups.items[group].takes_room ? all->groups.items[group].load : 0;
        add_uncovered(&flow, group);
        poll_at(group);
    }
    return flow;
}

static void link_site(CoverageFlow *flow, int site)
{
    int entry = flow->all->of_site.starts.items[site];
    FOR_ITEMS (group, &flow->all->of_site, site) {
        if (flow->link_counts[group] == 0)
            remove_uncovered(flow, group);
        coverage_flow_links(flow, group)[flow->link_counts[group]++] = (FlowLink){site, entry++};
    }
    flow->work += 4 * (int64_t)list_size(&flow->all->of_site, site);
}

static void unlink_site(CoverageFlow *flow, int site)
{
    FOR_ITEMS (group, &flow->all->of_site, site) {
        FlowLink *links = coverage_flow_links(flow, group);
        int last = --flow->link_counts[group], i = last;
        while (links[i].site != site)
            i--;
        links[i] = links[last];
        if (last == 0)
            add_uncovered(flow, group);
    }
    flow->work += 8 * (int64_t)list_size(&flow->all->of_site, site);
}

void coverage_flow_open(CoverageFlow *flow, int site)
{
    PUSH(flow->flips, site);
    set_amount(flow, &flow->spare[site], flow->capacities[site]);
    FOR_ITEMS (group, &flow->all->of_site, site)
        if (flow->link_counts[group] == 0 && flow->missing[group] > 0)
            PUSH(flow->waiting, group);
    link_site(flow, site);
    host_poll();
}

static void send_back(CoverageFlow *flow, int group, int entry, double amount)
{
    take_amount(flow, &flow->flows[entry], amount);
    set_amount(flow, &flow->missing[group], flow->missing[group] + amount);
    PUSH(flow->waiting, group);
}

void coverage_flow_close(CoverageFlow *flow, int site)
{
    const Lists *of_site = &flow->all->of_site;
    PUSH(flow->flips, -1 - site);
    for (int entry = of_site->starts.items[site]; entry < of_site->starts.items[site + 1]; entry++)
        if (flow->flows[entry] > 0)
            send_back(flow, of_site->entries.items[entry], entry, flow->flows[entry]);
    unlink_site(flow, site);
    host_poll();
}

static void tidy_waiting(CoverageFlow *flow)
{
    Ints *waiting = &flow->waiting;
    int kept = 0;
    for (int i = 0; i < waiting->count; i++) {
        int group = waiting->items[i];
        if (flow->missing[group] > 0 && flow->link_counts[group] > 0 && !flow->is_listed[group]) {
            flow->is_listed[group] = true;
            waiting->items[kept++] = group;
        }
    }
    flow->work += 2 * (int64_t)waiting->count;
    waiting->count = kept;
    for (int i = 0; i < kept; i++)
        flow->is_listed[waiting->items[i]] = false;
}

static void reach_sites_of(CoverageFlow *flow, int group, int depth)
{
    const FlowLink *links = coverage_flow_links(flow, group);
    int count = flow->link_counts[group];
    for (int i = 0; i < count; i++) {
        int site = links[i].site;
        if (flow->depths[site] == NONE) {
            flow->depths[site] = depth;
            flow->cursors[site] = flow->all->of_site.starts.items[site];
            PUSH(flow->reached, site);
        }
    }
    flow->work += 4 + count;
}

/* Gives the sites their depths, from the waiting groups of at least this rank. True if it found any room. */
static bool find_room(CoverageFlow *flow, int rank)
{
    const PointGroup *groups = flow->all->groups.items;
    const Lists *of_site = &flow->all->of_site;
    for (int i = 0; i < flow->reached.count; i++)
        flow->depths[flow->reached.items[i]] = NONE;
    flow->reached.count = 0;
    tidy_waiting(flow);
    for (int i = 0; i < flow->waiting.count; i++)
        if (groups[flow->waiting.items[i]].rank >= rank)
            reach_sites_of(flow, flow->waiting.items[i], 0);
    bool has_room = false;
    for (int i = 0; i < flow->reached.count; i++) {
        int site = flow->reached.items[i], depth = flow->depths[site];
        has_room |= flow->spare[site] > 0;
        if (flow->spare[site] > 0 || depth == MOST_DEPTH)
            continue;
        for (int entry = of_site->starts.items[site]; entry < of_site->starts.items[site + 1]; entry++)
            if (flow->flows[entry] > 0) {
                int group = of_site->entries.items[entry];
                has_room |= rank > 0 && groups[group].rank < rank;
                reach_sites_of(flow, group, depth + 1);
            }
        flow->work += list_size(of_site, site);
    }
    host_poll();
    return has_room;
}

static double make_room(CoverageFlow *flow, int site, double wanted, int rank);

/* Sends some of the group to its sites of this depth, and returns how much. */
static double send_on(CoverageFlow *flow, int group, int depth, double wanted, int rank)
{
    const FlowLink *links = coverage_flow_links(flow, group);
    double left = wanted;
    for (int i = 0; i < flow->link_counts[group] && left > 0; i++) {
        if (flow->depths[links[i].site] != depth)
            continue;
        double sent = make_room(flow, links[i].site, left, rank);
        if (sent > 0)
            set_amount(flow, &flow->flows[links[i].entry], flow->flows[links[i].entry] + sent);
        left -= sent;
    }
    flow->work += 8 + flow->link_counts[group];
    return wanted - left;
}

/* Returns how much the site can now take. It moves groups on, or pushes out those below the rank. */
static double make_room(CoverageFlow *flow, int site, double wanted, int rank)
{
    const Lists *of_site = &flow->all->of_site;
    double spare = MIN(flow->spare[site], wanted), left = wanted - spare;
    if (spare > 0 && isfinite(flow->spare[site]))
        take_amount(flow, &flow->spare[site], spare);
    int *entry = &flow->cursors[site], end = of_site->starts.items[site + 1];
    for (double dust = LOAD_TOLERANCE * wanted; left > dust && *entry < end; flow->work++) {
        int group = of_site->entries.items[*entry];
        double offered = MIN(flow->flows[*entry], left), moved = 0;
        if (offered > 0 && flow->all->groups.items[group].rank < rank) {
            moved = offered;
            send_back(flow, group, *entry, moved);
        } else if (offered > 0) {
            moved = send_on(flow, group, flow->depths[site] + 1, offered, rank);
            if (moved > 0)
                take_amount(flow, &flow->flows[*entry], moved);
        }
        left -= moved;
        if (left > dust)
            ++*entry;
    }
    return left > LOAD_TOLERANCE * wanted ? wanted - left : wanted;
}

static void serve_from_rank(CoverageFlow *flow, int rank)
{
    for (bool has_sent = true; has_sent && find_room(flow, rank);) {
        has_sent = false;
        for (int i = 0, count = flow->waiting.count; i < count; i++) {
            int group = flow->waiting.items[i];
            if (flow->all->groups.items[group].rank < rank)
                continue;
            double sent = send_on(flow, group, 0, flow->missing[group], rank);
            if (sent > 0)
                take_amount(flow, &flow->missing[group], sent);
            has_sent |= sent > LOAD_TOLERANCE * flow->all->groups.items[group].load;
            poll_at(i);
        }
    }
}

void coverage_flow_settle(CoverageFlow *flow)
{
    serve_from_rank(flow, 0);
    for (int rank = flow->all->rank_count - 1; rank > 0; rank--)
        serve_from_rank(flow, rank);
    if (flow->all->rank_count > 1)
        find_room(flow, 0);
    tidy_waiting(flow);
}

void coverage_flow_commit(CoverageFlow *flow)
{
    flow->changes.count = flow->flips.count = 0;
    ASSIGN(flow->waited, flow->waiting);
}

void coverage_flow_undo(CoverageFlow *flow)
{
    flow->work += flow->changes.count;
    while (flow->changes.count) {
        FlowChange change = POP(flow->changes);
        *change.amount = change.before;
    }
    while (flow->flips.count) {
        int site = POP(flow->flips);
        if (site < 0)
            link_site(flow, -1 - site);
        else
            unlink_site(flow, site);
    }
    ASSIGN(flow->waiting, flow->waited);
}
