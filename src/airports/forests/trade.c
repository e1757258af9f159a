/*
 * A cyclic exchange: each tree passes a city, or none, to the next. A tree's cost depends only on its
 * cities, as their minimum spanning tree and cheapest airport, so each is priced anew from scratch.
 */
#include "airports/forests/trade.h"

enum {
    MOST_TRADERS = 3,
    /* A partner is drawn among a city's nearest. Deep inside a tree there is none, so the draws are few. */
    NEAR_CITIES = 12,
    PARTNER_DRAWS = 4,
    /* A tree with room for the city mostly just takes it. */
    PASSES_ON_ONE_IN = 3,
    WORK_PER_TRADE = 50,
    WORK_PER_SPANNED_CITY = 5 /* besides one per pair */
};

/* A tree's cities after the trade. */
typedef struct {
    int tree, count;
    int cities[LARGEST_TRADING_TREE + 1];
    Edge railways[LARGEST_TRADING_TREE];
} Trader;

/* Prim's algorithm. Reorders the cities, and returns the cost with the airport. */
static double span(const Cities *cities, Trader *trader)
{
    double distances[LARGEST_TRADING_TREE + 1], cost = 0, airport = trader->count ? INFINITY : 0;
    int parents[LARGEST_TRADING_TREE + 1], *members = trader->cities, count = trader->count;
    for (int i = 0; i < count; i++) {
        distances[i] = INFINITY;
        parents[i] = NONE;
        airport = MIN(airport, cities->airport_costs[members[i]]);
    }
    for (int left = count - 1; left > 0; left--) {
        int nearest = 0, joined = members[left];
        for (int i = 0; i < left; i++) {
            double distance = rail_cost(cities, joined, members[i]);
            if (distance < distances[i]) {
                distances[i] = distance;
                parents[i] = joined;
            }
            if (distances[i] < distances[nearest])
                nearest = i;
        }
        trader->railways[left - 1] =
            (Edge){.ends = {members[nearest], parents[nearest]}, .length = distances[nearest]};
        cost += distances[nearest];
        SWAP(int, members[nearest], members[left - 1]);
        distances[nearest] = distances[left - 1];
        parents[nearest] = parents[left - 1];
    }
    return cost + airport;
}

/* The tree of a near city, if there is one that is neither of these. */
static int other_tree_near(const Forest *forest, Random *random, int city, int own, int avoided)
{
    const Graph *near = &forest->cities->near;
    int degree = MIN(graph_degree(near, city), NEAR_CITIES);
    for (int draw = 0; degree > 0 && draw < PARTNER_DRAWS; draw++) {
        int tree = forest->tree_of[near->arcs[near->first_arc[city] + random_below(random, degree)].head];
        if (tree != own && tree != avoided)
            return tree;
    }
    return NONE;
}

/* Tree i passes movers[i], unless NONE, to the next, and the last to the first. Returns their number. */
static int choose_trade(const Forest *forest, Random *random, int *trees, int *movers)
{
    const Cities *cities = forest->cities;
    const double *loads = cities->problem.loads;
    movers[0] = random_below(random, cities->problem.count);
    trees[0] = forest->tree_of[movers[0]];
    trees[1] = other_tree_near(forest, random, movers[0], trees[0], NONE);
    for (int count = 1; trees[count] != NONE; count++) {
        bool fits = forest->trees.items[trees[count]].load + loads[movers[count - 1]] <= cities->capacity;
        movers[count] = fits && random_below(random, PASSES_ON_ONE_IN)
                            ? NONE
                            : forest_random_city(forest, random, trees[count]);
        if (movers[count] == NONE || count + 1 == MOST_TRADERS || random_below(random, 2))
            return count + 1;
        trees[count + 1] = other_tree_near(forest, random, movers[count], trees[count], trees[0]);
        if (trees[count + 1] == NONE)
            return count + 1;
    }
    return 0;
}

/* Returns the tree's cost before, or NaN if it cannot take part. */
static double prepare(const Forest *forest, Trader *trader, int leaving, int entering)
{
    const Tree *tree = &forest->trees.items[trader->tree];
    const double *loads = forest->cities->problem.loads;
    double cost = tree->airport, load = tree->load;
    if (entering != NONE)
        load += loads[entering];
    if (leaving != NONE)
        load -= loads[leaving];
    trader->count = 0;
    if (tree->cities.count > LARGEST_TRADING_TREE || load > running_capacity(forest->cities))
        return NAN;
    for (int i = 0; i < tree->cities.count; i++)
        if (tree->cities.items[i] != leaving)
            trader->cities[trader->count++] = tree->cities.items[i];
    INVARIANT(tree->railways.count == tree->cities.count - 1);
    for (int i = 0; i < tree->railways.count; i++)
        cost += tree->railways.items[i].length;
    if (entering != NONE)
        trader->cities[trader->count++] = entering;
    return cost;
}

void trade_cities(Forest *forest, Random *random, double allowance)
{
    int trees[MOST_TRADERS], movers[MOST_TRADERS], count = choose_trade(forest, random, trees, movers);
    Trader traders[MOST_TRADERS];
    double change = 0;
    forest->work += WORK_PER_TRADE;
    for (int i = 0; i < count; i++) {
        traders[i].tree = trees[i];
        change -= prepare(forest, &traders[i], movers[i], movers[(i + count - 1) % count]);
    }
    if (count == 0 || isnan(change))
        return;
    for (int i = 0; i < count; i++) {
        change += span(forest->cities, &traders[i]);
        forest->work += traders[i].count * (traders[i].count + WORK_PER_SPANNED_CITY);
    }
    if (traders[0].count == 0)
        change += count_penalty(forest->cities, forest_tree_count(forest) - 1) -
                  count_penalty(forest->cities, forest_tree_count(forest));
    if (change > allowance)
        return;
    forest->cost += change;
    for (int index = 0; index < count; index++) {
        const Trader *trader = &traders[index];
        forest_clear_tree(forest, trader->tree);
        for (int i = 0; i < trader->count; i++)
            forest_add_city(forest, trader->tree, trader->cities[i]);
        for (int i = 0; i + 1 < trader->count; i++)
            PUSH(forest->trees.items[trader->tree].railways, trader->railways[i]);
        if (trader->count == 0)
            PUSH(forest->unused, trader->tree);
    }
}
