/*
 * Savings: joining two trees by a railway saves the dearer of their airports, less the railway.
 *
 * Cutting: with L(i) the length along the order up to position i, and a(i) the airport there, the first
 * j + 1 cities cost
 *
 *     C(j + 1) = L(j) + a(j) + the least C(i) + a(i) - L(i) over the i from which the cities up to j fit.
 *
 * Those i are a window that only moves forward, so a queue of rising values gives each least one at once.
 */
#include "airports/start/construction.h"

#include "base/heap.h"
#include "base/union_find.h"

/* Narrows the price of a path to about 1e-12 of its range. */
enum { PRICE_HALVINGS = 40 };

void build_by_savings(const Cities *cities, Layout *layout)
{
    Scope scope = scope_open();
    int count = cities->problem.count, *parents = ints_identity(count), wanted = cities->problem.components;
    double *loads = COPY(cities->problem.loads, count), *airports = COPY(cities->airport_costs, count);
    Edges railways = {0};
    Heap heap = heap_new();
    for (int i = 0; i < cities->candidates.count; i++) {
        Edge railway = cities->candidates.items[i];
        heap_push(&heap, railway.length - MAX(airports[railway.ends[0]], airports[railway.ends[1]]), i);
        poll_at(i);
    }
    /* A tree's airport only gets cheaper, so a saving only shrinks. */
    while (heap.count) {
        bool wants_join = wanted ? count - railways.count > wanted : heap.items[0].key < 0;
        if (!wants_join)
            break;
        Keyed best = heap_pop(&heap);
        Edge railway = cities->candidates.items[best.index];
        int a = find_root(parents, railway.ends[0]), b = find_root(parents, railway.ends[1]);
        double change = railway.length - MAX(airports[a], airports[b]);
        host_poll();
        if (a == b || loads[a] + loads[b] > cities->capacity)
            continue;
        INVARIANT(change >= best.key);
        if (change > best.key) {
            heap_push(&heap, change, best.index);
            continue;
        }
        join_sets(parents, a, b);
        loads[MIN(a, b)] = loads[a] + loads[b];
        airports[MIN(a, b)] = MIN(airports[a], airports[b]);
        PUSH(railways, railway);
    }
    layout_offer(cities, layout, &railways);
    scope_close(scope);
}

/* Per position, where the path that ends just before it starts, if each path costs `price` more. */
static int *cheapest_cuts(const Cities *cities, const int *order, const double *lengths, double price,
                          int *paths)
{
    int count = cities->problem.count, *starts = NEW(int, count + 1), *window = NEW(int, count + 1);
    double *opened = NEW(double, count), cost = 0, load = 0;
    int first = 0, front = 0, back = -1;
    for (int last = 0; last < count; last++) {
        opened[last] = cost + cities->airport_costs[order[last]] - lengths[last];
        while (back >= front && opened[window[back]] > opened[last])
            back--;
        window[++back] = last;
        load += cities->problem.loads[order[last]];
        for (; load > running_capacity(cities) && first < last; first++)
            load -= cities->problem.loads[order[first]];
        while (window[front] < first)
            front++;
        INVARIANT(front <= back);
        starts[last + 1] = window[front];
        cost = opened[window[front]] + lengths[last] + cities->airport_costs[order[last]] + price;
        poll_at(last);
    }
    *paths = 0;
    for (int end = count; end > 0; end = starts[end])
        ++*paths;
    memory_free(window);
    memory_free(opened);
    return starts;
}

/* A price per path steers their number to at most the wanted one. */
static const int *few_enough_cuts(const Cities *cities, const int *order, const double *lengths)
{
    int wanted = cities->problem.components, paths;
    int *starts = cheapest_cuts(cities, order, lengths, 0, &paths);
    if (!wanted || paths <= wanted)
        return starts;
    memory_free(starts);
    double low = 0, high = prohibitive_cost(cities);
    for (int step = 0; step < PRICE_HALVINGS; step++) {
        double price = (low + high) / 2;
        memory_free(cheapest_cuts(cities, order, lengths, price, &paths));
        if (paths > wanted)
            low = price;
        else
            high = price;
    }
    return cheapest_cuts(cities, order, lengths, high, &paths);
}

void build_by_cutting(const Cities *cities, const int *order, Layout *layout)
{
    Scope scope = scope_open();
    int count = cities->problem.count, wanted = cities->problem.components;
    double *lengths = NEW(double, count);
    for (int i = 1; i < count; i++)
        lengths[i] = lengths[i - 1] + rail_cost(cities, order[i - 1], order[i]);
    const int *starts = few_enough_cuts(cities, order, lengths);
    /* If that leaves too few paths, the links that save least are cut too. */
    KeyedVector links = {0};
    for (int end = count; end > 0; end = starts[end])
        for (int i = starts[end] + 1; i < end; i++)
            PUSH(links, (Keyed){lengths[i] - lengths[i - 1] - cities->airport_costs[order[i - 1]] -
                                    cities->airport_costs[order[i]],
                                i});
    sort_keyed(links.items, links.count);
    Edges railways = {0};
    for (int i = 0; i < MIN(links.count, count - wanted); i++)
        PUSH(railways, (Edge){.ends = {order[links.items[i].index - 1], order[links.items[i].index]}});
    layout_offer(cities, layout, &railways);
    scope_close(scope);
}
