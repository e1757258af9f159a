/* The search for wide radii: its running distances against fresh ones, and its covers against known optima.
 */
#include "edge_cases.h"
#include "edges/edges.h"
#include "edges/search/catchments.h"
#include "edges/search/hopping.h"
#include "edges/sites/sites.h"

/* With loops, parallel edges, edges of no length and separate parts; none is longer than 2. */
static Streets *random_streets(Random *random, double radius)
{
    int nodes = random_between(random, 2, 60);
    Edges edges = {0};
    bool *is_demand = NEW(bool, 2 * nodes);
    for (int count = random_between(random, 1, 2 * nodes); count > 0; count--) {
        int node = random_below(random, nodes), other = (node + random_below(random, 5)) % nodes;
        is_demand[edges.count] = random_below(random, 5) > 0;
        PUSH(edges, (Edge){.ends = {node, other}, .length = random_below(random, 21) / 10.0});
    }
    Graph graph = graph_of_edges(&edges, nodes);
    return streets_new(&graph, is_demand, radius);
}

static void check_catchments(const Catchments *catchments, const Ints *facilities)
{
    const Graph *graph = catchments->graph;
    Paths paths = paths_new(graph);
    for (int i = 0; i < facilities->count; i++)
        paths_from_node(&paths, facilities->items[i], 0);
    paths_finish(&paths, INFINITY);
    int gaps = 0;
    for (int index = 0; index < graph->edges.count; index++) {
        Edge edge = graph->edges.items[index];
        double around = paths.distances[edge.ends[0]] + edge.length + paths.distances[edge.ends[1]];
        bool has_gap = catchments->is_demand[index] && around > 2 * catchments->reach;
        EXPECT_EQUAL(catchments->is_listed[index], has_gap);
        gaps += has_gap;
    }
    EXPECT_EQUAL(catchments->gaps.count, gaps);
    for (int node = 0; node < graph->node_count; node++)
        EXPECT(catchments->distances[node] == paths.distances[node]);
}

static void catchments_follow_the_facilities(Random *random)
{
    const Streets *streets = random_streets(random, 3.01);
    int nodes = streets->graph.node_count;
    Catchments catchments = catchments_new(&streets->graph, streets->is_demand.items, streets->radius);
    bool *is_facility = NEW(bool, nodes);
    for (int update = 0; update < 12; update++) {
        for (int change = random_below(random, nodes); change >= 0; change--)
            is_facility[random_below(random, nodes)] = random_below(random, 5) == 0;
        Ints facilities = flagged_indices(is_facility, nodes);
        catchments_update(&catchments, &facilities, is_facility);
        check_catchments(&catchments, &facilities);
    }
}

/* Given the positions of an optimum among its sites, it must find as few facilities. */
static void hopping_finds_an_optimum_among_its_sites(Random *random)
{
    const Streets *streets = random_streets(random, random_between(random, 2, 5));
    Outcome outcome;
    GraphPoints optimum = cover_edges(&(EdgeProblem){.streets = streets}, EDGES_AUTO, &outcome);
    if (optimum.count == 0)
        return;
    EdgePlan plan = plan_of(node_points(&streets->graph));
    incumbent_bound(&plan.best, outcome.bound);
    Hopping *hopping = hopping_new(streets, 1.0 / random_between(random, 2, 12), &optimum, random);
    for (int turn = 0; turn < 300 && !plan_is_finished(&plan); turn++) {
        hopping_improve(hopping, &plan, 20000);
        EXPECT_EQUAL(streets_gaps(streets, &plan.facilities).count, 0);
    }
    EXPECT_EQUAL(plan.facilities.count, optimum.count);
}

static void a_wide_radius_is_proven_on_a_ring(Random *random)
{
    int fewest = random_between(random, 3, 5);
    const Streets *streets = doubled_ring(random, 1200, fewest);
    Outcome outcome;
    GraphPoints cover = cover_edges(&(EdgeProblem){.streets = streets}, EDGES_AUTO, &outcome);
    EXPECT_EQUAL(cover.count, fewest);
    EXPECT_EQUAL(outcome.bound, fewest);
    EXPECT(detail_of("probes") > 0);
}

/* With room for a few probes only, it starts over again and again, and must still offer nothing but covers.
 */
static void hopping_starts_over_when_memory_is_short(Random *random)
{
    enum { BYTES = 20000 };
    const Streets *streets = doubled_ring(random, 200, 6);
    EdgePlan plan = plan_of(node_points(&streets->graph));
    size_t limit = current_run->memory.limit;
    Scope trial = scope_open();
    hopping_new(streets, 0.1, &(GraphPoints){0}, random);
    size_t used = current_run->memory.used;
    scope_close(trial);
    current_run->memory.limit = used + BYTES;
    Hopping *hopping = hopping_new(streets, 0.1, &(GraphPoints){0}, random);
    current_run->memory.limit = limit;
    int restarts = 0;
    for (int turn = 0; turn < 200; turn++) {
        double probes = detail_of("probes");
        hopping_improve(hopping, &plan, 10000);
        restarts += detail_of("probes") < probes;
    }
    EXPECT(restarts > 0);
    EXPECT(plan.facilities.count < 10);
    EXPECT_EQUAL(streets_gaps(streets, &plan.facilities).count, 0);
}

int main(void)
{
    TRIALS(catchments_follow_the_facilities, 150);
    TRIALS(hopping_finds_an_optimum_among_its_sites, 60);
    TRIALS(a_wide_radius_is_proven_on_a_ring, 3);
    TRIALS(hopping_starts_over_when_memory_is_short, 3);
    return finish_tests();
}
