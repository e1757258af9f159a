#include "edges/search/relocation.h"

/* Where the radius spans very many edges, samples of them keep a step short. */
enum { MOST_HOSTS = 150, MOST_GAPS = 400 };

Relocation relocation_new(Coverage *coverage, Random *random)
{
    const Graph *graph = &coverage->streets->graph;
    return (Relocation){coverage, random, .site_of = NEW(int, graph->node_count),
                        .row_of = NEW(int, graph->node_count), .edge_visits = NEW(int, graph->edges.count)};
}

static bool is_listed(const Ints *list, const int *places, int node)
{
    return places[node] < list->count && list->items[places[node]] == node;
}

static bool enlist(Ints *list, int *places, int node)
{
    if (is_listed(list, places, node))
        return false;
    places[node] = list->count;
    PUSH(*list, node);
    return true;
}

/* Keeps the first, and a random sample of the others. */
static void keep_sample(Relocation *relocation, Ints *list, int most)
{
    if (list->count <= most)
        return;
    random_shuffle(relocation->random, list->items + 1, list->count - 1);
    list->count = most;
}

static void add_neighbour(Relocation *relocation, int facility)
{
    for (int i = 0; i < relocation->neighbours.count; i++)
        if (relocation->neighbours.items[i] == facility)
            return;
    if (facility != NONE)
        PUSH(relocation->neighbours, facility);
}

/* Hosts have an end within the radius of the gap's far rim; the target itself is always one. */
static void find_hosts(Relocation *relocation)
{
    Coverage *coverage = relocation->coverage;
    const Graph *graph = &coverage->streets->graph;
    Edge target = graph->edges.items[relocation->target];
    relocation->edge_visits[relocation->target] = ++relocation->visit;
    PUSH(relocation->hosts, relocation->target);
    PUSH(relocation->standing, relocation->target);
    for (int end = 0; end < 2; end++)
        add_neighbour(relocation, coverage->nodes[target.ends[end]].owner);
    for (int end = 0; end < 2; end++) {
        double lacks = MIN(target.length - coverage->nodes[target.ends[1 - end]].best, target.length / 2);
        Ball ball = ball_of_node(coverage->balls, target.ends[end]);
        for (const Keyed *near = ball.items; near < ball.items + ball.count; near++) {
            add_neighbour(relocation, coverage->nodes[near->index].owner);
            FOR_ARCS (arc, graph, near->index) {
                bool is_host = near->key + lacks <= coverage->balls->radius;
                if (!is_host || relocation->edge_visits[arc->edge] == relocation->visit)
                    continue;
                relocation->edge_visits[arc->edge] = relocation->visit;
                PUSH(relocation->hosts, arc->edge);
            }
        }
    }
    keep_sample(relocation, &relocation->hosts, MOST_HOSTS);
}

static void add_standing_at(Relocation *relocation, int node)
{
    FOR_ARCS (arc, &relocation->coverage->streets->graph, node)
        if (relocation->coverage->open_slots[arc->edge] != NONE &&
            relocation->edge_visits[arc->edge] != relocation->visit) {
            relocation->edge_visits[arc->edge] = relocation->visit;
            PUSH(relocation->standing, arc->edge);
        }
}

/* All open edges if they are few; else those around the target, and around two random sites. */
static void find_standing(Relocation *relocation)
{
    const Coverage *coverage = relocation->coverage;
    relocation->edge_visits[relocation->target] = ++relocation->visit;
    if (coverage->open.count <= 16) {
        for (int i = 0; i < coverage->open.count; i++)
            add_standing_at(relocation,
                            coverage->streets->graph.edges.items[coverage->open.items[i]].ends[0]);
        return;
    }
    for (int turn = 0; turn < 4; turn++) {
        int site = turn < 2 ? turn % relocation->sites.count
                            : random_below(relocation->random, relocation->sites.count);
        Ball ball = ball_of_node(coverage->balls, relocation->sites.items[site]);
        for (int i = 0; i < ball.count; i++)
            add_standing_at(relocation, ball.items[i].index);
    }
    keep_sample(relocation, &relocation->standing, MOST_GAPS);
}

void relocation_aim(Relocation *relocation, int open_edge)
{
    const Edge *edges = relocation->coverage->streets->graph.edges.items;
    relocation->target = open_edge;
    relocation->hosts.count = relocation->sites.count = relocation->row_nodes.count =
        relocation->distances.count = 0;
    relocation->standing.count = relocation->neighbours.count = 0;
    find_hosts(relocation);
    for (int i = 0; i < 2 * relocation->hosts.count; i++)
        enlist(&relocation->sites, relocation->site_of, edges[relocation->hosts.items[i / 2]].ends[i % 2]);
    find_standing(relocation);
}

/* The offset of the node's row of distances. Beyond the radius they are all twice the radius. */
static int row_for(Relocation *relocation, int node)
{
    int count = relocation->sites.count;
    if (enlist(&relocation->row_nodes, relocation->row_of, node)) {
        RESERVE(relocation->distances, count);
        double *row = relocation->distances.items + relocation->distances.count;
        relocation->distances.count += count;
        for (int site = 0; site < count; site++)
            row[site] = 2 * relocation->coverage->streets->radius;
        Ball ball = ball_of_node(relocation->coverage->balls, node);
        for (const Keyed *near = ball.items; near < ball.items + ball.count; near++)
            if (is_listed(&relocation->sites, relocation->site_of, near->index))
                row[relocation->site_of[near->index]] = near->key;
        host_poll();
    }
    return relocation->row_of[node] * count;
}

/* Returns the weight that opens when the facility leaves. */
static double list_gaps(Relocation *relocation, int facility)
{
    Coverage *coverage = relocation->coverage;
    Ints *edges = &relocation->edges;
    ASSIGN(*edges, relocation->standing);
    double loss = facility == NONE ? 0 : coverage_loss(coverage, facility, edges);
    keep_sample(relocation, edges, 2 * MOST_GAPS);
    relocation->gaps.count = 0;
    for (int i = 0; i < edges->count; i++) {
        Edge edge = coverage->streets->graph.edges.items[edges->items[i]];
        Gap gap = {.length = edge.length, .weight = coverage->weights[edges->items[i]]};
        for (int end = 0; end < 2; end++) {
            gap.rows[end] = row_for(relocation, edge.ends[end]);
            gap.lacks[end] =
                edge.length -
                MAX(reach_without(coverage, edge.ends[1 - end], facility == NONE ? INT_MAX : facility), 0);
        }
        PUSH(relocation->gaps, gap);
    }
    return loss;
}

static void find_spares(Relocation *relocation)
{
    int sites = relocation->sites.count, gaps = relocation->gaps.count;
    double radius = relocation->coverage->streets->radius;
    relocation->spares.count = 0;
    RESERVE(relocation->spares, sites * gaps);
    for (int index = 0; index < gaps; index++) {
        Gap gap = relocation->gaps.items[index];
        const double *first = relocation->distances.items + gap.rows[0],
                     *second = relocation->distances.items + gap.rows[1];
        double *spares = relocation->spares.items + (size_t)index * sites;
        for (int site = 0; site < sites; site++) {
            double alone = MIN(first[site] + gap.lacks[0], second[site] + gap.lacks[1]),
                   both = (first[site] + second[site] + gap.length) / 2;
            spares[site] = radius - MIN(alone, both);
        }
    }
    relocation->coverage->work += (int64_t)gaps * (sites + 3 * relocation->hosts.count);
}

/* Whether one end of the gap is reached through each end of the host, which then works from anywhere on it.
 */
static bool closes_from_both_sides(const Relocation *relocation, const Gap *gap, const int sites[2],
                                   double length)
{
    const double *first = relocation->distances.items + gap->rows[0],
                 *second = relocation->distances.items + gap->rows[1];
    const Streets *streets = relocation->coverage->streets;
    return MIN(first[sites[0]] + second[sites[1]], first[sites[1]] + second[sites[0]]) + length +
               gap->length <=
           2 * streets->radius + streets->tolerance / 4;
}

typedef struct {
    Move best;
    int ties;
    GraphPoint forbidden;
} Contest;

static void enter_contest(Relocation *relocation, Contest *contest, GraphPoint at, double gain)
{
    if (gain < contest->best.gain ||
        (at.edge == contest->forbidden.edge && at.offset == contest->forbidden.offset))
        return;
    contest->ties = gain > contest->best.gain ? 1 : contest->ties + 1;
    if (random_below(relocation->random, contest->ties) == 0)
        contest->best = (Move){at, gain};
}

/* A gap closes on a stretch from each end of the host. The ends of those stretches are the positions tried.
 */
static void try_host(Relocation *relocation, int index, double base, Contest *contest)
{
    Edge host = relocation->coverage->streets->graph.edges.items[index];
    const int sites[2] = {relocation->site_of[host.ends[0]], relocation->site_of[host.ends[1]]};
    const Gap *gaps = relocation->gaps.items;
    const double *spares = relocation->spares.items;
    double margin = relocation->coverage->streets->tolerance / 4, possible = base, gain = base;
    KeyedVector *events = &relocation->events;
    events->count = 0;
    RESERVE(*events, 2 * relocation->gaps.count + 2);
    bool target_is_closed = false;
    for (int gap = 0; gap < relocation->gaps.count; gap++, spares += relocation->sites.count) {
        double leaves = spares[sites[0]] + margin, returns = host.length - spares[sites[1]] - margin;
        bool always = leaves >= host.length || returns <= 0 || leaves >= returns ||
                      closes_from_both_sides(relocation, &gaps[gap], sites, host.length);
        if (!always && leaves < 0 && returns > host.length) {
            if (gap == 0)
                return;
            continue;
        }
        possible += gaps[gap].weight;
        gain += always || leaves >= 0 ? gaps[gap].weight : 0;
        target_is_closed |= gap == 0 && (always || leaves >= 0);
        if (!always && leaves >= 0)
            events->items[events->count++] = (Keyed){leaves, 2 * gap};
        if (!always && returns <= host.length)
            events->items[events->count++] = (Keyed){returns, 2 * gap + 1};
    }
    if (possible < contest->best.gain)
        return;
    sort_keyed(events->items, events->count);
    relocation->coverage->work += 10 * (int64_t)events->count;
    if (target_is_closed)
        enter_contest(relocation, contest, (GraphPoint){index, 0}, gain);
    for (const Keyed *event = events->items; event < events->items + events->count; event++) {
        bool returns = event->index % 2;
        gain += returns ? gaps[event->index / 2].weight : 0;
        target_is_closed |= event->index == 1;
        if (target_is_closed)
            enter_contest(
                relocation, contest,
                (GraphPoint){index, clamp(event->key + (returns ? margin : -margin), 0, host.length)}, gain);
        gain -= returns ? 0 : gaps[event->index / 2].weight;
        target_is_closed &= event->index != 0;
    }
    if (target_is_closed)
        enter_contest(relocation, contest, (GraphPoint){index, host.length}, gain);
}

Move best_move(Relocation *relocation, int facility, double least)
{
    double loss = list_gaps(relocation, facility);
    Contest contest = {{{NONE}, least},
                       0,
                       facility == NONE ? (GraphPoint){NONE}
                                        : relocation->coverage->facilities.items[facility].at};
    find_spares(relocation);
    for (int i = 0; i < relocation->hosts.count; i++)
        try_host(relocation, relocation->hosts.items[i], -loss, &contest);
    return contest.ties ? contest.best : (Move){{NONE}, -INFINITY};
}
