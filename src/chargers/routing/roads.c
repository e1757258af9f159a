#include "chargers/routing/roads.h"

static const Graph *graph_of_costs(const Roads *roads, bool is_turned)
{
    Graph *graph = NEW(Graph, 1);
    *graph = graph_directed(roads->graph, roads->costs, is_turned);
    return graph;
}

RoadSearch road_search_new(const ChargerProblem *problem)
{
    const Roads *roads = &problem->roads;
    const Graph *forward = graph_of_costs(roads, false);
    RoadSearch search = {.forward = forward,
                         .backward = forward,
                         .one_edge = problem->model == HOPS_ON_EDGES,
                         .paths = paths_with_ties(forward)};
    search.via = search.paths.via;
    if (roads->is_directed)
        search.backward = graph_of_costs(roads, true);
    return search;
}

void road_search_run(RoadSearch *search, int node, bool backward, double range, int target)
{
    Paths *paths = &search->paths;
    paths->graph = backward ? search->backward : search->forward;
    paths_start_in_range(paths, node, range);
    for (int steps = 0;; steps++) {
        int settled = paths_next_in_range(paths);
        if (settled == NONE || settled == target || search->one_edge)
            break;
        poll_at(steps);
    }
    if (paths->ties->was_broken)
        search->broke_tie = true;
}
