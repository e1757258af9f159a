/*
 * Two kinds of constraint are priced into the forest without capacity, which is solved exactly:
 *
 * - On paths, a city's railways and airports add up to two. Its multiplier u(c) has any sign, as Held and
 *   Karp's. A component's second airport may then be at any city.
 * - A set S holds at most r(S) railways: its cities, less the components that its load needs. Its
 *   multiplier is v(S) >= 0. The sets are those that the relaxed forests overload.
 *
 *     L(u, v) = the least, over forests, of  cost + sum of u(c) (railways(c) + airports(c) - 2)
 *                                                 + sum of v(S) (railways inside S - r(S))
 *
 * For a solution the first sum is 0 and the second at most 0, so L(u, v) <= the optimum for any multipliers.
 * The ascent sees only the candidate railways, so its values are no bounds. Only price_all_railways, which
 * spans all railways, gives one.
 */
#include "airports/bound/trees.h"

#include "airports/start/free_forest.h"
#include "base/random.h"
#include "base/union_find.h"

enum {
    /* Looking for sets costs more than a step, and spanning all railways much more, so both are rarer. */
    STEPS_PER_SEPARATION = 5,
    STEPS_PER_PRICING = 100,
    /* Each step passes over the railways inside every set. */
    MOST_SETS = 3000,
    SETS_PER_CITY = 10,
    LARGEST_SET = 400,
    /* The work of spanning, in which a city counts as some railways. */
    WORK_PER_RAILWAY = 45,
    RAILWAYS_PER_CITY_IN_STEP = 3,
    RAILWAYS_PER_CITY_IN_PRICING = 40
};

/* A poor layout is far above the maximum, so the ascent aims at no more than this times its own value. */
static const double FURTHEST_TARGET = 1.3;

typedef struct {
    double value;
    Edges railways;
    Ints positions; /* of those in the tree that they were taken from */
    int *airports;  /* per city */
} RelaxedForest;

static const double *city_terms(const TreeBound *bound, const double *multipliers)
{
    return bound->first_set ? multipliers : NULL;
}

/* A path's second airport may be anywhere here, so each component takes the next cheapest. */
static RelaxedForest solve_relaxed(const TreeBound *bound, const double *multipliers, const Edges *tree)
{
    const Cities *cities = bound->cities;
    int count = cities->problem.count, wanted = cities->problem.components;
    const double *terms = city_terms(bound, multipliers);
    double *costs = COPY(cities->airport_costs, count);
    RelaxedForest relaxed = {.airports = ints_filled(count, 1)};
    for (int city = 0; terms && city < count; city++) {
        costs[city] += terms[city];
        relaxed.value -= 2 * terms[city];
    }
    const int *by_cost = terms ? order_by(costs, count) : NULL;
    Exchanges exchanges = rank_exchanges(tree, costs, count);
    int fewest = wanted ? wanted : cities->least_components;
    for (int i = 0; i < MIN(tree->count, count - fewest); i++) {
        Keyed exchange = exchanges.ranking[i];
        double second_airport = terms ? costs[by_cost[count - 1 - i]] : 0;
        if (!wanted && exchange.key >= second_airport)
            break;
        PUSH(relaxed.railways, tree->items[exchange.index]);
        PUSH(relaxed.positions, exchange.index);
        relaxed.value += tree->items[exchange.index].length;
        relaxed.airports[exchanges.displaced[exchange.index]] = 0;
    }
    for (int i = 0; terms && i < count - relaxed.railways.count; i++)
        relaxed.airports[by_cost[i]]++;
    for (int city = 0; city < count; city++)
        relaxed.value += relaxed.airports[city] * costs[city];
    for (int set = 0; set < bound->set_count; set++)
        relaxed.value -= multipliers[bound->first_set + set] * bound->sets[set].most_railways;
    return relaxed;
}

static double with_terms(const double *terms, Edge railway)
{
    return railway.length + (terms ? terms[railway.ends[0]] + terms[railway.ends[1]] : 0);
}

static void list_inside(const Graph *graph, LoadSet *set, bool *in_set)
{
    set->inside.count = 0;
    for (int i = 0; i < set->cities.count; i++) {
        FOR_ARCS (arc, graph, set->cities.items[i])
            if (in_set[arc->head])
                PUSH(set->inside, arc->edge);
        in_set[set->cities.items[i]] = true;
    }
    for (int i = 0; i < set->cities.count; i++)
        in_set[set->cities.items[i]] = false;
    host_poll();
}

/* Sets whose multipliers have fallen to 0 make room. */
static void drop_idle_sets(TreeBound *bound)
{
    Ascent *ascent = &bound->ascent;
    for (int set = bound->set_count - 1; set >= 0; set--) {
        int at = bound->first_set + set, last = bound->first_set + bound->set_count - 1;
        if (ascent->best[at] > 0 || ascent->direction[at] > 0)
            continue;
        bound->set_count--;
        SWAP(LoadSet, bound->sets[set], bound->sets[bound->set_count]);
        double *arrays[] = {ascent->best, ascent->trial, ascent->direction};
        for (int i = 0; i < LENGTH_OF(arrays); i++) {
            arrays[i][at] = arrays[i][last];
            arrays[i][last] = 0;
        }
    }
}

static int64_t hash_of(const Ints *cities)
{
    uint64_t hash = 0;
    for (int i = 0; i < cities->count; i++)
        hash += scramble((uint64_t)cities->items[i] + 1);
    return (int64_t)hash;
}

/* Joins the forest's railways, cheapest first. Each join that overloads a tree further gives a set. */
static void add_overloaded_sets(TreeBound *bound, const RelaxedForest *relaxed)
{
    const Cities *cities = bound->cities;
    int count = cities->problem.count, *parents = ints_identity(count), *sizes = ints_filled(count, 1);
    int *ring = ints_identity(count); /* per city, the next one round its tree */
    double *loads = COPY(cities->problem.loads, count);
    bool *in_set = NEW(bool, count);
    Graph graph = graph_of_edges(&bound->candidates, bound->cities->problem.count);
    Edges forest = spanning_forest(relaxed->railways.items, relaxed->railways.count, count, NULL);
    drop_idle_sets(bound);
    IdMap known = id_map_new(bound->set_count);
    for (int set = 0; set < bound->set_count; set++)
        id_map_add(&known, hash_of(&bound->sets[set].cities));

    for (int i = 0; i < forest.count && bound->first_set + bound->set_count < bound->ascent.count; i++) {
        int a = find_root(parents, forest.items[i].ends[0]), b = find_root(parents, forest.items[i].ends[1]),
            root = MIN(a, b);
        int before = components_for(cities, MAX(loads[a], loads[b]));
        join_sets(parents, a, b);
        SWAP(int, ring[a], ring[b]);
        loads[root] = loads[a] + loads[b];
        sizes[root] = sizes[a] + sizes[b];
        if (components_for(cities, loads[root]) == before || sizes[root] > LARGEST_SET)
            continue;
        LoadSet *set = &bound->sets[bound->set_count];
        set->cities.count = 0;
        for (int city = root; set->cities.count < sizes[root]; city = ring[city])
            PUSH(set->cities, city);
        if (!id_map_insert(&known, hash_of(&set->cities)))
            continue;
        set->most_railways = sizes[root] - components_for(cities, loads[root]);
        list_inside(&graph, set, in_set);
        bound->set_count++;
    }
}

static Edge *priced_candidates(const TreeBound *bound)
{
    const double *multipliers = bound->ascent.trial;
    Edge *priced = COPY(bound->candidates.items, bound->candidates.count);
    for (int i = 0; i < bound->candidates.count; i++)
        priced[i].length = with_terms(city_terms(bound, multipliers), priced[i]);
    for (int set = 0; set < bound->set_count; set++) {
        double multiplier = multipliers[bound->first_set + set];
        const Ints *inside = &bound->sets[set].inside;
        for (int i = 0; multiplier > 0 && i < inside->count; i++)
            priced[inside->items[i]].length += multiplier;
    }
    return priced;
}

static void write_city_gradient(TreeBound *bound, const RelaxedForest *relaxed)
{
    double *gradient = bound->ascent.gradient;
    for (int city = 0; city < bound->first_set; city++)
        gradient[city] = relaxed->airports[city] - 2;
    for (int i = 0; i < relaxed->railways.count; i++)
        for (int end = 0; end < 2; end++)
            gradient[relaxed->railways.items[i].ends[end]]++;
}

/* `in_tree` has the candidate of each edge of the tree. Returns the work done. */
static int64_t write_set_gradient(TreeBound *bound, const RelaxedForest *relaxed, const Ints *in_tree)
{
    uint8_t *uses = NEW(uint8_t, bound->candidates.count);
    for (int i = 0; i < relaxed->positions.count; i++)
        uses[in_tree->items[relaxed->positions.items[i]]] = 1;
    int64_t work = 0;
    for (int set = 0; set < bound->set_count; set++) {
        const Ints *inside = &bound->sets[set].inside;
        int excess = -bound->sets[set].most_railways;
        for (int i = 0; i < inside->count; i++)
            excess += uses[inside->items[i]];
        bound->ascent.gradient[bound->first_set + set] = excess;
        work += 2 * inside->count;
        poll_at(set);
    }
    return work;
}

/* Returns the work done. */
static int64_t take_step(TreeBound *bound, double target)
{
    Scope scope = scope_open();
    Ascent *ascent = &bound->ascent;
    int count = bound->cities->problem.count;
    int64_t work = WORK_PER_RAILWAY * ((int64_t)bound->candidates.count + RAILWAYS_PER_CITY_IN_STEP * count);
    Ints in_tree = {0};
    Edges tree = spanning_forest(priced_candidates(bound), bound->candidates.count, count, &in_tree);
    RelaxedForest relaxed = solve_relaxed(bound, ascent->trial, &tree);

    memset(ascent->gradient, 0, sizeof(double) * (size_t)ascent->count);
    if (bound->cities->problem.shape == SHAPE_PATHS)
        write_city_gradient(bound, &relaxed);
    /* Railways and airports have two ends per city in all, however they are spread. */
    INVARIANT(doubles_sum(ascent->gradient, bound->first_set) == 0);
    if (isfinite(bound->cities->capacity) && bound->steps % STEPS_PER_SEPARATION == 0)
        add_overloaded_sets(bound, &relaxed);
    bound->steps++;
    work += write_set_gradient(bound, &relaxed, &in_tree);
    ascent_step(ascent, relaxed.value, MIN(target, FURTHEST_TARGET * MAX(ascent->value, relaxed.value)));
    scope_close(scope);
    return work;
}

typedef struct {
    Lists sets_of; /* per city, those with a multiplier, in rising order */
    const double *multipliers;
} Membership;

static double shared_multipliers(const void *context, int a, int b)
{
    const Membership *membership = context;
    const int *others = list_items(&membership->sets_of, b);
    int count = list_size(&membership->sets_of, b), at = 0;
    double total = 0;
    FOR_ITEMS (set, &membership->sets_of, a) {
        while (at < count && others[at] < set)
            at++;
        if (at < count && others[at] == set)
            total += membership->multipliers[set];
    }
    return total;
}

static Edges tree_over_all_railways(const TreeBound *bound)
{
    const Cities *cities = bound->cities;
    const double *terms = city_terms(bound, bound->ascent.best),
                 *multipliers = bound->ascent.best + bound->first_set;
    Lists members = lists_new();
    for (int set = 0; set < bound->set_count; set++)
        lists_append(&members, bound->sets[set].cities.items,
                     multipliers[set] > 0 ? bound->sets[set].cities.count : 0);
    Membership membership = {.sets_of = lists_transpose(&members, cities->problem.count),
                             .multipliers = multipliers};
    if (!cities->problem.railways)
        return spanning_tree_of_points(&cities->index, (PairCosts){.scale = cities->problem.cost_per_length,
                                                                   .terms = terms,
                                                                   .surcharge = shared_multipliers,
                                                                   .context = &membership});
    Edge *priced = COPY(cities->railways.items, cities->railways.count);
    for (int i = 0; i < cities->railways.count; i++) {
        priced[i].length = with_terms(terms, priced[i]) +
                           shared_multipliers(&membership, priced[i].ends[0], priced[i].ends[1]);
        poll_at(i);
    }
    return spanning_forest(priced, cities->railways.count, cities->problem.count, NULL);
}

/* Takes the bound at the best multipliers. Railways that it uses become candidates. */
static void price_all_railways(TreeBound *bound, Layout *layout)
{
    Scope scope = scope_open();
    Edges tree = tree_over_all_railways(bound);
    RelaxedForest relaxed = solve_relaxed(bound, bound->ascent.best, &tree);
    /* Large multipliers cancel in the sum, but their rounding errors do not. */
    double magnitude = fabs(relaxed.value);
    for (int city = 0; city < bound->first_set; city++)
        magnitude += 4 * fabs(bound->ascent.best[city]); /* about two ends added, and two taken off */
    for (int set = 0; set < bound->set_count; set++) {
        double multiplier = bound->ascent.best[bound->first_set + set];
        INVARIANT(multiplier >= 0);
        magnitude += multiplier * bound->sets[set].cities.count;
    }
    layout_raise_bound(bound->cities, layout, less_sum_error(relaxed.value, magnitude));
    int before = bound->candidates.count;
    for (int i = 0; i < tree.count; i++) {
        const int *ends = tree.items[i].ends;
        if (id_map_insert(&bound->known, pair_key(ends[0], ends[1])))
            PUSH(bound->candidates, railway_between(bound->cities, ends[0], ends[1]));
    }
    if (bound->candidates.count > before) {
        Graph graph = graph_of_edges(&bound->candidates, bound->cities->problem.count);
        bool *in_set = NEW(bool, graph.node_count);
        for (int set = 0; set < bound->set_count; set++)
            list_inside(&graph, &bound->sets[set], in_set);
        ascent_restart(&bound->ascent);
    }
    scope_close(scope);
}

TreeBound tree_bound_new(const Cities *cities)
{
    int count = cities->problem.count,
        most_sets = isfinite(cities->capacity) ? MIN(SETS_PER_CITY * (int64_t)count, MOST_SETS) : 0;
    TreeBound bound = {.cities = cities,
                       .known = id_map_new(cities->candidates.count),
                       .first_set = cities->problem.shape == SHAPE_PATHS ? count : 0,
                       .sets = NEW(LoadSet, most_sets)};
    RESERVE(bound.candidates, 1);
    for (int i = 0; i < cities->candidates.count; i++) {
        PUSH(bound.candidates, cities->candidates.items[i]);
        id_map_add(&bound.known, pair_key(LAST(bound.candidates).ends[0], LAST(bound.candidates).ends[1]));
    }
    for (int set = 0; set < most_sets; set++)
        bound.sets[set] = (LoadSet){.cities = ints_with_room(0), .inside = ints_with_room(0)};
    bound.ascent =
        ascent_new(NEW(double, bound.first_set + most_sets), bound.first_set + most_sets, bound.first_set);
    return bound;
}

void tree_bound_improve(TreeBound *bound, Layout *layout, int64_t work)
{
    while (work > 0 && !ascent_has_settled(&bound->ascent) && !layout_suffices(layout) && !out_of_time()) {
        for (int step = 0; step < STEPS_PER_PRICING && work > 0 && !out_of_time(); step++)
            work -= take_step(bound, layout->cost);
        if (!current_run->hit_deadline)
            price_all_railways(bound, layout);
        work -= WORK_PER_RAILWAY * ((int64_t)bound->cities->railways.count +
                                    RAILWAYS_PER_CITY_IN_PRICING * (int64_t)bound->cities->problem.count);
    }
}
