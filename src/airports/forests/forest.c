#include "airports/forests/forest.h"

void forest_clear_tree(Forest *forest, int index)
{
    Tree *tree = &forest->trees.items[index];
    tree->cities.count = 0;
    tree->railways.count = 0;
    tree->load = 0;
    tree->airport = INFINITY;
}

int forest_new_tree(Forest *forest)
{
    if (forest->unused.count == 0) {
        PUSH(forest->unused, forest->trees.count);
        PUSH(forest->trees, (Tree){0});
    }
    forest_clear_tree(forest, LAST(forest->unused));
    return POP(forest->unused);
}

void forest_add_city(Forest *forest, int index, int city)
{
    Tree *tree = &forest->trees.items[index];
    forest->tree_of[city] = index;
    PUSH(tree->cities, city);
    tree->load += forest->cities->problem.loads[city];
    tree->airport = MIN(tree->airport, forest->cities->airport_costs[city]);
}

Forest forest_new(const Cities *cities, const Layout *layout)
{
    Forest forest = {.cities = cities, .tree_of = NEW(int, cities->problem.count), .cost = layout->cost};
    Orientation start = orient_railways(cities, &layout->railways);
    for (int component = 0; component < start.components.count; component++) {
        int tree = forest_new_tree(&forest);
        poll_at(component);
        FOR_ITEMS (city, &start.components, component) {
            forest_add_city(&forest, tree, city);
            if (start.next[city] != NONE)
                PUSH(forest.trees.items[tree].railways, railway_between(cities, city, start.next[city]));
        }
    }
    return forest;
}

void forest_offer(Forest *forest, Layout *layout)
{
    Edges railways = {0};
    for (int i = 0; i < forest->trees.count; i++) {
        const Edges *own = &forest->trees.items[i].railways;
        APPEND(railways, own->items, own->count);
    }
    INVARIANT(railways.count + forest_tree_count(forest) == forest->cities->problem.count);
    layout_offer(forest->cities, layout, &railways);
    double cost = railways_cost(forest->cities, &railways);
    INVARIANT(running_cost_agrees(forest->cities, forest->cost, cost));
    forest->cost = cost;
    memory_free(railways.items);
}
