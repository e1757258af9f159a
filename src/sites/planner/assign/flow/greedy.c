#include "sites/planner/assign/flow/greedy.h"

#include "sites/planner/assign/flow/atlas.h"
#include "sites/planner/assign/flow/scan.h"

/* The point's cheapest open site, or the root if being unserved is better. */
static FlowCandidate first_choice(FlowTree *tree, int point)
{
    int demand = flow_demand_of(tree, point);
    FlowCandidate unserved = {.point = point, .target = tree->root, .cost = tree->unserved_costs[point]};
    double limit = tree->unserved_ranks[point] > 0 ? INFINITY : unserved.cost;
    const Options *options = &tree->model->options[demand];
    while (tree->open.count > 0) {
        for (int i = 0; i < options->count && options->costs[i] <= limit; i++) {
            tree->work++;
            if (flow_is_open(tree, options->sites[i]))
                return (FlowCandidate){
                    .point = point, .target = options->sites[i], .cost = options->costs[i]};
        }
        if (options->beyond == INFINITY || options->beyond > limit)
            break;
        options = flow_longer_list(tree, demand);
    }
    return unserved;
}

void flow_start_greedily(FlowTree *tree)
{
    const FacilityModel *model = tree->model;
    tree->is_cold = true;
    flow_tree_reprice(tree);
    for (int demand = 0; demand < model->demand_count; demand++) {
        poll_at(demand);
        if (model->loads[demand] == 0)
            continue;
        FlowCandidate arc = first_choice(tree, flow_node_of(tree, demand));
        if (arc.target != tree->root &&
            tree->levels[arc.target] + model->loads[demand] <= model->capacities[arc.target])
            flow_tree_place(tree, arc);
    }
}

void flow_serve_without_load(FlowTree *tree)
{
    for (int demand = 0; demand < tree->model->demand_count; demand++) {
        poll_at(demand);
        if (tree->model->loads[demand] > 0)
            continue;
        FlowCandidate arc = first_choice(tree, flow_node_of(tree, demand));
        tree->arcs[arc.point] = (FlowArc){.parent = arc.target, .flow = 1, .cost = arc.cost};
    }
}

static bool has_room(const FlowTree *tree, int site)
{
    return flow_is_open(tree, site) && tree->arcs[site].parent == tree->root &&
           tree->levels[site] < tree->model->capacities[site];
}

bool flow_has_room(const FlowTree *tree)
{
    for (int i = 0; i < tree->open.count; i++)
        if (has_room(tree, tree->open.items[i]))
            return true;
    return false;
}

/* The nearest site with room, by geometry or in the point's list; its target is NONE if there is none. */
static FlowCandidate nearest_room(FlowTree *tree, int demand)
{
    FlowCandidate arc = {.point = flow_node_of(tree, demand), .target = NONE};
    const Options *options = &tree->model->options[demand];
    while (true) {
        for (int i = 0; i < options->count; i++)
            if (has_room(tree, options->sites[i]))
                return (FlowCandidate){arc.point, options->sites[i], options->costs[i]};
        if (options->beyond == INFINITY)
            return arc;
        if (tree->atlas)
            break;
        options = flow_longer_list(tree, demand);
    }
    const Ways *ways = tree->model->ways;
    const TravelPlaces *places = ways->travel->places;
    double least = INFINITY;
    for (int i = 0; i < tree->open.count; i++) {
        int site = tree->open.items[i];
        double chord = has_room(tree, site)
                           ? chord_between(places->demand[demand].xyz, places->sites[site].xyz)
                           : INFINITY;
        if (chord < least) {
            least = chord;
            arc.target = site;
        }
    }
    if (arc.target != NONE)
        arc.cost = ways_straight_cost(ways, demand, arc.target);
    return arc;
}

/* Each pivot fills a site or serves a point. */
void flow_serve_greedily(FlowTree *tree)
{
    FlowScan scan = {.tree = tree, .least_gain = INFINITY};
    for (int demand = 0; demand < tree->model->demand_count; demand++) {
        int point = flow_node_of(tree, demand);
        while (tree->unserved_ranks[point] > 0 && tree->arcs[point].parent == tree->root &&
               tree->model->loads[demand] > 0 && flow_has_room(tree)) {
            host_poll();
            FlowCandidate arc = nearest_room(tree, demand);
            if (arc.target == NONE || !flow_is_gain(flow_gain(&scan, arc)))
                break;
            flow_tree_pivot(tree, arc);
        }
    }
}
