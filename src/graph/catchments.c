/*
 * The roads are cut at the sites, and one search from all of them gives each node its distance. A point
 * inside a piece is reached through one of the piece's ends, so its distance is the lesser of two that change
 * evenly, and the piece parts where they meet.
 *
 * Invariant: a node's owner is the first site that has a shortest path to it.
 */
#include "graph/catchments.h"

#include "graph/paths.h"

typedef struct {
    const CatchmentProblem *problem;
    CutRoads cut;
    double *distances; /* per node */
    int *owners;       /* per node, or NONE */
    ServedStretches stretches;
} Division;

static bool ties_with_least(double distance, double least)
{
    return isfinite(least) && distance <= least * (1 + SUM_ERROR);
}

/* Gives the site all free nodes that its shortest paths lead to. */
static void claim_nodes(Division *division, const Graph *graph, int site, Ints *waiting)
{
    const double *distances = division->distances;
    int start = division->cut.subdivision.nodes[site];
    if (division->owners[start] != NONE ||
        !ties_with_least(division->problem->sites[site].cost, distances[start]))
        return;
    division->owners[start] = site;
    PUSH(*waiting, start);
    for (int claimed = 0; waiting->count > 0; claimed++) {
        int node = POP(*waiting);
        poll_at(claimed);
        FOR_ARCS (arc, graph, node) {
            if (division->owners[arc->head] == NONE &&
                ties_with_least(distances[node] + arc->length, distances[arc->head])) {
                division->owners[arc->head] = site;
                PUSH(*waiting, arc->head);
            }
        }
    }
}

static void divide_nodes(Division *division)
{
    const CatchmentProblem *problem = division->problem;
    const double *const costs[2] = {division->cut.costs[0], division->cut.costs[1]};
    Graph graph = graph_directed(&division->cut.subdivision.graph, costs, problem->is_to_site);
    Paths paths = paths_new(&graph);
    double limit = limit_with_tolerance(problem->radius);
    Ints sites = {0}, waiting = {0};
    for (int site = 0; site < problem->site_count; site++) {
        if (!problem->sites[site].is_too_far && problem->sites[site].cost <= limit) {
            PUSH(sites, site);
            paths_from_node(&paths, division->cut.subdivision.nodes[site], problem->sites[site].cost);
        }
    }
    paths_finish(&paths, limit);
    division->distances = paths.distances;
    division->owners = ints_filled(graph.node_count, NONE);
    for (int i = 0; i < sites.count; i++) {
        claim_nodes(division, &graph, sites.items[i], &waiting);
        poll_at(i);
    }
}

/* How a piece is reached through one of its ends. */
typedef struct {
    int site;        /* NONE if it is not */
    double distance; /* at that end */
    double cost;     /* of the whole piece */
} Approach;

static Approach approach_through(const Division *division, int piece, int end)
{
    int node = division->cut.subdivision.graph.edges.items[piece].ends[end];
    double cost = division->cut.costs[division->problem->is_to_site ? 1 - end : end][piece];
    INVARIANT((division->owners[node] == NONE) == (bool)isinf(division->distances[node]));
    return (Approach){.site = isinf(cost) ? NONE : division->owners[node],
                      .distance = division->distances[node],
                      .cost = cost};
}

/* Moves a share that rounding may have taken off an end of the piece back there, which avoids slivers. */
static double snapped(double share, double doubt)
{
    if (share <= MIN(doubt, 0.5))
        return 0;
    return share >= 1 - doubt ? 1 : share;
}

/* The share of the piece that is nearer through its first end. */
static double meeting_share(Approach first, Approach second, double doubt)
{
    if (first.site == NONE || second.site == NONE)
        return second.site == NONE;
    double cost = first.cost + second.cost;
    if (cost == 0)
        return first.site <= second.site;
    return snapped((second.distance - first.distance + second.cost) / cost,
                   doubt + SUM_ERROR * (first.distance + second.distance) / cost);
}

/* The share of the piece, from the approach's end, that is within the radius. */
static double reached_share(Approach approach, double radius, double doubt)
{
    if (approach.site == NONE)
        return 0;
    if (approach.distance + approach.cost <= limit_with_tolerance(radius))
        return 1;
    return snapped((radius - approach.distance) / approach.cost, doubt + SUM_ERROR * radius / approach.cost);
}

/* Where the piece starts on its edge of the network; for the piece after an edge's last, 1. */
static double start_on_edge(const Division *division, int piece, int edge)
{
    const Subdivision *cut = &division->cut.subdivision;
    if (piece == cut->graph.edges.count || cut->starts[piece].edge != edge)
        return 1;
    double offset = cut->starts[piece].offset;
    return offset > 0 ? offset / division->problem->roads->network->graph.edges.items[edge].length : 0;
}

/* `from` and `to` are shares of the piece. */
static void add_stretch(Division *division, int piece, Approach approach, int end, double from, double to)
{
    ServedStretch stretch = {.site = approach.site, .edge = division->cut.subdivision.starts[piece].edge};
    double first = start_on_edge(division, piece, stretch.edge);
    double last = start_on_edge(division, piece + 1, stretch.edge);
    for (int side = 0; side < 2; side++) {
        double share = side ? to : from;
        stretch.shares[side] = share == 1 ? last : MIN(first + share * (last - first), last);
        stretch.distances[side] =
            MIN(approach.distance + approach.cost * (end ? 1 - share : share), division->problem->radius);
    }
    if (stretch.shares[0] < stretch.shares[1])
        PUSH(division->stretches, stretch);
}

static void divide_piece(Division *division, int piece)
{
    double length = division->cut.subdivision.graph.edges.items[piece].length;
    double doubt = length > 0 ? division->problem->roads->network->length_error / length : 0;
    double radius = division->problem->radius;
    Approach first = approach_through(division, piece, 0), second = approach_through(division, piece, 1);
    double meeting = meeting_share(first, second, doubt);
    if (first.site != NONE)
        add_stretch(division, piece, first, 0, 0, MIN(meeting, reached_share(first, radius, doubt)));
    if (second.site != NONE)
        add_stretch(division, piece, second, 1, MAX(meeting, 1 - reached_share(second, radius, doubt)), 1);
}

ServedStretches served_stretches(const CatchmentProblem *problem)
{
    Scope scope = scope_open();
    Division division = {.problem = problem,
                         .cut = road_map_cut(problem->roads, problem->sites, problem->site_count)};
    divide_nodes(&division);
    for (int piece = 0; piece < division.cut.subdivision.graph.edges.count; piece++) {
        divide_piece(&division, piece);
        poll_at(piece);
    }
    scope_keep(scope, division.stretches.items);
    scope_close(scope);
    return division.stretches;
}
