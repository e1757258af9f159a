#include "edges/search/coverage.h"

static bool has_gap(const Coverage *coverage, int node, const Arc *arc, int without)
{
    double covered = reach_without(coverage, node, without) + reach_without(coverage, arc->head, without);
    return arc->length - covered > coverage->streets->tolerance / 2 &&
           coverage->streets->is_demand.items[arc->edge];
}

static void set_open(Coverage *coverage, int edge, bool is_open)
{
    int slot = coverage->open_slots[edge];
    if (is_open && slot == NONE) {
        coverage->open_slots[edge] = coverage->open.count;
        PUSH(coverage->open, edge);
    } else if (!is_open && slot != NONE) {
        coverage->open_slots[ints_remove_at(&coverage->open, slot)] = slot;
        coverage->open_slots[edge] = NONE;
    }
}

static void forget_loss(Coverage *coverage, int facility)
{
    if (facility != NONE)
        coverage->facilities.items[facility].loss = NAN;
}

static void rank_reaches(Coverage *coverage, int node)
{
    NodeCover *cover = &coverage->nodes[node];
    forget_loss(coverage, cover->owner);
    cover->best = cover->second = -coverage->streets->tolerance;
    cover->owner = cover->runner_up = NONE;
    for (const Keyed *reach = cover->reaches.items; reach < cover->reaches.items + cover->reaches.count;
         reach++) {
        if (reach->key > cover->best) {
            *cover = (NodeCover){reach->key, cover->best, reach->index, cover->owner, cover->reaches};
        } else if (reach->key > cover->second) {
            cover->second = reach->key;
            cover->runner_up = reach->index;
        }
    }
    forget_loss(coverage, cover->owner);
    FOR_ARCS (arc, &coverage->streets->graph, node) {
        forget_loss(coverage, coverage->nodes[arc->head].owner);
        set_open(coverage, arc->edge, has_gap(coverage, node, arc, INT_MAX));
    }
    coverage->work += 10 + 4 * graph_degree(&coverage->streets->graph, node);
}

int coverage_add(Coverage *coverage, GraphPoint at)
{
    if (coverage->unused.count == 0) {
        PUSH(coverage->unused, coverage->facilities.count);
        PUSH(coverage->facilities, (Facility){0});
    }
    int index = POP(coverage->unused);
    Facility *facility = &coverage->facilities.items[index];
    *facility = (Facility){at, facility->nodes, NAN, -1, coverage->active.count};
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

void coverage_remove(Coverage *coverage, int index)
{
    Facility *facility = &coverage->facilities.items[index];
    while (facility->nodes.count) {
        int node = POP(facility->nodes);
        NodeCover *cover = &coverage->nodes[node];
        Keyed *reach = cover->reaches.items;
        while (reach->index != index)
            reach++;
        *reach = POP(cover->reaches);
        if (cover->owner == index || cover->runner_up == index)
            rank_reaches(coverage, node);
    }
    coverage->facilities.items[ints_remove_at(&coverage->active, facility->slot)].slot = facility->slot;
    facility->slot = NONE;
    PUSH(coverage->unused, index);
}

double coverage_loss(Coverage *coverage, int index, Ints *edges)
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
    coverage->work += 10 * (int64_t)facility->nodes.count;
    return facility->loss;
}

Coverage coverage_new(const Streets *streets, Balls *balls, const GraphPoints *facilities)
{
    int nodes = streets->graph.node_count, edges = streets->graph.edges.count;
    Coverage coverage = {streets,
                         balls,
                         NEW(NodeCover, nodes),
                         .open = ints_with_room(8),
                         .open_slots = ints_filled(edges, NONE),
                         .weights = doubles_filled(edges, 1),
                         .edge_visits = NEW(int, edges)};
    for (int node = 0; node < nodes; node++)
        coverage.nodes[node] = (NodeCover){-streets->tolerance, -streets->tolerance, NONE, NONE};
    for (int edge = 0; edge < edges; edge++)
        set_open(&coverage, edge, streets->is_demand.items[edge]);
    for (int i = 0; i < facilities->count && !out_of_time(); i++)
        coverage_add(&coverage, facilities->items[i]);
    return coverage;
}
