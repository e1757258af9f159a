#include "airports/core/cities.h"

#include "airports/core/refusals.h"

enum {
    /* A table of all costs takes quadratic memory: it is for few cities, or a list with one pair in so many.
     */
    SMALL_TABLE = 1000,
    SPARSEST_TABLE = 16,
    /* More neighbours give a search more choice, and make each of its steps slower. */
    FEW_CITIES = 2000,
    NEIGHBOURS_OF_FEW = 16,
    NEIGHBOURS_OF_MANY = 8
};

static void index_railways(Cities *cities)
{
    const Edges *listed = cities->problem.railways;
    cities->pairs = id_map_new(listed->count);
    for (int i = 0; i < listed->count; i++) {
        Edge railway = listed->items[i];
        poll_at(i);
        if (railway.ends[0] == railway.ends[1] || isinf(railway.length))
            continue;
        int number = id_map_add(&cities->pairs, pair_key(railway.ends[0], railway.ends[1]));
        if (number == cities->railways.count)
            PUSH(cities->railways, railway);
        cities->railways.items[number].length = MIN(cities->railways.items[number].length, railway.length);
    }
}

/* A solution has at most two airports or railways per city. */
static void set_dearest(Cities *cities, double dearest)
{
    cities->dearest = dearest;
    cities->penalty = (2.0 * cities->problem.count + 1) * dearest;
    for (int city = 0; city < cities->problem.count; city++)
        cities->airport_costs[city] = MIN(cities->problem.airport_costs[city], cities->penalty);
}

static void set_penalty(Cities *cities)
{
    const AirportProblem *problem = &cities->problem;
    Doubles all = {0};
    for (int city = 0; city < problem->count; city++)
        PUSH(all, problem->airport_costs[city]);
    for (int i = 0; i < cities->railways.count; i++)
        PUSH(all, cities->railways.items[i].length);
    double dearest = 0;
    for (int i = 0; i < all.count; i++)
        if (isfinite(all.items[i]))
            dearest = MAX(dearest, all.items[i]);
    cities->step = problem->railways ? common_step(all.items, all.count) : 0;
    memory_free(all.items);
    /* Twice the diagonal of the box around the places is more than any way between them, also on a globe. */
    if (cities->index.boxes)
        dearest += 2 * problem->cost_per_length *
                   sqrt(chord_squared(cities->index.boxes[1].low, cities->index.boxes[1].high));
    cities->airport_costs = NEW(double, problem->count);
    set_dearest(cities, dearest > 0 ? dearest : 1);
}

static void fill_table(Cities *cities)
{
    size_t count = (size_t)cities->problem.count;
    bool is_listed = cities->problem.railways;
    if (count > SMALL_TABLE &&
        (!is_listed || count * count > (size_t)SPARSEST_TABLE * (size_t)cities->railways.count))
        return;
    double *table = NEW(double, count *count);
    for (size_t a = 0; a < count; a++) {
        host_poll();
        for (size_t b = 0; b < a; b++) {
            double cost = rail_cost(cities, (int)a, (int)b);
            table[a * count + b] = cost;
            table[b * count + a] = cost;
        }
    }
    cities->table = table;
}

Cities *cities_new(const AirportProblem *problem)
{
    Cities *cities = NEW(Cities, 1);
    *cities = (Cities){.problem = *problem, .capacity = problem->capacity};
    if (isfinite(problem->capacity))
        cities->capacity =
            round_capacity_down(problem->capacity, common_step(problem->loads, problem->count)) *
            (1 + LOAD_TOLERANCE);
    check_loads(problem, cities->capacity);
    if (doubles_sum(problem->loads, problem->count) <= cities->capacity)
        cities->capacity = INFINITY;
    if (problem->railways) {
        index_railways(cities);
        cities->tree = spanning_forest(cities->railways.items, cities->railways.count, problem->count, NULL);
    } else {
        cities->index = index_build(problem->space, problem->places, problem->count);
        cities->tree =
            spanning_tree_of_points(&cities->index, (PairCosts){.scale = problem->cost_per_length});
    }
    set_penalty(cities);
    cities->least_components = check_parts(problem, cities->capacity, &cities->tree);
    return cities;
}

static void add_candidate(Cities *cities, IdMap *known, int a, int b)
{
    if (a != b && id_map_insert(known, pair_key(a, b)))
        PUSH(cities->candidates, railway_between(cities, a, b));
}

void cities_find_neighbours(Cities *cities)
{
    const AirportProblem *problem = &cities->problem;
    int wanted = problem->count <= FEW_CITIES ? NEIGHBOURS_OF_FEW : NEIGHBOURS_OF_MANY;
    fill_table(cities);
    RESERVE(cities->candidates, 1);
    Scope scope = scope_open();
    IdMap known = id_map_new(problem->count);
    for (int i = 0; i < cities->tree.count; i++)
        add_candidate(cities, &known, cities->tree.items[i].ends[0], cities->tree.items[i].ends[1]);
    Graph listed = graph_of_edges(&cities->railways, problem->count);
    KeyedVector nearest = {0};
    for (int i = 0; i < problem->count; i++) {
        int city = problem->railways ? i : cities->index.entries[i].item;
        poll_at(i);
        nearest.count = 0;
        FOR_ARCS (arc, &listed, city)
            PUSH(nearest, (Keyed){arc->length, arc->head});
        select_smallest(nearest.items, nearest.count, wanted + 1);
        if (!problem->railways)
            index_nearest(&cities->index, problem->places[city].xyz, wanted + 1, &nearest);
        for (int j = 0; j < MIN(nearest.count, wanted + 1); j++)
            add_candidate(cities, &known, city, nearest.items[j].index);
    }
    scope_close(scope);
    sort_by_length(&cities->candidates);
    cities->near = graph_of_edges(&cities->candidates, problem->count);
}

void cities_lower_penalty(Cities *cities, double known_cost)
{
    /* Less than halving it is not worth a pass over the table. */
    if (known_cost == 0 || known_cost > cities->dearest / 2)
        return;
    set_dearest(cities, known_cost);
    size_t count = (size_t)cities->problem.count;
    for (size_t city = 0; city < count; city++) {
        host_poll();
        for (size_t other = 0; cities->table && other < count; other++)
            cities->table[city * count + other] = MIN(cities->table[city * count + other], cities->penalty);
        for (int arc = cities->near.first_arc[city]; arc < cities->near.first_arc[city + 1]; arc++)
            cities->near.arcs[arc].length = MIN(cities->near.arcs[arc].length, cities->penalty);
    }
}

int useful_candidates(const Cities *cities, int64_t most)
{
    int count = (int)MIN(most, cities->candidates.count);
    while (count > 0 && cities->candidates.items[count - 1].length > cities->dearest)
        count--;
    return count;
}
