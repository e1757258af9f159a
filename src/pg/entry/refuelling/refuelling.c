/* SQL entry point: refuelling stations for flows. */
#include "pg/entry/chargers/roads.h"
#include "pg/entry/entry.h"
#include "pg/entry/refuelling/flows.h"
#include "pg/io/rows.h"

#include "base/sort.h"
#include "refuelling/refuelling.h"

typedef struct {
    RefuelProblem problem;
    FlowRows flows;
    const int64_t *site_ids;
    const Point *site_points; /* NULL if the edges have no geometry */
} RefuelInput;

static void read_goal(const Call *call, RefuelProblem *problem)
{
    problem->range = argument_number(call, "range", MAY_BE_INFINITE);
    problem->max_sites = argument_count_or(call, "max_sites", 0, INT_MAX);
    problem->budget = argument_number_or(call, "budget", MAY_BE_INFINITE, INFINITY);
    problem->seeks_share = !argument_given(call, "max_sites") && !argument_given(call, "budget");
    problem->coverage = argument_coverage(call, "max_sites");
}

static void read_sites(Terminals *terminals, RefuelInput *input)
{
    Column id = KEY_COLUMN;
    Column cost = DEFAULT_ONE_COLUMN("cost");
    Column required = {.name = "required", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING | MAY_BE_NULL};
    int first = terminals->accesses.count;
    read_site_terminals(terminals, &id, &cost, &required);
    for (int row = 0; row < id.ids.count; row++) {
        const Access *access = &terminals->accesses.items[first + row];
        if (access->is_too_far && required.truths.items[row])
            fail(FAILURE_INPUT, psprintf("Pass max_access => %.0f to staloc.network.", ceil(access->length)),
                 "sites: %s is required, but further from the network than max_access", row_name(&id, row));
    }
    Ints kept = judge_terminals(terminals, "flows", input->flows.end_ids.items, &id);
    for (int site = 0; site < kept.count; site++) {
        id.ids.items[site] = id.ids.items[kept.items[site]];
        cost.numbers.items[site] = cost.numbers.items[kept.items[site]];
        required.truths.items[site] = required.truths.items[kept.items[site]];
    }
    input->site_ids = id.ids.items;
    if (terminals->edges->network->has_geometry && kept.count > 0)
        input->site_points = terminals->locations.items + first;
    input->problem.site_count = kept.count;
    input->problem.site_costs = cost.numbers.items;
    input->problem.is_required = required.truths.items;
}

/* What a unit of length costs on the median edge, which one prohibitive cost does not change. */
static double usual_rate(const RoadMap *roads)
{
    const Edges *edges = &roads->network->graph.edges;
    KeyedVector rates = {0};
    for (int edge = 0; edge < edges->count; edge++)
        if (edges->items[edge].length > 0)
            PUSH(rates, (Keyed){.key = MIN(roads->costs[0][edge], roads->costs[1][edge]) /
                                       edges->items[edge].length});
    sort_keyed(rates.items, rates.count);
    double rate = rates.count ? rates.items[(rates.count - 1) / 2].key : 0;
    memory_free(rates.items);
    return rate;
}

static void read_input(Call *call, RefuelInput *input)
{
    RefuelProblem *problem = &input->problem;
    read_goal(call, problem);
    EdgesSource edges = read_edges_for(call, EDGES_FOR_CHARGERS, NULL);
    Terminals terminals = terminals_new(call, &edges);
    input->flows = read_flows(&terminals);
    read_sites(&terminals, input);
    if (isfinite(problem->range))
        frame_check_distance(&call->frame, "range", problem->range);
    TerminalRoads roads = put_on_roads(&terminals, false);
    problem->flow_count = input->flows.ids.count;
    problem->weights = input->flows.weights.items;
    problem->roads = roads.roads;
    problem->nodes = roads.cut->nodes;
    problem->driveways = roads.driveways;
    /* A stretch has two ends, and so has a part in which two paths differ. */
    problem->length_error = 2 * edges.network->length_error;
    if (problem->length_error > 0)
        problem->cost_error = problem->length_error * usual_rate(&edges.roads);
    detail_set("flows", problem->flow_count);
    detail_set("sites", problem->site_count);
}

/* They are the diagonal of a matrix of trips, and often its heaviest cells. */
static void notice_flows_that_stay(const RefuelInput *input)
{
    const RefuelProblem *problem = &input->problem;
    Ints staying = {0};
    for (int flow = 0; flow < problem->flow_count; flow++)
        if (problem->weights[flow] > 0 &&
            place_of_terminal(problem, 2 * flow) == place_of_terminal(problem, 2 * flow + 1))
            PUSH(staying, flow);
    if (staying.count > 0)
        host_notice(psprintf("flows: origin and destination are the same place in %d %s, starting with id %s",
                             staying.count, staying.count == 1 ? "row" : "rows",
                             id_name(input->flows.ids.items[staying.items[0]])),
                    "Only a station at that place serves such a flow. Leave it out if it needs none.");
}

static void put_stations(Call *call, const RefuelInput *input, const RefuelPlan *plan)
{
    const RefuelProblem *problem = &input->problem;
    for (int i = 0; i < plan->sites.count; i++) {
        int site = plan->sites.items[i];
        double weight = 0;
        FOR_ITEMS (flow, &plan->covers, i)
            weight += problem->weights[flow];
        put_id(call, input->site_ids[site]);
        put_point_at(call, input->site_points, site);
        put_number(call, problem->site_costs[site]);
        put_ids_at(call, input->flows.ids.items, list_items(&plan->covers, i), list_size(&plan->covers, i));
        put_number(call, weight);
    }
}

SQL_SOLVER(place_refuelling)
{
    RefuelMethod method = argument_method(call, REFUEL_METHODS);
    RefuelInput input = {0};
    read_input(call, &input);
    notice_flows_that_stay(&input);
    RefuelModel *model = refuelling_model(&input.problem);
    call_unreachable(call, "flows", input.flows.ids.items, &model->unreachable);
    RefuelPlan plan = place_refuelling(model, method);
    detail_set("served_weight", plan.served_weight);
    detail_set("reachable_weight", plan.reachable_weight);
    call_solved(call, plan.outcome);
    put_stations(call, &input, &plan);
}
