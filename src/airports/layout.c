#include "airports/layout.h"

#include "base/union_find.h"

Layout layout_new(const Cities *cities)
{
    Layout layout = {.cost = INFINITY, .best = incumbent_new(MINIMISE, 0, cities->step)};
    RESERVE(layout.railways, 1);
    return layout;
}

double railways_cost(const Cities *cities, const Edges *railways)
{
    Scope scope = scope_open();
    int count = cities->problem.count, *parents = ints_identity(count), *degrees = NEW(int, count);
    bool is_forest = cities->problem.shape == SHAPE_FOREST, is_valid = true;
    double cost = count_penalty(cities, count - railways->count);
    for (const Edge *railway = railways->items; railway < railways->items + railways->count; railway++) {
        is_valid &= join_sets(parents, railway->ends[0], railway->ends[1]);
        degrees[railway->ends[0]]++;
        degrees[railway->ends[1]]++;
        cost += rail_cost(cities, railway->ends[0], railway->ends[1]);
        poll_at(railway - railways->items);
    }
    int components = number_sets(parents, count);
    double *loads = NEW(double, components), *cheapest = doubles_filled(components, INFINITY);
    for (int city = 0; city < count; city++) {
        is_valid &= (loads[parents[city]] += cities->problem.loads[city]) <= cities->capacity &&
                    (is_forest || degrees[city] <= 2);
        cheapest[parents[city]] = MIN(cheapest[parents[city]], cities->airport_costs[city]);
        cost += is_forest ? 0 : (2 - degrees[city]) * cities->airport_costs[city];
    }
    cost += is_forest ? doubles_sum(cheapest, components) : 0;
    scope_close(scope);
    return is_valid ? cost : INFINITY;
}

void layout_offer(const Cities *cities, Layout *layout, const Edges *railways)
{
    double cost = railways_cost(cities, railways);
    if (cost >= layout->cost)
        return;
    layout->cost = cost;
    ASSIGN(layout->railways, *railways);
    if (cost < cities->penalty)
        incumbent_offer(&layout->best, cost);
}

void layout_raise_bound(const Cities *cities, Layout *layout, double bound)
{
    /* Halfway between the dearest solution and the penalty, so that rounding cannot decide. */
    bool needs_penalty = bound > cities->penalty - cities->dearest / 2;
    incumbent_bound(&layout->best, needs_penalty ? INFINITY : bound);
}

bool layout_suffices(const Layout *layout)
{
    if (!layout_is_feasible(layout))
        return incumbent_is_proven(&layout->best);
    run_report(incumbent_outcome(&layout->best));
    return outcome_suffices(incumbent_outcome(&layout->best));
}

Orientation orient_railways(const Cities *cities, const Edges *railways)
{
    int count = cities->problem.count;
    bool is_forest = cities->problem.shape == SHAPE_FOREST;
    Orientation result = {lists_new(), ints_filled(count, NONE)};
    Scope scope = scope_open();
    Graph graph = graph_of_edges(railways, count);
    int components, *component_of = connected_parts(railways->items, railways->count, count, &components);
    int *previous = ints_filled(count, NONE), *starts = ints_filled(components, NONE);
    for (int city = 0; city < count; city++) {
        int *start = &starts[component_of[city]];
        if (is_forest ? *start == NONE || cities->airport_costs[city] < cities->airport_costs[*start]
                      : *start == NONE && graph_degree(&graph, city) < 2)
            *start = city;
    }
    Ints *order = &result.components.entries;
    for (int component = 0; component < components; component++) {
        PUSH(*order, starts[component]);
        for (int at = order->count - 1; at < order->count; at++) {
            int city = order->items[at];
            poll_at(at);
            FOR_ARCS (arc, &graph, city) {
                if (arc->head == previous[city])
                    continue;
                previous[arc->head] = city;
                result.next[is_forest ? arc->head : city] = is_forest ? city : arc->head;
                PUSH(*order, arc->head);
            }
        }
        lists_close(&result.components);
    }
    scope_close(scope);
    return result;
}
