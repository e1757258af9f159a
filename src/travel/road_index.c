/*
 * A hierarchy adds the lengths of a path in another order than a plain search, so the two differ in their
 * last bits. Which one answers therefore depends on the input alone, and never on what was asked before.
 */
#include "travel/road_index.h"

#include "graph/contraction.h"
#include "graph/paths.h"

enum {
    SEARCHES_PER_BUILD = 40,   /* building takes about as long as so many searches of the whole graph */
    SETTLED_PER_CLIMB = 80,    /* and a climb as long as settling so many nodes */
    FEWEST_NODES = 2000,       /* on fewer, a search of the whole graph is hardly slower than a climb */
    MOST_LISTED_SITES = 20000, /* each takes a kilobyte, and among more a plain search soon finds enough */
    SAMPLED_SEARCHES = 12,     /* for the size of a search within a radius */
    BUILD_WORK_PER_ARC = 200,  /* roads need a fraction of it; a dense graph keeps a core */
};

RoadIndex *road_index_new(TravelRoads roads, int site_count, int demand_count)
{
    bool is_large =
        roads.from_sites->node_count >= FEWEST_NODES && MIN(site_count, demand_count) >= SEARCHES_PER_BUILD;
    RoadIndex index = {.roads = roads,
                       .site_count = site_count,
                       .demand_count = demand_count,
                       .serves_sweeps = is_large || roads.contracting == CONTRACT_ALWAYS,
                       .hierarchy = hierarchy_new(),
                       .all_at_hub = keyed_lists_new()};
    return COPY(&index, 1);
}

/* The nodes that plain searches would settle in all, judging by a sample. */
static double settled_by_plain_searches(const RoadIndex *index, double radius)
{
    const TravelRoads *roads = &index->roads;
    const int *nodes = roads->searches_from_sites ? roads->site_nodes : roads->demand_nodes;
    int count = roads->searches_from_sites ? index->site_count : index->demand_count;
    Scope scope = scope_open();
    Paths paths = paths_new(roads->searches_from_sites ? roads->from_sites : roads->from_demand);
    double settled = 0;
    for (int64_t i = 0; i < SAMPLED_SEARCHES && count > 0; i++) {
        paths_clear(&paths);
        paths_from_node(&paths, nodes[i * count / SAMPLED_SEARCHES], 0);
        paths_finish(&paths, radius);
        settled += paths.touched.count;
    }
    scope_close(scope);
    return settled * count / SAMPLED_SEARCHES;
}

bool road_index_serves_pairs(const RoadIndex *index, double radius)
{
    if (index->roads.contracting == CONTRACT_ALWAYS)
        return true;
    if (index->roads.from_sites->node_count < FEWEST_NODES)
        return false;
    double settled = (double)SEARCHES_PER_BUILD * index->roads.from_sites->node_count +
                     SETTLED_PER_CLIMB * ((double)index->site_count + index->demand_count);
    return settled < settled_by_plain_searches(index, radius);
}

bool road_index_serves_lists(const RoadIndex *index, int site_count)
{
    bool are_searches_long =
        index->roads.from_sites->node_count >= FEWEST_NODES && index->demand_count >= SEARCHES_PER_BUILD;
    return (are_searches_long || index->serves_sweeps) && site_count <= MOST_LISTED_SITES;
}

Hierarchy *road_hierarchy(RoadIndex *index)
{
    const Graph *graph = index->roads.from_sites;
    if (index->hierarchy.ranks.count == 0)
        hierarchy_build(&index->hierarchy, graph, graph == index->roads.from_demand,
                        BUILD_WORK_PER_ARC * (int64_t)graph->first_arc[graph->node_count]);
    detail_set("contracted_nodes", index->hierarchy.ranks.count - index->hierarchy.core_count);
    return &index->hierarchy;
}

HubSearch road_index_search(RoadIndex *index, const TravelRoads *roads, const Ints *sites, double radius)
{
    Hierarchy *hierarchy = road_hierarchy(index);
    Ints listed = sites ? *sites : flagged_indices(NULL, index->site_count);
    KeyedLists *at_hub = &index->all_at_hub;
    if (listed.count < index->site_count || isfinite(radius)) {
        at_hub = NEW(KeyedLists, 1);
        *at_hub = keyed_lists_new();
    }
    if (at_hub->starts.count == 0)
        list_sites_at_hubs(at_hub, hierarchy, roads, &listed, radius);
    return hub_search_new(hierarchy, roads, at_hub, index->site_count);
}
