/* SQL entry points: airports and railways. */
#include "pg/entry/entry.h"
#include "pg/io/aggregate.h"
#include "pg/io/rows.h"
#include "pg/io/source.h"

#include "airports/airports.h"
#include "airports/city_rows.h"

#define AIRPORT_COST_COLUMN ((Column){.name = "cost", .kind = COLUMN_NUMBER, .flags = MAY_BE_INFINITE})

static const Edges *read_railways(Call *call, const Column *city_ids)
{
    Column id = LABEL_COLUMN;
    Column ends[2] = {{.name = "source", .kind = COLUMN_ID}, {.name = "target", .kind = COLUMN_ID}};
    Column cost = {.name = "cost", .kind = COLUMN_NUMBER, .flags = MAY_BE_INFINITE};
    int count = READ_SOURCE(call, "railways", &id, &ends[0], &ends[1], &cost);
    IdMap cities = id_map_of(city_ids->ids.items, city_ids->ids.count);
    Edges *railways = NEW(Edges, 1);
    for (int row = 0; row < count; row++) {
        Edge railway = {.length = cost.numbers.items[row]};
        for (int end = 0; end < 2; end++) {
            railway.ends[end] = id_map_find(&cities, ends[end].ids.items[row]);
            if (railway.ends[end] == NONE)
                fail(FAILURE_INPUT, "A city whose geometry is NULL or empty is skipped.",
                     "railways: column \"%s\" of %s is %s, which is not in cities", ends[end].found_name,
                     row_name(&id, row), id_name(ends[end].ids.items[row]));
        }
        PUSH(*railways, railway);
        poll_at(row);
    }
    return railways;
}

/* Returns a row per city. */
static const CityRow *solve(Call *call, AirportProblem *problem, const Points *points, AirportMethod method)
{
    double epsilon = argument_number_or(call, "epsilon", 0, DEFAULT_EPSILON);
    if (epsilon == 0 || epsilon > 1)
        fail(FAILURE_INPUT, NULL, "argument \"epsilon\" is %g, but must be above 0 and at most 1", epsilon);
    if (problem->count == 0) {
        call_solved(call, (Outcome){0, 0});
        return NULL;
    }
    run_phase("tree");
    problem->space = &call->frame.space;
    problem->places = places_of(problem->space, points->items, points->count);
    Cities *cities = cities_new(problem);
    Layout layout = place_airports(cities, method, epsilon);
    const CityRow *rows = city_rows(cities, &layout);
    call_solved(call, incumbent_outcome(&layout.best));
    return rows;
}

static void put_city(Call *call, const int64_t *ids, const Points *points, CityRow row)
{
    put_id(call, ids[row.city]);
    put_integer(call, row.component + 1);
    put_flag(call, row.airports > 0);
    put_id_at(call, ids, row.next);
    put_number(call, row.airport_cost);
    put_number(call, row.railway_cost);
    put_point_at(call, points->items, row.city);
    if (points->count && row.next != NONE)
        put_line(call, (Point[]){points->items[row.city], points->items[row.next]}, 2);
    else
        put_null(call);
}

static void run_function(Call *call, AirportShape shape)
{
    AirportMethod method = argument_method(call, AIRPORT_METHODS);
    bool is_listed = argument_given(call, "railways");
    AirportProblem problem = {.shape = shape,
                              .capacity = argument_number_or(call, "capacity", MAY_BE_INFINITE, INFINITY),
                              .components = argument_count_or(call, "components", 1, 0),
                              .cost_per_length = argument_number_or(call, "cost_per_length", 0, 1)};
    Column id = KEY_COLUMN;
    Column cost = AIRPORT_COST_COLUMN;
    Column load = DEFAULT_ONE_COLUMN("load");
    Column geom = {.name = "geom", .kind = COLUMN_POINT, .flags = is_listed ? MAY_BE_MISSING : 0};
    problem.count = READ_SOURCE(call, "cities", &id, &cost, &load, &geom);
    problem.ids = id.ids.items;
    problem.airport_costs = cost.numbers.items;
    problem.loads = load.numbers.items;
    if (is_listed)
        problem.railways = read_railways(call, &id);

    const CityRow *rows = solve(call, &problem, &geom.points, method);
    for (int row = 0; row < problem.count; row++)
        put_city(call, problem.ids, &geom.points, rows[row]);
}

SQL_SOLVER(airport_forest)
{
    run_function(call, SHAPE_FOREST);
}

SQL_SOLVER(airport_paths)
{
    run_function(call, SHAPE_PATHS);
}

static void run_aggregate(Call *call, const char *name, AirportShape shape)
{
    Column geom = {.name = "geom", .kind = COLUMN_POINT};
    Column cost = AIRPORT_COST_COLUMN;
    Column capacity = {.name = "capacity",
                       .kind = COLUMN_NUMBER,
                       .flags = MAY_BE_INFINITE | MAY_BE_NULL,
                       .default_number = INFINITY};
    int count = READ_AGGREGATE(call, name, &geom, &cost, &capacity);
    AirportProblem problem = {.shape = shape,
                              .count = count,
                              .airport_costs = cost.numbers.items,
                              .loads = doubles_filled(count, 1),
                              .capacity = aggregate_constant(&capacity),
                              .cost_per_length = 1};
    call->method = AIRPORT_METHODS[AIRPORTS_AUTO];
    const CityRow *rows = solve(call, &problem, &geom.points, AIRPORTS_AUTO);
    Points airports = {0}, links = {0};
    for (int row = 0; row < count; row++) {
        if (rows[row].airports)
            PUSH(airports, geom.points.items[rows[row].city]);
        if (rows[row].next == NONE)
            continue;
        PUSH(links, geom.points.items[rows[row].city]);
        PUSH(links, geom.points.items[rows[row].next]);
    }
    put_multipoint(call, airports.items, airports.count);
    put_links(call, links.items, links.count / 2);
}

DEFINE_ENTRY(airport_forest_final, "airport_forest")
{
    run_aggregate(call, "airport_forest_agg", SHAPE_FOREST);
}

DEFINE_ENTRY(airport_paths_final, "airport_paths")
{
    run_aggregate(call, "airport_paths_agg", SHAPE_PATHS);
}
