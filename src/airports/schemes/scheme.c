#include "airports/schemes/scheme.h"

#include "airports/paths/lin_kernighan.h"
#include "airports/schemes/chunks.h"
#include "airports/schemes/interface.h"
#include "airports/schemes/portal_program.h"
#include "airports/schemes/portals.h"
#include "airports/start/packing.h"

enum {
    /* A shift is good only on average, so the best of a few is kept, while that is quick. */
    PORTAL_SHIFTS = 6,
    GRID_SHIFTS = 3,
    MOST_CITIES_FOR_SHIFTS = 20000,
    /* On a larger cell the portal program would mostly use up its work in vain. */
    MOST_CITIES_OF_SPARSE_CELL = 40
};

/* Past these, `portals` refuses and a cell falls back on chunks. */
static const int64_t PORTAL_WORK = 3000000000, SCHEME_WORK = 2000000000, LEAST_CELL_WORK = 100000;

static const char *const OTHER_METHOD = "Method 'auto' handles any problem.";

static bool is_in_plane(const Cities *cities)
{
    return !cities->problem.railways && !cities->problem.space->is_ellipsoid;
}

bool chunks_apply(const Cities *cities)
{
    return is_in_plane(cities) && has_uniform_airports(cities) &&
           isfinite(cities->problem.airport_costs[0]) && !cities->problem.components;
}

static void require_plane(const Cities *cities, const char *method)
{
    if (!is_in_plane(cities))
        fail(FAILURE_UNSUPPORTED,
             "Method 'auto' handles any problem, and ST_Transform projects longitude and latitude.",
             "method '%s' needs projected points, and no list of railways", method);
}

static void require_uniform(const Cities *cities, const char *method)
{
    require_plane(cities, method);
    if (!chunks_apply(cities))
        fail(FAILURE_UNSUPPORTED, OTHER_METHOD,
             "method '%s' needs one finite airport cost for all cities, and cannot fix the number of "
             "components",
             method);
}

static void describe_portals(double epsilon)
{
    detail_set("portals_per_side", portals_per_side(epsilon));
    detail_set("crossings_per_square", MOST_CROSSINGS);
    detail_set("state_limit", MOST_PORTAL_STATES);
}

void run_portals(Cities *cities, double epsilon, Layout *layout)
{
    require_plane(cities, "portals");
    if (cities->problem.count > MOST_PORTAL_CITIES)
        fail(FAILURE_LIMIT, OTHER_METHOD, "method 'portals' handles up to %d cities, but there are %d",
             MOST_PORTAL_CITIES, cities->problem.count);
    Layout rough = layout_new(cities);
    build_by_packing(cities, &rough);
    PortalReport report = lay_out_by_portals(cities, epsilon, rough.cost, PORTAL_SHIFTS, PORTAL_WORK,
                                             &(Random){.state = current_run->seed}, layout);
    describe_portals(epsilon);
    detail_set("shifts", report.shifts);
    detail_set("most_states", report.most_states);
    if (report.shifts == 0 && !current_run->hit_deadline)
        fail(FAILURE_LIMIT, "A larger epsilon has fewer portals. Method 'auto' handles any problem.",
             "method 'portals' passes its limit %s %d states in a table, with %d portals a side",
             report.most_states > MOST_PORTAL_STATES ? "of" : "on work, though not that of",
             MOST_PORTAL_STATES, portals_per_side(epsilon));
    if (isinf(layout->cost) && !current_run->hit_deadline)
        fail(FAILURE_UNSUPPORTED, OTHER_METHOD,
             "method 'portals' found no solution with at most %d railways leaving each square",
             MOST_CROSSINGS);
}

static void chunk_cities(Cities *cities, double epsilon, Layout *layout)
{
    const int *order = NULL;
    if (cities->problem.shape == SHAPE_PATHS) {
        cities_find_neighbours(cities);
        Tour tour = tour_new(cities, true);
        improve_tour(&tour, &(Random){0}, 0);
        order = tour_cities(&tour);
    }
    lay_out_by_chunks(cities, epsilon, order, layout);
}

void run_chunks(Cities *cities, double epsilon, Layout *layout)
{
    require_uniform(cities, "chunks");
    chunk_cities(cities, epsilon, layout);
}

typedef struct {
    int cells, by_portals, fell_back;
} CellTally;

static void solve_cell(const Cities *whole, const int *members, int count, double epsilon, int64_t work,
                       Random *random, Edges *railways, CellTally *tally)
{
    Scope scope = scope_open();
    AirportProblem problem = whole->problem;
    Place *places = NEW(Place, count);
    double *loads = NEW(double, count);
    for (int i = 0; i < count; i++) {
        places[i] = problem.places[members[i]];
        loads[i] = problem.loads[members[i]];
    }
    problem.count = count;
    problem.places = places;
    problem.loads = loads;
    Cities *cell = cities_new(&problem);
    Layout layout = layout_new(cell);
    chunk_cities(cell, epsilon, &layout);

    double dense_cost = layout.cost;
    bool is_sparse = count <= MOST_CITIES_OF_SPARSE_CELL && !out_of_time();
    PortalReport report = {0};
    if (is_sparse)
        report = lay_out_by_portals(cell, epsilon, dense_cost, 1, work, random, &layout);
    if (report.shifts == 0)
        tally->fell_back++;
    if (layout.cost < dense_cost * (1 - LEAST_GAIN))
        tally->by_portals++;
    tally->cells++;
    for (int i = 0; i < layout.railways.count; i++)
        PUSH(*railways, (Edge){.ends = {members[layout.railways.items[i].ends[0]],
                                        members[layout.railways.items[i].ends[1]]}});
    scope_close(scope);
}

/* The main grid's cells are as wide as one over epsilon airports cost. */
static Lists main_grid_cells(const Cities *cities, double epsilon, Random *random)
{
    const AirportProblem *problem = &cities->problem;
    double airports = airports_per_component(problem) * cities->airport_costs[0];
    double width = length_costing(problem, airports / epsilon);
    double shift_x = random_share(random);
    double shift_y = random_share(random);
    IdMap cells = id_map_new(0);
    int *cell_of = NEW(int, problem->count);
    for (int city = 0; city < problem->count; city++) {
        Point cell = {floor(problem->places[city].at.x / width + shift_x),
                      floor(problem->places[city].at.y / width + shift_y)};
        cell_of[city] = id_map_add(&cells, point_key(cell));
    }
    return lists_by_group(cell_of, problem->count, cells.ids.count);
}

void run_scheme(Cities *cities, double epsilon, Layout *layout)
{
    require_uniform(cities, "scheme");
    Random random = {current_run->seed};
    int count = cities->problem.count, shifts = count <= MOST_CITIES_FOR_SHIFTS ? GRID_SHIFTS : 1;
    describe_portals(epsilon);
    for (int shift = 0; shift < shifts && (shift == 0 || !out_of_time()); shift++) {
        Scope scope = scope_open();
        Lists cells = main_grid_cells(cities, epsilon, &random);
        Edges railways = {0};
        CellTally tally = {0};
        RESERVE(railways, count);
        for (int cell = 0; cell < cells.count; cell++) {
            int size = list_size(&cells, cell);
            solve_cell(cities, list_items(&cells, cell), size, epsilon,
                       MAX(SCHEME_WORK / shifts / count * size, LEAST_CELL_WORK), &random, &railways, &tally);
        }
        double before = layout->cost;
        layout_offer(cities, layout, &railways);
        detail_add("shifts", 1);
        if (layout->cost < before) {
            detail_set("cells", tally.cells);
            detail_set("cells_better_by_portals", tally.by_portals);
            detail_set("cells_fallen_back", tally.fell_back);
        }
        scope_close(scope);
    }
}
