/*
 * The integer program. Its columns are the railways x, each city's airports y, and the number of
 * components k. In a forest a railway has a column for each direction.
 *
 *     forest:  x(out of c) + y(c) = 1,  the sum of y = k
 *     paths:   x(at c) + y(c) = 2,      the sum of y = 2 k
 *     both:    x(inside S) <= |S| - (the fewest components that hold the load of S), for each set S
 *
 * The last rows hold because a solution splits S into at least that many trees. They rule out cycles and
 * overloads, and are added as they are found violated. The search for them is a heuristic on fractions, but
 * exact on whole values, so no wrong solution is accepted.
 */
#include "airports/bound/program.h"

#include "base/heap.h"
#include "base/random.h"
#include "mip/mip.h"

typedef struct {
    const Cities *cities;
    Graph graph; /* an edge per railway variable */

    /* The set that separation grows. Between seeds, `in_set` and `pull` are all zero. */
    bool *in_set;
    double *pull; /* per city, the value of its railways into the set */
    Ints set;
    Heap heap;
} RailwayProgram;

/* Cuts that are violated by less hardly raise the bound. Whole values violate one by at least 1. */
static const double VIOLATION = 0.02;

int64_t railway_count(const Cities *cities)
{
    int64_t count = cities->problem.count;
    return cities->problem.railways ? cities->railways.count : count * (count - 1) / 2;
}

static void add_railway(RailwayProgram *program, int a, int b)
{
    const Cities *cities = program->cities;
    if (cities->problem.loads[a] + cities->problem.loads[b] > cities->capacity)
        return;
    PUSH(program->graph.edges, railway_between(cities, a, b));
    if (cities->problem.shape == SHAPE_FOREST)
        PUSH(program->graph.edges, railway_between(cities, b, a));
}

static void add_cut(RailwayProgram *program, Model *model, int size, int most_railways)
{
    for (int i = 0; i < size; i++) {
        FOR_ARCS (arc, &program->graph, program->set.items[i])
            if (program->in_set[arc->head])
                model_add_term(model, arc->edge, 1);
        program->in_set[program->set.items[i]] = true;
    }
    model_close_row(model, -INFINITY, most_railways);
    for (int i = 0; i < size; i++)
        program->in_set[program->set.items[i]] = false;
}

/* Grows a set by the most attached city each time. On whole values it takes the seed's component. */
static void separate_from(RailwayProgram *program, Model *model, const double *values, int seed, IdMap *added)
{
    const Cities *cities = program->cities;
    double inside = 0, load = 0, worst = VIOLATION;
    uint64_t hash = 0, worst_hash = 0;
    int worst_size = 0, worst_most = 0;
    program->set.count = 0;
    heap_push(&program->heap, 0, seed);
    while (program->heap.count) {
        int city = heap_pop(&program->heap).index;
        if (program->in_set[city])
            continue;
        program->in_set[city] = true;
        PUSH(program->set, city);
        inside += program->pull[city];
        load += cities->problem.loads[city];
        hash += scramble((uint64_t)city + 1);
        int most = program->set.count - components_for(cities, load);
        if (inside - most > worst + CUT_VIOLATION) {
            worst = inside - most;
            worst_hash = hash;
            worst_size = program->set.count;
            worst_most = most;
        }
        FOR_ARCS (arc, &program->graph, city) {
            if (values[arc->edge] <= CUT_VIOLATION || program->in_set[arc->head])
                continue;
            program->pull[arc->head] += values[arc->edge];
            heap_push(&program->heap, -program->pull[arc->head], arc->head);
        }
    }
    for (int i = 0; i < program->set.count; i++) {
        program->in_set[program->set.items[i]] = false;
        program->pull[program->set.items[i]] = 0;
    }
    if (worst_size && id_map_insert(added, (int64_t)worst_hash))
        add_cut(program, model, worst_size, worst_most);
}

static void separate(void *context, Model *model, const double *values)
{
    RailwayProgram *program = context;
    IdMap added = id_map_new(0);
    for (int seed = 0; seed < program->graph.node_count && !out_of_time(); seed++)
        separate_from(program, model, values, seed, &added);
    id_map_free(&added);
}

static Model build_model(const RailwayProgram *program)
{
    const AirportProblem *problem = &program->cities->problem;
    const Graph *graph = &program->graph;
    int ends = airports_per_component(problem);
    Model model = model_new();
    for (int edge = 0; edge < graph->edges.count; edge++)
        model_add_binary(&model, graph->edges.items[edge].length);
    for (int city = 0; city < problem->count; city++) {
        int airports;
        if (allows_airport(problem, city))
            airports = model_add_column(&model, problem->airport_costs[city], 0, ends, true);
        else
            airports = model_add_column(&model, 0, 0, 0, true);
        model_add_term(&model, airports, 1);
        FOR_ARCS (arc, graph, city)
            if (problem->shape == SHAPE_PATHS || graph->edges.items[arc->edge].ends[0] == city)
                model_add_term(&model, arc->edge, 1);
        model_close_row(&model, ends, ends);
    }
    /* Counted by a whole variable, so that branching sees the parity of the ends. */
    for (int city = 0; city < problem->count; city++)
        model_add_term(&model, graph->edges.count + city, 1);
    int least = problem->components ? problem->components : program->cities->least_components;
    int most = problem->components ? problem->components : problem->count;
    int components = model_add_column(&model, 0, least, most, true);
    model_add_term(&model, components, -ends);
    model_close_row(&model, 0, 0);
    return model;
}

static double *start_values(const RailwayProgram *program, const Layout *layout)
{
    const Graph *graph = &program->graph;
    bool is_forest = program->cities->problem.shape == SHAPE_FOREST;
    double *values = NEW(double, graph->edges.count + graph->node_count + 1),
           *airports = values + graph->edges.count;
    const int *next = orient_railways(program->cities, &layout->railways).next;
    for (int city = 0; city < graph->node_count; city++)
        airports[city] = airports_per_component(&program->cities->problem);
    for (int edge = 0; edge < graph->edges.count; edge++) {
        const int *ends = graph->edges.items[edge].ends;
        bool is_built = next[ends[0]] == ends[1] || (!is_forest && next[ends[1]] == ends[0]);
        if (!is_built)
            continue;
        values[edge] = 1;
        airports[ends[0]]--;
        if (!is_forest)
            airports[ends[1]]--;
    }
    airports[graph->node_count] = graph->node_count - layout->railways.count;
    return values;
}

static void solve_program(const Cities *cities, Layout *layout, int64_t work_limit)
{
    Scope scope = scope_open();
    int count = cities->problem.count;
    RailwayProgram program = {.cities = cities,
                              .graph = {.node_count = count},
                              .in_set = NEW(bool, count),
                              .pull = NEW(double, count)};
    for (int i = 0; i < cities->railways.count; i++)
        add_railway(&program, cities->railways.items[i].ends[0], cities->railways.items[i].ends[1]);
    for (int a = 0; !cities->problem.railways && a < count; a++)
        for (int b = 0; b < a; b++)
            add_railway(&program, a, b);
    graph_link(&program.graph);
    Model model = build_model(&program);
    MipOptions options = {.start = layout_is_feasible(layout) ? start_values(&program, layout) : NULL,
                          .step = cities->step,
                          .gap = current_run->gap,
                          .work_limit = work_limit,
                          .separate = separate,
                          .context = &program};
    MipResult result = mip_solve(&model, options);
    Edges railways = {0};
    for (int edge = 0; result.values && edge < program.graph.edges.count; edge++)
        if (result.values[edge] > 0.5)
            PUSH(railways, program.graph.edges.items[edge]);
    if (result.values)
        layout_offer(cities, layout, &railways);
    incumbent_bound_better_ones(&layout->best, result.bound);
    scope_close(scope);
}

/* A cheaper start rules out more of the dear columns, which can keep a program from giving a proof. */
void lay_out_by_mip(const Cities *cities, Layout *layout, int64_t work_limit)
{
    double before;
    do {
        before = layout->best.objective;
        solve_program(cities, layout, work_limit);
    } while (!work_limit && layout->best.objective < before && !layout_suffices(layout) && !out_of_time());
}
