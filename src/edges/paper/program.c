/*
 * As in the paper, each edge hosts at most one facility, at a continuous offset, and an edge is covered when
 * the reaches beyond its ends add up to its length. The paper picks a pair of hosts for each edge. Here each
 * node picks one host and one of its ends, which is the same with far fewer variables. Lengths are in radii.
 *
 *     minimise    the sum of hosts(e)
 *     subject to  reach(u) + reach(v) >= length(uv)                for each demand edge uv
 *                 the sum of pick(v, e, end) = 1                   for each end v of a demand edge
 *                 pick(v, e, end) <= hosts(e)
 *                 reach(v) <= 1 - d(v, end) - d(end, facility(e))  if pick(v, e, end)
 *
 * The radius is widened by a quarter of the tolerance. Allowing a gap instead would not do: no reach is
 * negative, so a node that rounding puts just beyond the radius would rule out a cover.
 *
 * A row per witness tightens the relaxation. The count is kept below the plan's, so the program's bound holds
 * for the better covers only.
 */
#include "edges/paper/program.h"

#include "edges/paper/limits.h"
#include "edges/search/sliding.h"
#include "mip/mip.h"

/* For closing hairline gaps, which takes a few moves if it can be done at all. */
enum { REPAIR_WORK = 1000000 };

/* A coefficient that may be raised is at least this, since tiny ones mislead the simplex method. */
static const double LEAST_COEFFICIENT = 1e-3;

typedef struct {
    const Streets *streets;
    Balls *balls;
    Model model;
    int edge_count;
    double full_reach; /* the widened radius */
} EdgeProgram;

/* The first variables are one binary and one offset per edge, then one reach per node. */
static int offset_variable(const EdgeProgram *program, int edge)
{
    return program->edge_count + edge;
}

static int reach_variable(const EdgeProgram *program, int node)
{
    return 2 * program->edge_count + node;
}

/* If picked, reach <= rest - (the facility's distance from `end`). Otherwise the row always holds. */
static int add_pick(EdgeProgram *program, int node, int edge, int end, double rest)
{
    Model *model = &program->model;
    double length = program->streets->graph.edges.items[edge].length / program->streets->radius;
    double slack = MAX(program->full_reach - rest + length, LEAST_COEFFICIENT);
    int pick = model_add_binary(model, 0);
    model_add_term(model, pick, 1);
    model_add_term(model, edge, -1);
    model_close_row(model, -INFINITY, 0);
    model_add_term(model, reach_variable(program, node), 1);
    model_add_term(model, offset_variable(program, edge), end ? -1 : 1);
    model_add_term(model, pick, slack);
    model_close_row(model, -INFINITY, rest - (end ? length : 0) + slack);
    return pick;
}

static void add_node(EdgeProgram *program, int node)
{
    const Graph *graph = &program->streets->graph;
    Model *model = &program->model;
    KeyedVector picks = {0};
    Ball ball = ball_of_node(program->balls, node);
    for (int i = 0; i < ball.count; i++) {
        const Keyed *near = &ball.items[i];
        double rest = MAX(program->full_reach - near->key / program->streets->radius, 0);
        FOR_ARCS (arc, graph, near->index)
            for (int end = 0; end < 2; end++)
                if (graph->edges.items[arc->edge].ends[end] == near->index)
                    PUSH(picks, (Keyed){rest, add_pick(program, node, arc->edge, end, rest)});
    }
    if (model->columns.count > MOST_VARIABLES)
        fail(FAILURE_LIMIT, PAST_LIMIT_HINT, "method 'mip' needs more than its limit of %d variables",
             MOST_VARIABLES);
    for (int i = 0; i < picks.count; i++)
        model_add_term(model, picks.items[i].index, 1);
    model_close_row(model, 1, 1);
    for (int i = 0; i < picks.count; i++)
        model_add_term(model, picks.items[i].index, MAX(picks.items[i].key, LEAST_COEFFICIENT));
    model_add_term(model, reach_variable(program, node), -1);
    model_close_row(model, 0, INFINITY);
    memory_free(picks.items);
}

/* Some edge within the radius of a demand point has a facility. */
static void add_witness(EdgeProgram *program, GraphPoint witness, int *listed_in)
{
    Ball ball = ball_of_point(program->balls, witness);
    for (int i = 0; i < ball.count; i++)
        FOR_ARCS (arc, &program->streets->graph, ball.items[i].index) {
            if (listed_in[arc->edge] != program->model.rows.count)
                model_add_term(&program->model, arc->edge, 1);
            listed_in[arc->edge] = program->model.rows.count;
        }
    model_close_row(&program->model, 1, INFINITY);
}

static void add_demand(EdgeProgram *program, const GraphPoints *witnesses)
{
    const Graph *graph = &program->streets->graph;
    bool *has_demand = NEW(bool, graph->node_count);
    int *listed_in = ints_filled(graph->edges.count, NONE);
    for (int index = 0; index < graph->edges.count; index++) {
        Edge edge = graph->edges.items[index];
        if (!program->streets->is_demand.items[index])
            continue;
        for (int end = 0; end < 2; end++) {
            has_demand[edge.ends[end]] = true;
            model_add_term(&program->model, reach_variable(program, edge.ends[end]), 1);
        }
        model_close_row(&program->model, edge.length / program->streets->radius, INFINITY);
        add_witness(program, (GraphPoint){index, edge.length / 2}, listed_in);
    }
    for (int i = 0; i < witnesses->count; i++)
        add_witness(program, witnesses->items[i], listed_in);
    for (int node = 0; node < graph->node_count; node++)
        if (has_demand[node])
            add_node(program, node);
}

static GraphPoints facilities_of(const EdgeProgram *program, const double *values)
{
    const Streets *streets = program->streets;
    GraphPoints facilities = {0};
    for (int edge = 0; edge < program->edge_count; edge++) {
        double offset = values[offset_variable(program, edge)] * streets->radius;
        if (values[edge] > 0.5)
            PUSH(facilities, (GraphPoint){edge, clamp(offset, 0, streets->graph.edges.items[edge].length)});
    }
    return facilities;
}

void cover_by_program(const Streets *streets, Balls *balls, const GraphPoints *witnesses, EdgePlan *plan)
{
    INVARIANT(streets_are_split(streets));
    const Graph *graph = &streets->graph;
    EdgeProgram program = {.streets = streets,
                           .balls = balls,
                           .model = model_new(),
                           .edge_count = graph->edges.count,
                           .full_reach = 1 + streets->tolerance / 4 / streets->radius};
    Model *model = &program.model;
    for (int edge = 0; edge < graph->edges.count; edge++)
        model_add_term(model, model_add_binary(model, 1), 1);
    model_close_row(model, plan->best.bound, plan->best.objective - 1);
    for (int edge = 0; edge < graph->edges.count; edge++)
        model_add_column(model, 0, 0, graph->edges.items[edge].length / streets->radius, false);
    for (int node = 0; node < graph->node_count; node++)
        model_add_column(model, 0, 0, program.full_reach, false);
    add_demand(&program, witnesses);
    detail_set("variables", model->columns.count);

    MipOptions options = {.step = 1, .gap = current_run->gap, .known_cost = &plan->best.objective};
    MipResult result = mip_solve(model, options);
    GraphPoints found = {0};
    if (result.values)
        found = facilities_of(&program, result.values);
    incumbent_bound_better_ones(&plan->best, result.bound);
    /* GLPK's tolerances are wider than ours, so hairline gaps may need closing. */
    if (found.count && streets_gaps(streets, &found).count == 0)
        plan_offer(plan, &found);
    else if (found.count)
        repair_by_sliding(streets, balls, &found, plan, &(Random){current_run->seed}, REPAIR_WORK);
}
