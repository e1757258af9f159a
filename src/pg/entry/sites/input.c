#include "pg/entry/sites/input.h"

#include "pg/entry/sites/distances.h"
#include "pg/entry/sites/roads.h"
#include "travel/straight.h"

Located located_new(const char *source, ColumnKind kind, bool needs_geometry)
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

void read_located(Call *call, Located *located, Column *const *common, Column *const *more, bool has_nodes)
{
    VECTOR(Column *) columns = {0};
    PUSH(columns, &located->id);
    for (int i = 0; common[i]; i++)
        PUSH(columns, common[i]);
    for (int i = 0; more && more[i]; i++)
        PUSH(columns, more[i]);
    if (has_nodes)
        PUSH(columns, &located->node);
    PUSH(columns, &located->geom);
    PUSH(columns, NULL);
    located->count = source_read(call, located->source, columns.items);
}

static void note_rows(SiteInput *input, const Located *sites, const Located *demand, int point_count)
{
    int *rows = NEW(int, point_count), *part_counts = NEW(int, demand->count);
    const int *starts = demand->geom.starts.items;
    for (int row = 0, point = 0; row < demand->count; row++) {
        part_counts[row] = demand->geom.present ? starts[row + 1] - starts[row] : 1;
        for (int part = 0; part < part_counts[row]; part++)
            rows[point++] = row;
    }
    input->site_rows = ints_identity(sites->count);
    input->demand_rows = rows;
    input->part_counts = part_counts;
    input->site_geom = COPY(&sites->geom, 1);
}

SiteInput read_site_input_with(Call *call, MoreColumns more)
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
    sites.geom.keeps_areas = more.keeps_areas;
    if (more.covers) {
        sites.id.stand_in = "seq";
        /* A plan that was made from a table alone has NULL for a geometry. */
        sites.geom.needless_with = has_table ? more.covers : NULL;
    }
    cost.default_number = more.default_cost;
    read_located(call, &sites, (Column *[]){&cost, &required, &capacity, NULL}, more.sites, has_nodes);
    const double *capacities = finite_capacities(&capacity);
    call->has_capacities = capacities != NULL;
    read_located(call, &demand, (Column *[]){&weight, NULL}, more.demand, has_nodes);
    DemandPoints points = demand_points_of(&demand.id, &demand.geom, &weight);

    SiteInput input = {.problem = {.weights = points.weights,
                                   .demand_ids = points.ids,
                                   .costs = cost.numbers.items,
                                   .required = COPY(required.truths.items, sites.count),
                                   .capacities = capacities},
                       .site_ids = sites.id.ids.items,
                       .site_points = sites.geom.points.items,
                       .demand_points = points.points};
    note_rows(&input, &sites, &demand, points.count);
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

SiteInput read_site_input(Call *call)
{
    return read_site_input_with(call, (MoreColumns){.default_cost = 1});
}

static double *numbers_at(const Column *column, const int *rows, int count)
{
    double *numbers = NEW(double, count);
    for (int i = 0; i < count; i++)
        numbers[i] = column->numbers.items[rows[i]];
    return numbers;
}

double *site_numbers(const SiteInput *input, const Column *column)
{
    return numbers_at(column, input->site_rows, input->problem.travel->site_count);
}

double *demand_numbers(const SiteInput *input, const Column *column)
{
    return numbers_at(column, input->demand_rows, input->problem.travel->demand_count);
}

int report_unreachable(Call *call, const SiteInput *input, const bool *is_reachable)
{
    Ints unreachable = {0};
    for (int demand = 0; demand < input->problem.travel->demand_count; demand++)
        if (!is_reachable[demand])
            PUSH(unreachable, demand);
    call_unreachable(call, "demand points", input->problem.demand_ids, &unreachable);
    return unreachable.count;
}

void keep_reachable(Call *call, SiteInput *input, const bool *is_reachable)
{
    SiteProblem *problem = &input->problem;
    if (report_unreachable(call, input, is_reachable) == 0)
        return;
    Ints kept = flagged_indices(is_reachable, problem->travel->demand_count);
    double *weights = NEW(double, kept.count);
    int64_t *ids = NEW(int64_t, kept.count);
    int *rows = NEW(int, kept.count);
    Point *points = input->demand_points ? NEW(Point, kept.count) : NULL;
    for (int i = 0; i < kept.count; i++) {
        weights[i] = problem->weights[kept.items[i]];
        ids[i] = problem->demand_ids[kept.items[i]];
        rows[i] = input->demand_rows[kept.items[i]];
        if (points)
            points[i] = input->demand_points[kept.items[i]];
    }
    problem->travel = travel_for_demand(problem->travel, &kept);
    problem->weights = weights;
    problem->demand_ids = ids;
    input->demand_rows = rows;
    input->demand_points = points;
}
