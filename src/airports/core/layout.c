#include "airports/core/layout.h"

#include "base/union_find.h"

Layout layout_new(const Cities *cities)
{
    Layout layout = {.cost = INFINITY, .best = incumbent_new(MINIMISE, 0, cities->step)};
    RESERVE(layout.railways, 1);
    return layout;
}

/* Adds the airports to `cost`. INFINITY if a city has more than two railways. */
static double with_path_airports(const Cities *cities, const int *degrees, double cost)
{
    for (int city = 0; city < cities->problem.count; city++) {
        if (degrees[city] > 2)
            return INFINITY;
        cost += (2 - degrees[city]) * cities->airport_costs[city];
    }
    return cost;
}

static double tree_airports(const Cities *cities, const int *component_of, int components)
{
    double *cheapest = doubles_filled(components, INFINITY);
    for (int city = 0; city < cities->problem.count; city++)
        cheapest[component_of[city]] = MIN(cheapest[component_of[city]], cities->airport_costs[city]);
    return doubles_sum(cheapest, components);
}

static bool loads_fit(const Cities *cities, const int *component_of, int components)
{
    double *loads = NEW(double, components);
    for (int city = 0; city < cities->problem.count; city++) {
        loads[component_of[city]] += cities->problem.loads[city];
        if (loads[component_of[city]] > cities->capacity)
            return false;
    }
    return true;
}

double railways_cost(const Cities *cities, const Edges *railways)
{
    Scope scope = scope_open();
    int count = cities->problem.count, *sets = ints_identity(count), *degrees = NEW(int, count);
    double cost = count_penalty(cities, count - railways->count);
    for (int i = 0; i < railways->count; i++) {
        const int *ends = railways->items[i].ends;
        join_sets(sets, ends[0], ends[1]);
        degrees[ends[0]]++;
        degrees[ends[1]]++;
        cost += rail_cost(cities, ends[0], ends[1]);
        poll_at(i);
    }
    int components = number_sets(sets, count);
    bool has_cycle = components != count - railways->count;
    if (has_cycle || !loads_fit(cities, sets, components))
        cost = INFINITY;
    else if (cities->problem.shape == SHAPE_FOREST)
        cost += tree_airports(cities, sets, components);
    else
        cost = with_path_airports(cities, degrees, cost);
    scope_close(scope);
    return cost;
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

/* `start` is the component's choice among its earlier cities, or NONE. */
static bool is_better_start(const Cities *cities, const Graph *graph, int city, int start)
{
    if (cities->problem.shape == SHAPE_PATHS)
        return start == NONE && graph_degree(graph, city) < 2;
    return start == NONE || cities->airport_costs[city] < cities->airport_costs[start];
}

Orientation orient_railways(const Cities *cities, const Edges *railways)
{
    int count = cities->problem.count;
    bool is_forest = cities->problem.shape == SHAPE_FOREST;
    Orientation result = {.components = lists_new(), .next = ints_filled(count, NONE)};
    Scope scope = scope_open();
    Graph graph = graph_of_edges(railways, count);
    int components, *component_of = connected_parts(railways->items, railways->count, count, &components);
    int *previous = ints_filled(count, NONE), *starts = ints_filled(components, NONE);
    for (int city = 0; city < count; city++)
        if (is_better_start(cities, &graph, city, starts[component_of[city]]))
            starts[component_of[city]] = city;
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
                if (is_forest)
                    result.next[arc->head] = city;
                else
                    result.next[city] = arc->head;
                PUSH(*order, arc->head);
            }
        }
        lists_close(&result.components);
    }
    scope_close(scope);
    return result;
}
