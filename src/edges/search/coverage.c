/*
 * Invariant: each node knows its two longest reaches, and a demand edge uv is open exactly when
 *
 *     best(u) + best(v) < length(uv) - tolerance / 2.
 *
 * The second reach tells what a node keeps when its owner leaves. A facility's loss is kept until the ranking
 * changes at a node that it owns, or next to one.
 */
#include "edges/search/coverage.h"

/* The work of looking at a node, and at each of its arcs. */
enum { NODE_WORK = 10, ARC_WORK = 4 };

static bool has_gap(const EdgeCoverage *coverage, int node, const Arc *arc, int without)
{
    double covered = reach_without(coverage, node, without) + reach_without(coverage, arc->head, without);
    return arc->length - covered > coverage->streets->tolerance / 2 &&
           coverage->streets->is_demand.items[arc->edge];
}

static void set_open(EdgeCoverage *coverage, int edge, bool is_open)
{
    int slot = coverage->open_slots[edge];
    if (is_open && slot == NONE) {
        coverage->open_slots[edge] = coverage->open.count;
        PUSH(coverage->open, edge);
    } else if (!is_open && slot != NONE) {
        int moved = ints_remove_at(&coverage->open, slot);
        coverage->open_slots[moved] = slot;
        coverage->open_slots[edge] = NONE;
    }
}

static void forget_loss(EdgeCoverage *coverage, int facility)
{
    if (facility != NONE)
        coverage->facilities.items[facility].loss = NAN;
}

static void clear_ranking(NodeCover *cover, double tolerance)
{
    cover->best = -tolerance;
    cover->second = -tolerance;
    cover->owner = NONE;
    cover->runner_up = NONE;
}

static void rank_reaches(EdgeCoverage *coverage, int node)
{
    NodeCover *cover = &coverage->nodes[node];
    forget_loss(coverage, cover->owner);
    clear_ranking(cover, coverage->streets->tolerance);
    for (int i = 0; i < cover->reaches.count; i++) {
        const Keyed *reach = &cover->reaches.items[i];
        if (reach->key > cover->best) {
            cover->second = cover->best;
            cover->runner_up = cover->owner;
            cover->best = reach->key;
            cover->owner = reach->index;
        } else if (reach->key > cover->second) {
            cover->second = reach->key;
            cover->runner_up = reach->index;
        }
    }
    forget_loss(coverage, cover->owner);
    FOR_ARCS (arc, &coverage->streets->graph, node) {
        forget_loss(coverage, coverage->nodes[arc->head].owner);
        set_open(coverage, arc->edge, has_gap(coverage, node, arc, NONE));
    }
    coverage->work += NODE_WORK + ARC_WORK * graph_degree(&coverage->streets->graph, node);
}

int coverage_add(EdgeCoverage *coverage, GraphPoint at)
{
    if (coverage->unused.count == 0) {
        PUSH(coverage->unused, coverage->facilities.count);
        PUSH(coverage->facilities, (Facility){0});
    }
    int index = POP(coverage->unused);
    Facility *facility = &coverage->facilities.items[index];
    *facility = (Facility){
        .at = at, .nodes = facility->nodes, .loss = NAN, .moved_at = NONE, .slot = coverage->active.count};
    PUSH(coverage->active, index);
    Ball ball = ball_of_point(coverage->balls, at);
    for (int i = 0; i < ball.count; i++) {
        NodeCover *cover = &coverage->nodes[ball.items[i].index];
        double reach = MAX(coverage->streets->radius - ball.items[i].key, -coverage->streets->tolerance);
        PUSH(facility->nodes, ball.items[i].index);
        PUSH(cover->reaches, (Keyed){reach, index});
        if (reach > cover->second)
            rank_reaches(coverage, ball.items[i].index);
    }
    return index;
}

void coverage_remove(EdgeCoverage *coverage, int index)
{
    Facility *facility = &coverage->facilities.items[index];
    while (facility->nodes.count) {
        int node = POP(facility->nodes);
        NodeCover *cover = &coverage->nodes[node];
        int slot = 0;
        while (cover->reaches.items[slot].index != index)
            slot++;
        cover->reaches.items[slot] = POP(cover->reaches);
        if (cover->owner == index || cover->runner_up == index)
            rank_reaches(coverage, node);
    }
    int moved = ints_remove_at(&coverage->active, facility->slot);
    coverage->facilities.items[moved].slot = facility->slot;
    facility->slot = NONE;
    PUSH(coverage->unused, index);
}

double coverage_loss(EdgeCoverage *coverage, int index, Ints *edges)
{
    Facility *facility = &coverage->facilities.items[index];
    if (!edges && !isnan(facility->loss))
        return facility->loss;
    facility->loss = 0;
    coverage->visit++;
    for (int i = 0; i < facility->nodes.count; i++) {
        int node = facility->nodes.items[i];
        if (coverage->nodes[node].owner != index)
            continue;
        FOR_ARCS (arc, &coverage->streets->graph, node) {
            if (!has_gap(coverage, node, arc, index) || coverage->open_slots[arc->edge] != NONE ||
                coverage->edge_visits[arc->edge] == coverage->visit)
                continue;
            coverage->edge_visits[arc->edge] = coverage->visit;
            facility->loss += coverage->weights[arc->edge];
            if (edges)
                PUSH(*edges, arc->edge);
        }
    }
    coverage->work += NODE_WORK * (int64_t)facility->nodes.count;
    return facility->loss;
}

EdgeCoverage coverage_new(const Streets *streets, Balls *balls, const GraphPoints *facilities)
{
    INVARIANT(streets_are_split(streets));
    int nodes = streets->graph.node_count, edges = streets->graph.edges.count;
    EdgeCoverage coverage = {.streets = streets,
                             .balls = balls,
                             .nodes = NEW(NodeCover, nodes),
                             .open = ints_with_room(8),
                             .open_slots = ints_filled(edges, NONE),
                             .weights = doubles_filled(edges, 1),
                             .edge_visits = NEW(int, edges)};
    for (int node = 0; node < nodes; node++)
        clear_ranking(&coverage.nodes[node], streets->tolerance);
    for (int edge = 0; edge < edges; edge++)
        set_open(&coverage, edge, streets->is_demand.items[edge]);
    for (int i = 0; i < facilities->count && !out_of_time(); i++)
        coverage_add(&coverage, facilities->items[i]);
    return coverage;
}

static bool is_ranked(const NodeCover *cover)
{
    for (int i = 0; i < cover->reaches.count; i++) {
        Keyed reach = cover->reaches.items[i];
        if (reach.key > (reach.index == cover->owner ? cover->best : cover->second))
            return false;
    }
    return cover->second <= cover->best;
}

bool coverage_is_consistent(const EdgeCoverage *coverage)
{
    const Graph *graph = &coverage->streets->graph;
    for (int node = 0; node < graph->node_count; node++) {
        if (!is_ranked(&coverage->nodes[node]))
            return false;
        FOR_ARCS (arc, graph, node) {
            int slot = coverage->open_slots[arc->edge];
            bool is_open = slot != NONE;
            if (is_open != has_gap(coverage, node, arc, NONE) ||
                (is_open && coverage->open.items[slot] != arc->edge))
                return false;
        }
    }
    return true;
}
