/*
 * A site gains the uncovered groups that it has, and with the room that is left it relieves bottlenecks. A
 * bottleneck is a connected set of full sites with groups waiting for them. Whatever a new site takes from
 * any of those sites lets as much in, up to all that waits there.
 */
#include "sites/planner/search/coverage/gains.h"

#include "base/union_find.h"

/* A bottleneck's groups are sampled, so that each full site has about so many looked at. */
enum { SAMPLES_PER_SITE = 24, LEAST_SAMPLES = 128 };

CoverageGains coverage_gains_new(int site_count)
{
    CoverageGains gains = {.worths = NEW(double, site_count),
                           .relieved_load = NEW(double, site_count),
                           .relieved_worth = NEW(double, site_count),
                           .in_reach = NEW(double, site_count),
                           .parents = NEW(int, site_count),
                           .touched = ints_with_room(site_count)};
    RESERVE(gains.by_bottleneck, 8);
    return gains;
}

static void join_sites_of(CoverageGains *gains, CoverageFlow *flow, int group)
{
    const FlowLink *links = coverage_flow_links(flow, group);
    int *parents = gains->parents;
    for (int i = 1; i < flow->link_counts[group]; i++)
        if (flow->depths[links[i].site] != NONE && flow->depths[links[0].site] != NONE &&
            parents[links[i].site] != parents[links[0].site])
            join_sets(parents, links[0].site, links[i].site);
    flow->work += 4 + flow->link_counts[group];
}

/* Lists the reached sites, and as -1 - group the waiting groups, by their bottleneck. */
static void find_bottlenecks(CoverageGains *gains, CoverageFlow *flow)
{
    const Lists *of_site = &flow->all->of_site;
    const Ints *reached = &flow->reached, *waiting = &flow->waiting;
    for (int i = 0; i < reached->count; i++)
        gains->parents[reached->items[i]] = reached->items[i];
    for (int i = 0; i < waiting->count; i++)
        join_sites_of(gains, flow, waiting->items[i]);
    for (int i = 0; i < reached->count; i++) {
        int site = reached->items[i];
        for (int entry = of_site->starts.items[site]; entry < of_site->starts.items[site + 1]; entry++)
            if (flow->flows[entry] > 0)
                join_sites_of(gains, flow, of_site->entries.items[entry]);
        flow->work += list_size(of_site, site);
    }
    KeyedVector *order = &gains->by_bottleneck;
    order->count = 0;
    for (int i = 0; i < reached->count; i++)
        PUSH(*order, (Keyed){find_root(gains->parents, reached->items[i]), reached->items[i]});
    for (int i = 0; i < waiting->count; i++) {
        int site = coverage_flow_links(flow, waiting->items[i])->site;
        PUSH(*order, (Keyed){find_root(gains->parents, site), -1 - waiting->items[i]});
    }
    sort_keyed(order->items, order->count);
    flow->work += 8 * (int64_t)order->count;
}

/* Takes a sample at every `stride` of load. */
typedef struct {
    double stride, until_next;
} Sampler;

static void sample(CoverageGains *gains, CoverageFlow *flow, Sampler *sampler, int group, double load)
{
    sampler->until_next -= load;
    if (sampler->until_next >= 0)
        return;
    double amount = ceil(-sampler->until_next / sampler->stride) * sampler->stride;
    sampler->until_next += amount;
    FOR_ITEMS (site, &flow->all->sites, group) {
        if (gains->in_reach[site] == 0)
            PUSH(gains->touched, site);
        gains->in_reach[site] += amount;
    }
    flow->work += list_size(&flow->all->sites, group);
}

static void relieve(CoverageGains *gains, CoverageFlow *flow, const Keyed *members, int count, Random *random)
{
    const Lists *of_site = &flow->all->of_site;
    double missing = 0, worth = 0, held = 0;
    int samples = LEAST_SAMPLES;
    for (int i = 0; i < count; i++) {
        int index = members[i].index;
        if (index >= 0) {
            held += isfinite(flow->capacities[index]) ? flow->capacities[index] : 0;
            samples += SAMPLES_PER_SITE;
        } else {
            const PointGroup *group = &flow->all->groups.items[-1 - index];
            missing += flow->missing[-1 - index];
            worth += flow->missing[-1 - index] / group->load * group->worth;
        }
    }
    if (missing == 0)
        return;
    Sampler sampler = {.stride = (held + missing) / samples};
    sampler.until_next = sampler.stride * random_share(random);
    for (int i = 0; i < count; i++) {
        int index = members[i].index;
        if (index < 0) {
            sample(gains, flow, &sampler, -1 - index, flow->missing[-1 - index]);
            continue;
        }
        for (int entry = of_site->starts.items[index]; entry < of_site->starts.items[index + 1]; entry++)
            sample(gains, flow, &sampler, of_site->entries.items[entry], flow->flows[entry]);
        flow->work += list_size(of_site, index);
    }
    while (gains->touched.count) {
        int site = POP(gains->touched);
        double load = MIN(gains->in_reach[site], missing);
        gains->relieved_load[site] += load;
        gains->relieved_worth[site] += load * worth / missing;
        gains->in_reach[site] = 0;
    }
    host_poll();
}

void estimate_coverage_gains(CoverageGains *gains, CoverageFlow *flow, double crowding, Random *random)
{
    find_bottlenecks(gains, flow);
    const KeyedVector *order = &gains->by_bottleneck;
    for (int first = 0, end = 0; first < order->count; first = end) {
        while (end < order->count && order->items[end].key == order->items[first].key)
            end++;
        relieve(gains, flow, order->items + first, end - first, random);
    }
    int count = flow->all->of_site.count;
    for (int site = 0; site < count; site++) {
        double room = flow->capacities[site] - flow->uncovered_load[site],
               worth = flow->uncovered_worth[site];
        if (room < 0)
            worth *= flow->capacities[site] / flow->uncovered_load[site];
        else if (gains->relieved_load[site] > 0)
            worth += crowding * gains->relieved_worth[site] * MIN(room / gains->relieved_load[site], 1);
        gains->worths[site] = worth;
        gains->relieved_load[site] = gains->relieved_worth[site] = 0;
    }
    flow->work += 3 * (int64_t)count;
}
