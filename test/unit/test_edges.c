#include "edge_cases.h"
#include "edges/edges.h"
#include "edges/paper/greedy.h"
#include "edges/paper/special_points.h"

/*
 * With whole lengths, facilities on multiples of one half suffice, and then the points at odd multiples of
 * one quarter are all the demand that needs checking. The judge enumerates over those, with Floyd-Warshall.
 */

static bool can_cover(const uint64_t *sites, int count, uint64_t open, int allowed)
{
    if (open == 0)
        return true;
    if (allowed == 0)
        return false;
    uint64_t first_open = (uint64_t)1 << __builtin_ctzll(open);
    for (int i = 0; i < count; i++)
        if ((sites[i] & first_open) && can_cover(sites, count, open & ~sites[i], allowed - 1))
            return true;
    return false;
}

static int fewest_facilities(const EdgeCase *instance, bool at_nodes_only, uint64_t *wanted)
{
    uint64_t sites[100];
    int count = 0, kept = 0, fewest = 0;
    *wanted = 0;
    for (int edge = 0; edge < instance->graph.edges.count; edge++)
        for (int half = 0, last = 2 * (int)instance->graph.edges.items[edge].length; half <= last; half++)
            if (!at_nodes_only || half == 0 || half == last)
                sites[count++] = samples_reached(instance, &(GraphPoint){edge, half / 2.0});
    for (int i = 0; i < count; i++)
        *wanted |= sites[i];
    for (int i = 0; i < instance->existing.count; i++) {
        EdgeCase set_back = *instance;
        set_back.radius -= instance->setbacks ? instance->setbacks[i] : 0;
        *wanted &= ~samples_reached(&set_back, &instance->existing.items[i]);
    }
    for (int i = 0; i < count; i++) {
        bool is_dominated = false;
        for (int j = 0; j < count; j++)
            if ((j < kept || j > i) && !(sites[i] & *wanted & ~sites[j]))
                is_dominated = true;
        if (!is_dominated)
            sites[kept++] = sites[i];
    }
    while (!can_cover(sites, kept, *wanted, fewest))
        fewest++;
    return fewest;
}

static Outcome solve(EdgeCase *instance, EdgeMethod method, bool at_nodes_only, int *optimum)
{
    uint64_t wanted;
    Outcome outcome;
    *optimum = fewest_facilities(instance, at_nodes_only, &wanted);
    EdgeProblem problem = {.streets = streets_new(&instance->graph, instance->is_demand, instance->radius),
                           .existing = instance->existing,
                           .setbacks = instance->setbacks,
                           .at_nodes_only = at_nodes_only};
    GraphPoints facilities = cover_edges(&problem, method, &outcome);
    for (int i = 0; i < facilities.count; i++) {
        wanted &= ~samples_reached(instance, &facilities.items[i]);
        EXPECT(!at_nodes_only || node_at(&instance->graph, facilities.items[i]) != NONE);
    }
    int uncovered_samples = __builtin_popcountll(wanted);
    EXPECT_EQUAL(uncovered_samples, 0);
    EXPECT_NEAR(outcome.objective, facilities.count, 0);
    expect_between(outcome.bound, *optimum, outcome.objective);
    return outcome;
}

static void expect_exact(EdgeCase *instance, EdgeMethod method, bool at_nodes_only)
{
    int optimum;
    Outcome outcome = solve(instance, method, at_nodes_only, &optimum);
    expect_optimum(outcome, optimum);
}

static void auto_matches_brute_force(Random *random)
{
    EdgeCase *instance = random_edge_case(random, random_below(random, 2) ? 5 : 14, false);
    expect_exact(instance, EDGES_AUTO, false);
    expect_exact(instance, EDGES_AUTO, true);
}

/* Several on one edge, so that their reaches nest. */
static void existing_facilities_may_be_set_back(Random *random)
{
    EdgeCase *instance = random_edge_case(random, 14, false);
    for (int count = random_between(random, 1, 4); count > 0; count--) {
        int edge = random_below(random, 2) ? 0 : random_below(random, instance->graph.edges.count);
        int offset = random_below(random, (int)instance->graph.edges.items[edge].length + 1);
        PUSH(instance->existing, (GraphPoint){.edge = edge, .offset = offset});
    }
    double *setbacks = NEW(double, instance->existing.count);
    for (int i = 0; i < instance->existing.count; i++)
        setbacks[i] = random_below(random, (int)instance->radius + 2);
    instance->setbacks = setbacks;
    expect_exact(instance, EDGES_AUTO, false);
    expect_exact(instance, EDGES_AUTO, true);
}

/* Ties then depend on rounding. */
static void scaling_changes_nothing(Random *random)
{
    EdgeCase *instance = random_edge_case(random, 9, true);
    int optimum = fewest_facilities(instance, false, &(uint64_t){0});
    double scale = pow(10, 12 * random_share(random) - 6);
    for (int edge = 0; edge < instance->graph.edges.count; edge++)
        instance->graph.edges.items[edge].length *= scale;
    graph_link(&instance->graph);
    Outcome outcome;
    cover_edges(&(EdgeProblem){.streets = streets_new(&instance->graph, instance->is_demand,
                                                      instance->radius * scale)},
                EDGES_AUTO, &outcome);
    expect_optimum(outcome, optimum);
}

/* A little more radius saves no facility here, but leaves the search without a lattice. */
static void auto_is_exact_off_the_lattice(Random *random)
{
    EdgeCase *instance = random_edge_case(random, 9, true);
    int optimum = fewest_facilities(instance, false, &(uint64_t){0});
    Outcome outcome;
    cover_edges(&(EdgeProblem){.streets = streets_new(&instance->graph, instance->is_demand,
                                                      instance->radius + 0.003)},
                EDGES_AUTO, &outcome);
    expect_optimum(outcome, optimum);
}

static void the_half_grid_is_exact(Random *random)
{
    expect_exact(random_edge_case(random, 7, false), EDGES_HALF_GRID, false);
}

static void the_program_is_exact(Random *random)
{
    EdgeCase *instance = random_edge_case(random, 3, false);
    instance->radius = MAX(instance->radius, 3);
    expect_exact(instance, EDGES_MIP, false);
}

static void the_dominating_set_holds_an_optimum(Random *random)
{
    expect_exact(random_edge_case(random, 6, true), EDGES_DOMINATING_SET, false);
}

static double length_left_open(const Streets *streets, GraphPoint at)
{
    Segments gaps = streets_gaps(streets, &(GraphPoints){.items = &at, .count = 1, .capacity = 1});
    double length = 0;
    for (int i = 0; i < gaps.count; i++)
        length += gaps.items[i].to - gaps.items[i].from;
    return length;
}

static void greedy_covers_with_a_valid_bound(Random *random)
{
    int optimum;
    solve(random_edge_case(random, 9, false), EDGES_GREEDY, false, &optimum);
}

static void greedy_starts_with_the_best_position(Random *random)
{
    EdgeCase *instance = random_edge_case(random, 6, true);
    const Streets *streets =
        streets_split(streets_new(&instance->graph, instance->is_demand, instance->radius), AT_MULTIPLES);
    double best = INFINITY;
    for (int edge = 0; edge < streets->graph.edges.count; edge++)
        for (int half = 0; half <= 2 * streets->graph.edges.items[edge].length; half++)
            best = fmin(best, length_left_open(streets, (GraphPoint){edge, half / 2.0}));
    EXPECT_EQUAL(length_left_open(streets, cover_greedily(streets).items[0]), best);
}

/* Theorem 3.4 and Corollary 3.5, with edges of any length. */
static void the_nodal_cover_keeps_its_guarantees(Random *random)
{
    int optimum;
    Outcome outcome = solve(random_edge_case(random, random_below(random, 2) ? 4 : 14, false), EDGES_NODAL,
                            false, &optimum);
    EXPECT(outcome.objective <= 2 * optimum);
    EXPECT(outcome.objective <= 2 * outcome.bound);
    EXPECT(outcome.objective <= detail_of("nodal_greedy"));
    EXPECT(detail_of("nodal_greedy") <= 2 * (1 + log(MAX(detail_of("rows"), 1))) * optimum);
}

static int doubled_optima;

static void the_nodal_cover_of_short_edges_is_the_best_at_nodes(Random *random)
{
    EdgeCase *instance = random_edge_case(random, 4, true);
    instance->radius = MAX(instance->radius, 4);
    int optimum, at_nodes = fewest_facilities(instance, true, &(uint64_t){0});
    EXPECT_EQUAL(solve(instance, EDGES_NODAL, false, &optimum).objective, at_nodes);
    doubled_optima += at_nodes == 2 * optimum;
}

static void the_factor_of_two_was_met(Random *random)
{
    (void)random;
    EXPECT(doubled_optima > 0);
}

/* The length of the edges in this mask if they are one simple cycle, or else NAN. Sets the mask of their
 * nodes. */
static double cycle_length(const Graph *graph, int edges, int *nodes)
{
    int degrees[MOST_NODES] = {0}, reached = 0;
    double length = 0;
    *nodes = 0;
    for (int pass = 0; pass < MOST_EDGES; pass++)
        for (int index = 0; index < graph->edges.count; index++) {
            Edge edge = graph->edges.items[index];
            int ends = 1 << edge.ends[0] | 1 << edge.ends[1];
            if (!(edges >> index & 1))
                continue;
            if (!reached || (reached & ends))
                reached |= ends;
            *nodes |= ends;
            degrees[edge.ends[0]] += pass == 0;
            degrees[edge.ends[1]] += pass == 0;
            length += pass == 0 ? edge.length : 0;
        }
    for (int node = 0; node < MOST_NODES; node++)
        if (degrees[node] != 0 && degrees[node] != 2)
            return NAN;
    return reached == *nodes ? length : NAN;
}

/* Marks the multiples of one half inside other edges that Definition 2.6 names for this cycle. */
static void mark_cycle_points(const EdgeCase *instance, int edges, int nodes, double length, uint64_t *halves)
{
    double wanted = fmod(instance->radius - fmod(length / 2, instance->radius), instance->radius);
    for (int index = 0; index < instance->graph.edges.count; index++) {
        Edge edge = instance->graph.edges.items[index];
        for (int half = 1; half < 2 * edge.length && !(edges >> index & 1); half++) {
            double distance = INFINITY;
            for (int node = 0; node < MOST_NODES; node++)
                if (nodes >> node & 1)
                    distance = fmin(distance,
                                    fmin(instance->between[node][edge.ends[0]] + half / 2.0,
                                         instance->between[node][edge.ends[1]] + edge.length - half / 2.0));
            halves[index] |= (uint64_t)(distance == wanted) << half;
        }
    }
}

static void count_cycle(void *count, const Cycle *cycle)
{
    *(int *)count += cycle->edges.count > 0;
}

/* Every set of edges is tried as a cycle. */
static void cycle_points_match_their_definition(Random *random)
{
    const EdgeCase *instance = random_edge_case(random, 7, false);
    const Graph *graph = &instance->graph;
    double longest = random_below(random, 2) ? INFINITY : (double)random_below(random, 16);
    uint64_t expected[MOST_EDGES] = {0};
    int cycles = 0, visited = 0, nodes;
    for (int edges = 1; edges < 1 << graph->edges.count; edges++) {
        double length = cycle_length(graph, edges, &nodes);
        if (length <= longest) {
            mark_cycle_points(instance, edges, nodes, length, expected);
            cycles++;
        }
    }
    CycleLimits limits = {.longest = longest, .most_cycles = cycles, .most_steps = INT_MAX};
    EXPECT_EQUAL(visit_cycles(graph, limits, count_cycle, &visited), cycles);
    limits.most_cycles--;
    EXPECT(cycles == 0 || visit_cycles(graph, limits, count_cycle, &visited) == NONE);
    EXPECT_EQUAL(visited, cycles);

    GraphPoints points = cycle_points(streets_new(graph, instance->is_demand, instance->radius), longest);
    for (int i = 0; i < points.count; i++) {
        GraphPoint at = points.items[i];
        uint64_t bit = (uint64_t)1 << (int)(2 * at.offset);
        EXPECT(2 * at.offset == floor(2 * at.offset) && (expected[at.edge] & bit));
        expected[at.edge] &= ~bit;
    }
    for (int edge = 0; edge < graph->edges.count; edge++)
        EXPECT(expected[edge] == 0);
}

/* Corollary 2.8. A chain of rings has exponentially many paths, but no more cycles than rings. */
static void a_cactus_takes_few_steps(Random *random)
{
    int rings = random_between(random, 1000, 1200), visited = 0;
    Edges edges = {0};
    for (int node = 0; node < 2 * rings; node += 2) {
        PUSH(edges, (Edge){.ends = {node + 2, node}, .length = 1});
        PUSH(edges, (Edge){.ends = {node + 1, node}, .length = 1});
        PUSH(edges, (Edge){.ends = {node + 1, node + 2}, .length = 1});
    }
    Graph graph = graph_of_edges(&edges, 2 * rings + 1);
    CycleLimits limits = {.longest = INFINITY, .most_cycles = rings, .most_steps = 20 * rings};
    EXPECT_EQUAL(visit_cycles(&graph, limits, count_cycle, &visited), rings);
    /* A generous length must not make each ring search the whole chain, which would poll several times. */
    int64_t before = seen_events.poll;
    limits.longest = 10 * rings;
    EXPECT_EQUAL(visit_cycles(&graph, limits, count_cycle, &visited), rings);
    EXPECT(seen_events.poll - before < 3 * (int64_t)rings);
}

int main(void)
{
    TRIALS(auto_matches_brute_force, 4000);
    TRIALS(existing_facilities_may_be_set_back, 400);
    TRIALS(scaling_changes_nothing, 1500);
    TRIALS(auto_is_exact_off_the_lattice, 1000);
    TRIALS(the_half_grid_is_exact, 500);
    TRIALS(the_program_is_exact, 200);
    TRIALS(the_dominating_set_holds_an_optimum, 1500);
    TRIALS(greedy_covers_with_a_valid_bound, 1000);
    TRIALS(greedy_starts_with_the_best_position, 1000);
    TRIALS(the_nodal_cover_keeps_its_guarantees, 1000);
    TRIALS(the_nodal_cover_of_short_edges_is_the_best_at_nodes, 500);
    TRIALS(the_factor_of_two_was_met, 1);
    TRIALS(cycle_points_match_their_definition, 1000);
    TRIALS(a_cactus_takes_few_steps, 2);
    return finish_tests();
}
