/*
 * A facility that stands t beyond a node s closes the gap on an edge uv if it reaches what the gap lacks
 * through one end, or the whole edge through both. With radius r that is
 *
 *     t <= spare(s) = r - min(d(s, u) + lacks(u), d(s, v) + lacks(v), (d(s, u) + d(s, v) + length(uv)) / 2).
 *
 * So along a host edge, each gap is closed on a stretch from either end. The closed weight changes only at
 * the ends of those stretches, and a sweep over them finds the host's best position.
 */
#include "edges/search/relocation.h"

/* Where the radius spans very many edges, samples of them keep a step short. */
enum { MOST_HOSTS = 150, MOST_GAPS = 400 };

/* Up to so many open edges, listing them all is cheaper than looking around some sites for them. */
enum { FEW_OPEN_EDGES = 16, RANDOM_SITES = 2 };

/* The work of trying a gap on a host, and of sorting and passing an event. */
enum { HOST_GAP_WORK = 3, EVENT_WORK = 10 };

/* The target's number among the gaps. */
enum { TARGET_GAP = 0 };

Relocation relocation_new(EdgeCoverage *coverage, Random *random)
{
    const Graph *graph = &coverage->streets->graph;
    return (Relocation){.coverage = coverage,
                        .random = random,
                        .site_of = NEW(int, graph->node_count),
                        .row_of = NEW(int, graph->node_count),
                        .edge_visits = NEW(int, graph->edges.count)};
}

static bool is_listed(const Ints *list, const int *places, int node)
{
    return places[node] < list->count && list->items[places[node]] == node;
}

static void enlist(Ints *list, int *places, int node)
{
    if (is_listed(list, places, node))
        return;
    places[node] = list->count;
    PUSH(*list, node);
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

/* Clears the marks on all edges but the target. */
static void begin_visit(Relocation *relocation)
{
    relocation->visit++;
    relocation->edge_visits[relocation->target] = relocation->visit;
}

static void add_unmarked(Relocation *relocation, Ints *list, int edge)
{
    if (relocation->edge_visits[edge] == relocation->visit)
        return;
    relocation->edge_visits[edge] = relocation->visit;
    PUSH(*list, edge);
}

/* Hosts have an end within the radius of the gap's far rim; the target itself is always one. */
static void find_hosts(Relocation *relocation)
{
    EdgeCoverage *coverage = relocation->coverage;
    const Graph *graph = &coverage->streets->graph;
    Edge target = graph->edges.items[relocation->target];
    begin_visit(relocation);
    PUSH(relocation->hosts, relocation->target);
    for (int end = 0; end < 2; end++)
        add_neighbour(relocation, coverage->nodes[target.ends[end]].owner);
    for (int end = 0; end < 2; end++) {
        double lacks = MIN(target.length - coverage->nodes[target.ends[1 - end]].best, target.length / 2);
        Ball ball = ball_of_node(coverage->balls, target.ends[end]);
        for (int i = 0; i < ball.count; i++) {
            Keyed near = ball.items[i];
            add_neighbour(relocation, coverage->nodes[near.index].owner);
            if (near.key + lacks > coverage->balls->radius)
                continue;
            FOR_ARCS (arc, graph, near.index)
                add_unmarked(relocation, &relocation->hosts, arc->edge);
        }
    }
    keep_sample(relocation, &relocation->hosts, MOST_HOSTS);
}

static void add_standing_at(Relocation *relocation, int node)
{
    FOR_ARCS (arc, &relocation->coverage->streets->graph, node)
        if (relocation->coverage->open_slots[arc->edge] != NONE)
            add_unmarked(relocation, &relocation->standing, arc->edge);
}

static void add_standing_around(Relocation *relocation, int site)
{
    Ball ball = ball_of_node(relocation->coverage->balls, relocation->sites.items[site]);
    for (int i = 0; i < ball.count; i++)
        add_standing_at(relocation, ball.items[i].index);
}

/* All open edges if they are few; else those around the target, and around some random sites. */
static void find_standing(Relocation *relocation)
{
    const EdgeCoverage *coverage = relocation->coverage;
    const Edge *edges = coverage->streets->graph.edges.items;
    begin_visit(relocation);
    PUSH(relocation->standing, relocation->target);
    if (coverage->open.count <= FEW_OPEN_EDGES) {
        for (int i = 0; i < coverage->open.count; i++)
            add_standing_at(relocation, edges[coverage->open.items[i]].ends[0]);
        return;
    }
    /* The target is the first host, so its ends are the first sites. */
    for (int end = 0; end < 2; end++)
        add_standing_around(relocation, end % relocation->sites.count);
    for (int i = 0; i < RANDOM_SITES; i++)
        add_standing_around(relocation, random_below(relocation->random, relocation->sites.count));
    keep_sample(relocation, &relocation->standing, MOST_GAPS);
}

void relocation_aim(Relocation *relocation, int open_edge)
{
    const Edge *edges = relocation->coverage->streets->graph.edges.items;
    relocation->target = open_edge;
    relocation->hosts.count = 0;
    relocation->sites.count = 0;
    relocation->row_nodes.count = 0;
    relocation->distances.count = 0;
    relocation->standing.count = 0;
    relocation->neighbours.count = 0;
    find_hosts(relocation);
    for (int i = 0; i < relocation->hosts.count; i++)
        for (int end = 0; end < 2; end++)
            enlist(&relocation->sites, relocation->site_of, edges[relocation->hosts.items[i]].ends[end]);
    find_standing(relocation);
}

/* The offset of the node's row of distances. Beyond the radius they are all twice the radius. */
static int row_for(Relocation *relocation, int node)
{
    int count = relocation->sites.count;
    if (!is_listed(&relocation->row_nodes, relocation->row_of, node)) {
        enlist(&relocation->row_nodes, relocation->row_of, node);
        RESERVE(relocation->distances, count);
        double *row = relocation->distances.items + relocation->distances.count;
        relocation->distances.count += count;
        for (int site = 0; site < count; site++)
            row[site] = 2 * relocation->coverage->streets->radius;
        Ball ball = ball_of_node(relocation->coverage->balls, node);
        for (int i = 0; i < ball.count; i++)
            if (is_listed(&relocation->sites, relocation->site_of, ball.items[i].index))
                row[relocation->site_of[ball.items[i].index]] = ball.items[i].key;
        host_poll();
    }
    return relocation->row_of[node] * count;
}

/* Returns the weight that opens when the facility leaves. */
static double list_gaps(Relocation *relocation, int facility)
{
    EdgeCoverage *coverage = relocation->coverage;
    Ints *edges = &relocation->edges;
    ASSIGN(*edges, relocation->standing);
    double loss = 0;
    if (facility != NONE)
        loss = coverage_loss(coverage, facility, edges);
    keep_sample(relocation, edges, 2 * MOST_GAPS);
    relocation->gaps.count = 0;
    for (int i = 0; i < edges->count; i++) {
        Edge edge = coverage->streets->graph.edges.items[edges->items[i]];
        Gap gap = {.length = edge.length, .weight = coverage->weights[edges->items[i]]};
        for (int end = 0; end < 2; end++) {
            gap.rows[end] = row_for(relocation, edge.ends[end]);
            gap.lacks[end] = edge.length - MAX(reach_without(coverage, edge.ends[1 - end], facility), 0);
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
        const double *first = relocation->distances.items + gap.rows[0];
        const double *second = relocation->distances.items + gap.rows[1];
        double *spares = relocation->spares.items + (size_t)index * sites;
        for (int site = 0; site < sites; site++) {
            double alone = MIN(first[site] + gap.lacks[0], second[site] + gap.lacks[1]);
            double both = (first[site] + second[site] + gap.length) / 2;
            spares[site] = radius - MIN(alone, both);
        }
    }
    relocation->coverage->work += (int64_t)gaps * (sites + HOST_GAP_WORK * relocation->hosts.count);
}

/* Whether each end of the host leads to one end of the gap, so that it closes from anywhere on the host. */
static bool closes_from_both_sides(const Relocation *relocation, const Gap *gap, const int sites[2],
                                   double length)
{
    const double *first = relocation->distances.items + gap->rows[0];
    const double *second = relocation->distances.items + gap->rows[1];
    const Streets *streets = relocation->coverage->streets;
    double between = MIN(first[sites[0]] + second[sites[1]], first[sites[1]] + second[sites[0]]);
    return between + length + gap->length <= 2 * streets->radius + streets->tolerance / 4;
}

/* The best move so far, drawn evenly from those that tie. */
typedef struct {
    FacilityMove best;
    int ties;
    GraphPoint forbidden; /* where the facility stands */
} Contest;

static void enter_contest(Relocation *relocation, Contest *contest, GraphPoint at, double gain)
{
    if (gain < contest->best.gain ||
        (at.edge == contest->forbidden.edge && at.offset == contest->forbidden.offset))
        return;
    if (gain > contest->best.gain)
        contest->ties = 0;
    contest->ties++;
    if (random_below(relocation->random, contest->ties) == 0)
        contest->best = (FacilityMove){.at = at, .gain = gain};
}

/* An event's index is EVENT_KINDS times its gap, plus its kind. */
enum { GAP_OPENS, GAP_CLOSES, EVENT_KINDS };

/* A facility on its way along a host. */
typedef struct {
    double gain;        /* where it is */
    bool closes_target; /* likewise */
    double most_gain; /* if it closed at once all that it can close somewhere; -INFINITY if not the target */
} HostWalk;

/* Lists the host's events, and gives the walk at offset 0. */
static HostWalk start_walk(Relocation *relocation, Edge host, double loss)
{
    const int sites[2] = {relocation->site_of[host.ends[0]], relocation->site_of[host.ends[1]]};
    const Gap *gaps = relocation->gaps.items;
    size_t site_count = (size_t)relocation->sites.count;
    double margin = relocation->coverage->streets->tolerance / 4;
    HostWalk walk = {.gain = -loss, .most_gain = -loss};
    KeyedVector *events = &relocation->events;
    events->count = 0;
    RESERVE(*events, EVENT_KINDS * relocation->gaps.count);
    for (int gap = 0; gap < relocation->gaps.count; gap++) {
        const double *spares = &relocation->spares.items[gap * site_count];
        double opens = spares[sites[0]] + margin, closes = host.length - spares[sites[1]] - margin;
        bool always = opens >= host.length || closes <= 0 || opens >= closes ||
                      closes_from_both_sides(relocation, &gaps[gap], sites, host.length);
        bool at_start = always || opens >= 0, at_end = always || closes <= host.length;
        if (!at_start && !at_end) {
            if (gap == TARGET_GAP)
                return (HostWalk){.most_gain = -INFINITY};
            continue;
        }
        walk.most_gain += gaps[gap].weight;
        if (at_start)
            walk.gain += gaps[gap].weight;
        if (gap == TARGET_GAP)
            walk.closes_target = at_start;
        if (at_start && !always)
            events->items[events->count++] = (Keyed){opens, EVENT_KINDS * gap + GAP_OPENS};
        if (at_end && !always)
            events->items[events->count++] = (Keyed){closes, EVENT_KINDS * gap + GAP_CLOSES};
    }
    return walk;
}

/* Tries the host's ends, and each event from the side on which its gap is closed. */
static void try_host(Relocation *relocation, int index, double loss, Contest *contest)
{
    Edge host = relocation->coverage->streets->graph.edges.items[index];
    HostWalk walk = start_walk(relocation, host, loss);
    if (isinf(walk.most_gain) || walk.most_gain < contest->best.gain)
        return;
    double margin = relocation->coverage->streets->tolerance / 4;
    KeyedVector *events = &relocation->events;
    sort_keyed(events->items, events->count);
    relocation->coverage->work += EVENT_WORK * (int64_t)events->count;
    if (walk.closes_target)
        enter_contest(relocation, contest, (GraphPoint){index, 0}, walk.gain);
    for (int i = 0; i < events->count; i++) {
        Keyed event = events->items[i];
        int gap = event.index / EVENT_KINDS;
        bool closes = event.index % EVENT_KINDS == GAP_CLOSES;
        double weight = relocation->gaps.items[gap].weight;
        if (closes)
            walk.gain += weight;
        if (walk.closes_target || gap == TARGET_GAP) {
            double offset = closes ? event.key + margin : event.key - margin;
            enter_contest(relocation, contest, (GraphPoint){index, clamp(offset, 0, host.length)}, walk.gain);
        }
        if (!closes)
            walk.gain -= weight;
        if (gap == TARGET_GAP)
            walk.closes_target = closes;
    }
    if (walk.closes_target)
        enter_contest(relocation, contest, (GraphPoint){index, host.length}, walk.gain);
}

FacilityMove best_move(Relocation *relocation, int facility, double least)
{
    double loss = list_gaps(relocation, facility);
    INVARIANT(relocation->edges.items[TARGET_GAP] == relocation->target);
    Contest contest = {.best = {.at = {.edge = NONE}, .gain = least}, .forbidden = {.edge = NONE}};
    if (facility != NONE)
        contest.forbidden = relocation->coverage->facilities.items[facility].at;
    find_spares(relocation);
    for (int i = 0; i < relocation->hosts.count; i++)
        try_host(relocation, relocation->hosts.items[i], loss, &contest);
    return contest.ties > 0 ? contest.best : NO_MOVE;
}
