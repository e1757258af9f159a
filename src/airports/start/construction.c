#include "airports/start/construction.h"

#include "base/heap.h"
#include "base/union_find.h"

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
    while (heap.count && (wanted ? count - railways.count > wanted : heap.items[0].key < 0)) {
        Keyed best = heap_pop(&heap);
        Edge railway = cities->candidates.items[best.index];
        int a = find_root(parents, railway.ends[0]), b = find_root(parents, railway.ends[1]);
        double change = railway.length - MAX(airports[a], airports[b]);
        host_poll();
        if (a == b || loads[a] + loads[b] > cities->capacity)
            continue;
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
    for (int last = 0, first = 0, front = 0, back = -1; last < count; last++) {
        opened[last] = cost + cities->airport_costs[order[last]] - lengths[last];
        while (back >= front && opened[window[back]] > opened[last])
            back--;
        window[++back] = last;
        for (load += cities->problem.loads[order[last]]; load > running_capacity(cities) && first < last;)
            load -= cities->problem.loads[order[first++]];
        while (window[front] < first)
            front++;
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

/* A price per path steers their number to at most the wanted one; further cuts are the cheapest ones. */
void build_by_cutting(const Cities *cities, const int *order, Layout *layout)
{
    Scope scope = scope_open();
    int count = cities->problem.count, wanted = cities->problem.components, paths;
    double *lengths = NEW(double, count), low = 0, high = 4 * cities->penalty;
    for (int i = 1; i < count; i++)
        lengths[i] = lengths[i - 1] + rail_cost(cities, order[i - 1], order[i]);
    int *starts = cheapest_cuts(cities, order, lengths, 0, &paths);
    for (int step = wanted && paths > wanted ? 0 : INT_MAX; step <= PRICE_HALVINGS; step++) {
        double price = step < PRICE_HALVINGS ? (low + high) / 2 : high;
        memory_free(starts);
        starts = cheapest_cuts(cities, order, lengths, price, &paths);
        *(paths > wanted ? &low : &high) = price;
    }
    KeyedVector links = {0};
    for (int end = count; end > 0; end = starts[end])
        for (int i = starts[end] + 1; i < end; i++)
            PUSH(links, (Keyed){lengths[i] - lengths[i - 1] - cities->airport_costs[order[i - 1]] -
                                    cities->airport_costs[order[i]],
                                i});
    sort_keyed(links.items, links.count);
    Edges railways = {0};
    for (int i = 0; i < MIN(links.count, count - wanted); i++)
        PUSH(railways, (Edge){{order[links.items[i].index - 1], order[links.items[i].index]}});
    layout_offer(cities, layout, &railways);
    scope_close(scope);
}
