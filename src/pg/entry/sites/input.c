#include "pg/entry/sites/input.h"

#include "pg/entry/sites/distances.h"
#include "pg/entry/sites/roads.h"
#include "travel/straight.h"

static Located located_new(const char *source, ColumnKind kind, bool needs_geometry)
{
    return (Located){.source = source,
                     .id = KEY_COLUMN,
                     .node = {.name = "node", .kind = COLUMN_ID, .flags = MAY_BE_MISSING},
                     .geom = {.name = "geom", .kind = kind, .flags = needs_geometry ? 0 : MAY_BE_MISSING}};
}

static const double *finite_capacities(const Column *capacity)
{
    for (int site = 0; site < capacity->numbers.count; site++)
        if (isfinite(capacity->numbers.items[site]))
            return capacity->numbers.items;
    return NULL;
}

SiteInput read_site_input(Call *call)
{
    bool has_edges = argument_given(call, "edges");
    bool has_table = argument_given(call, "distances");
    bool is_straight = !has_edges && !has_table;
    if (has_edges && has_table)
        fail(FAILURE_INPUT, NULL, "edges and distances cannot both be given");
    read_snap(call);
    EdgesSource edges = {0};
    if (has_edges)
        edges = read_edges_for(call, EDGES_FOR_SITES, NULL);
    bool has_nodes = has_edges && edges.network->has_node_ids;
    Located sites = located_new("sites", COLUMN_POINT, is_straight);
    Located demand = located_new("demand", has_table ? COLUMN_POINT : COLUMN_POINTS, is_straight);
    sites.geom.unless = &sites.node;
    demand.geom.unless = &demand.node;
    Column cost = DEFAULT_ONE_COLUMN("cost");
    Column weight = DEFAULT_ONE_COLUMN("weight");
    Column required = {.name = "required", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING | MAY_BE_NULL};
    Column capacity = {.name = "capacity",
                       .kind = COLUMN_NUMBER,
                       .flags = MAY_BE_MISSING | MAY_BE_NULL | MAY_BE_INFINITE,
                       .default_number = INFINITY};
    if (has_nodes)
        sites.count =
            READ_SOURCE(call, "sites", &sites.id, &cost, &required, &capacity, &sites.node, &sites.geom);
    else
        sites.count = READ_SOURCE(call, "sites", &sites.id, &cost, &required, &capacity, &sites.geom);
    const double *capacities = finite_capacities(&capacity);
    call->has_capacities = capacities != NULL;
    if (has_nodes)
        demand.count = READ_SOURCE(call, "demand", &demand.id, &weight, &demand.node, &demand.geom);
    else
        demand.count = READ_SOURCE(call, "demand", &demand.id, &weight, &demand.geom);
    DemandPoints points = demand_points_of(&demand.id, &demand.geom, &weight);

    SiteInput input = {.problem = {.weights = points.weights,
                                   .demand_ids = points.ids,
                                   .costs = cost.numbers.items,
                                   .required = COPY(required.truths.items, sites.count),
                                   .capacities = capacities},
                       .site_ids = sites.id.ids.items,
                       .site_id_name = sites.id.found_name,
                       .site_points = sites.geom.points.items,
                       .demand_points = points.points};
    const Space *space = &call->frame.space;
    if (has_edges) {
        input.problem.travel = travel_on_network(call, &edges, &sites, &demand, &input);
    } else if (has_table) {
        input.problem.travel = read_distances(call, &sites, &demand);
    } else {
        TravelPlaces places = {.space = space,
                               .sites = places_of(space, input.site_points, sites.count),
                               .demand = places_of(space, points.points, points.count)};
        input.problem.travel = travel_straight(places, sites.count, points.count);
    }
    detail_set("sites", input.problem.travel->site_count);
    detail_set("demand", points.count);
    return input;
}

void keep_reachable(Call *call, SiteInput *input, const bool *is_reachable)
{
    SiteProblem *problem = &input->problem;
    Ints kept = {0}, dropped = {0};
    for (int demand = 0; demand < problem->travel->demand_count; demand++) {
        if (is_reachable[demand])
            PUSH(kept, demand);
        else
            PUSH(dropped, demand);
    }
    call_unreachable(call, "demand points", problem->demand_ids, &dropped);
    if (dropped.count == 0)
        return;
    double *weights = NEW(double, kept.count);
    int64_t *ids = NEW(int64_t, kept.count);
    Point *points = input->demand_points ? NEW(Point, kept.count) : NULL;
    for (int i = 0; i < kept.count; i++) {
        weights[i] = problem->weights[kept.items[i]];
        ids[i] = problem->demand_ids[kept.items[i]];
        if (points)
            points[i] = input->demand_points[kept.items[i]];
    }
    problem->travel = travel_for_demand(problem->travel, &kept);
    problem->weights = weights;
    problem->demand_ids = ids;
    input->demand_points = points;
}
