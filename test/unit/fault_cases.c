#include "fault_cases.h"

#include "airport_cases.h"
#include "airports/airports.h"
#include "charger_cases.h"
#include "cover/dense/curve.h"
#include "cover/dense/strategy.h"
#include "dispersion_cases.h"
#include "edge_cases.h"
#include "edges/edges.h"
#include "edges/paper/special_points.h"
#include "edges/search/hopping.h"
#include "edges/sites/sites.h"
#include "facility_cases.h"
#include "line/along.h"
#include "line/given.h"
#include "line/over_points.h"
#include "line/over_stretches.h"
#include "line_cases.h"
#include "market_cases.h"
#include "matrices.h"
#include "median_cases.h"
#include "refuel_cases.h"
#include "search/driver.h"
#include "site_cases.h"
#include "sites/allocation/allocation.h"
#include "sites/capacitated.h"
#include "sites/center/center.h"
#include "sites/covering.h"
#include "sites/goals/locate.h"
#include "sites/hard_demand.h"
#include "sites/median/median.h"
#include "sites/planner/strategy.h"
#include "stop_cases.h"
#include "stops/most.h"
#include "walk_cases.h"

static Outcome checked_cover(const Matrix *matrix, const bool *required, CoverMethod method)
{
    Cover cover = cover_solve(matrix, required, method);
    EXPECT(matrix_is_covered_by(matrix, &cover.columns));
    EXPECT_EQUAL(cover.best.objective, matrix_cost_of(matrix, &cover.columns));
    return cover_outcome(&cover);
}

static Outcome cover_any_matrix(Random *random, int method)
{
    enum { COLUMNS = 14 };
    Matrix matrix = random_matrix(random, 30, COLUMNS, 4);
    bool required[COLUMNS] = {random_below(random, 2)};
    return checked_cover(&matrix, required, method);
}

static Outcome cover_intervals(Random *random, int method)
{
    Matrix matrix = shuffled_intervals(random, 20, 20, 0);
    return checked_cover(&matrix, NULL, method);
}

static DenseQuota random_spans(Random *random)
{
    enum { ROWS = 60, COLUMNS = 20 };
    Matrix matrix = random_matrix(random, ROWS, COLUMNS, 4);
    DenseQuota dense = {.spans = spans_from_rows(&matrix.rows, ints_identity(ROWS), COLUMNS),
                        .costs = matrix.costs,
                        .most_columns = 5,
                        .budget = INFINITY};
    dense.weights = spans_merge_rows(&dense.spans, random_amounts(random, ROWS));
    return dense;
}

static Outcome cover_curve(Random *random, int method)
{
    (void)method;
    DenseQuota dense = random_spans(random);
    const Selection *curve = dense_curve(&dense, 0);
    Outcome sum = {0};
    for (int count = 0; count <= dense.most_columns; count++) {
        EXPECT(curve[count].columns.count <= count);
        sum.objective += dense_weight_of(&dense, &curve[count].columns);
        sum.bound += curve[count].best.bound;
    }
    return sum;
}

static Outcome cover_spans(Random *random, int method)
{
    DenseQuota dense = random_spans(random);
    Selection selection = dense_search(&dense, (DenseOptions){.method = method});
    EXPECT(selection.columns.count <= dense.most_columns);
    EXPECT_EQUAL(selection.best.objective, dense_weight_of(&dense, &selection.columns));
    return incumbent_outcome(&selection.best);
}

static Outcome checked_quota(Random *random, CoverMethod method, double share)
{
    Matrix matrix = random_matrix(random, 30, 14, 3);
    Quota quota = {.matrix = &matrix,
                   .weights = random_amounts(random, matrix.rows.count),
                   .most_columns = share ? INT_MAX : 4,
                   .budget = share ? INFINITY : 5};
    quota.needed = share * doubles_sum(quota.weights, matrix.rows.count);
    Choice choice = partial_cover_solve(&quota, NULL, method);
    double cost = matrix_cost_of(&matrix, &choice.columns), weight = quota_weight_of(&quota, &choice.columns);
    EXPECT(quota_allows(&quota, choice.columns.count, cost, weight));
    EXPECT_EQUAL(choice.outcome.objective, share ? cost : weight);
    return choice.outcome;
}

static Outcome cover_most(Random *random, int method)
{
    return checked_quota(random, method, 0);
}

static Outcome cover_share(Random *random, int method)
{
    return checked_quota(random, method, 0.8);
}

enum { STOP_DEMAND = 30 };

static int demand_served(const StopProblem *problem, const StopPlan *plan)
{
    int served = 0;
    for (int i = 0; i < plan->count; i++)
        served |= demand_in_reach(problem, plan->stops[i].at);
    return served;
}

static double weight_served(const StopModel *model, const StopPlan *plan)
{
    int served = demand_served(model->problem, plan);
    double weight = 0;
    for (int row = 0; row < model->matrix.rows.count; row++)
        weight += served >> model->row_demand[row] & 1 ? model->problem->weights[model->row_demand[row]] : 0;
    return weight;
}

static Outcome stops_for_all(Random *random, int method)
{
    StopProblem problem = random_stop_problem(random, STOP_DEMAND, false);
    StopModel model = stops_model(&problem);
    StopPlan plan = stops_cover_all(&model, method);
    int served = demand_served(&problem, &plan);
    for (int row = 0; row < model.matrix.rows.count; row++)
        EXPECT(served >> model.row_demand[row] & 1);
    return plan.outcome;
}

static Outcome stops_for_most(Random *random, int method)
{
    StopProblem problem = random_stop_problem(random, STOP_DEMAND, false);
    StopModel model = stops_model(&problem);
    StopReach reach = stops_reach(&problem, method);
    StopPlan plan = stops_cover_most(&reach, 3, INFINITY, method);
    EXPECT(plan.count <= 3);
    EXPECT_EQUAL(plan.outcome.objective, weight_served(&model, &plan));
    return plan.outcome;
}

static Outcome stops_for_share(Random *random, int method)
{
    StopProblem problem = random_stop_problem(random, STOP_DEMAND, false);
    StopModel model = stops_model(&problem);
    StopPlan plan = stops_cover_share(&model, 0.75, method);
    double total = 0;
    for (int row = 0; row < model.matrix.rows.count; row++)
        total += problem.weights[model.row_demand[row]];
    EXPECT(weight_served(&model, &plan) >= 0.75 * total);
    return plan.outcome;
}

static Outcome walks_for_all(Random *random, int method)
{
    WalkShape shape = {.homes = MOST_WALK_HOMES, .is_stacked = true, .kind = STOPS_SERVE_ALL};
    return walk_case_solve(random_walk_case(random, shape), method);
}

static Outcome walks_with_spacing(Random *random, int method)
{
    WalkShape shape = {.homes = MOST_WALK_HOMES, .is_spaced = true, .kind = STOPS_SERVE_MOST};
    return walk_case_solve(random_walk_case(random, shape), method);
}

/* The solvers on a line are exact and have no deadline. */
static Outcome exactly(double value)
{
    return (Outcome){value, value};
}

static Outcome line_given(Random *random, int method)
{
    (void)method;
    const LineCase *instance = random_line_case(random, true, true);
    double lo[MOST_ROWS], hi[MOST_ROWS], weight;
    for (int i = 0; i < MOST_ROWS; i++)
        random_ends(random, isfinite(instance->circumference), &lo[i], &hi[i]);
    GivenIntervals problem = {MOST_ROWS, lo, hi, &instance->demand, instance->circumference, 2};
    EXPECT(choose_intervals(&problem, &weight).count <= problem.k);
    return exactly(weight);
}

static SortedPoints random_line_points(Random *random)
{
    const LineCase *instance = random_line_case(random, true, false);
    return sort_points(instance->lo, instance->weights, instance->demand.count, instance->circumference);
}

static Outcome line_over_points(Random *random, int method)
{
    (void)method;
    SortedPoints points = random_line_points(random);
    return exactly(heaviest_groups(&points, 2, 2).weight);
}

static Outcome line_centres(Random *random, int method)
{
    (void)method;
    SortedPoints points = random_line_points(random);
    return exactly(narrowest_groups(&points, 0.8 * doubles_sum(points.weights, points.count), 2).widest);
}

static Outcome placed_over(const LineDemand *demand, double circumference, double length)
{
    Measure measure = measure_of(demand, circumference);
    PlacedIntervals placed = heaviest_intervals(&measure, length, 3);
    double weight = 0;
    for (int i = 0; i < placed.count; i++)
        weight += placed.items[i].weight;
    return exactly(weight);
}

static Outcome line_over_stretches(Random *random, int method)
{
    (void)method;
    const LineCase *instance = random_line_case(random, true, true);
    return placed_over(&instance->demand, instance->circumference, 2);
}

static Outcome nearly_full_ring(Random *random, int method)
{
    (void)method;
    return placed_over(&random_line_case(random, true, true)->demand, SIZE, 4.3);
}

static Outcome line_along(Random *random, int method)
{
    (void)method;
    StopProblem stops = random_stop_problem(random, STOP_DEMAND, false);
    Lines first_track = *stops.tracks;
    first_track.count = 1;
    AlongProblem problem = {stops.space, &first_track, stops.demand, stops.weights, stops.demand_count, 1, 2};
    return exactly(place_along(&problem).weight);
}

static Outcome checked_edges(Random *random, EdgeMethod method, bool at_nodes_only)
{
    EdgeCase *instance = random_edge_case(random, 4, at_nodes_only);
    /* So that the nodes reach the middle of every edge. */
    instance->radius = MAX(instance->radius, at_nodes_only ? 2 : 1);
    EdgeProblem problem = {.streets = streets_new(&instance->graph, instance->is_demand, instance->radius),
                           .existing = instance->existing,
                           .at_nodes_only = at_nodes_only};
    Outcome outcome;
    GraphPoints facilities = cover_edges(&problem, method, &outcome);
    EXPECT(facilities.count == outcome.objective);
    APPEND(facilities, instance->existing.items, instance->existing.count);
    uint64_t open = samples_reached(instance, NULL);
    for (int i = 0; i < facilities.count; i++)
        open &= ~samples_reached(instance, &facilities.items[i]);
    EXPECT(!open);
    return outcome;
}

static Outcome edges_anywhere(Random *random, int method)
{
    return checked_edges(random, method, false);
}

static Outcome edges_from_nodes(Random *random, int method)
{
    return checked_edges(random, method, true);
}

static Outcome points_off_cycles(Random *random, int method)
{
    (void)method;
    const EdgeCase *instance = random_edge_case(random, 4, true);
    return exactly(
        cycle_points(streets_new(&instance->graph, instance->is_demand, instance->radius), 9).count);
}

/* Small enough to be disturbed at every step. */
static Outcome hopping_alone(Random *random, int method)
{
    (void)method;
    enum { FEWEST = 3 };
    const Streets *streets = doubled_ring(random, 40, FEWEST);
    EdgePlan plan = plan_of(node_points(&streets->graph));
    incumbent_bound(&plan.best, FEWEST);
    hopping_improve(hopping_new(streets, 0.1, &(GraphPoints){0}, random), &plan, INT_MAX);
    EXPECT_EQUAL(streets_gaps(streets, &plan.facilities).count, 0);
    return incumbent_outcome(&plan.best);
}

/* Just large enough to hop. */
static Outcome edges_with_wide_radius(Random *random, int method)
{
    const Streets *streets = doubled_ring(random, 360, 2);
    Outcome outcome;
    GraphPoints facilities = cover_edges(&(EdgeProblem){.streets = streets}, method, &outcome);
    EXPECT_EQUAL(streets_gaps(streets, &facilities).count, 0);
    return outcome;
}

static Outcome chargers(Random *random, int method)
{
    const ChargerCase *instance = random_charger_case(random);
    const ChargerProblem *problem = &instance->problem;
    ChargerModel *model = chargers_model(problem);
    Outcome outcome;
    Fleet fleet = place_chargers(model, method, &outcome);
    double cost = 0;
    int open = 0;
    for (int site = 0; site < SITES; site++) {
        open |= (fleet.uses[site] > 0) << site;
        cost += fleet.uses[site] > 0 ? problem->site_costs[site] : 0;
    }
    for (int i = 0; i < model->served.count; i++) {
        const Trip *trip = &problem->trips[model->served.items[i]];
        cost += trip->weight * least_travel(instance, trip, open, range_of(trip));
    }
    expect_between(0, cost, outcome.objective);
    return outcome;
}

static Outcome refuel_most(Random *random, int method)
{
    return checked_refuelling(random_refuel_case(random, false), method);
}

static Outcome refuel_share(Random *random, int method)
{
    return checked_refuelling(random_refuel_case(random, true), method);
}

static Outcome checked_airports(const AirportProblem *problem, AirportMethod method)
{
    Cities *cities = cities_new(problem);
    Layout layout = place_airports(cities, method, 1);
    EXPECT(layout_is_feasible(&layout));
    EXPECT_EQUAL(layout.cost, railways_cost(cities, &layout.railways));
    return incumbent_outcome(&layout.best);
}

static Outcome airports_of_shape(Random *random, AirportMethod method, AirportShape shape, int count,
                                 double capacity)
{
    AirportProblem problem = plain_airport_problem(random, count, 20);
    problem.shape = shape;
    problem.capacity = capacity;
    return checked_airports(&problem, method);
}

static Outcome free_forests(Random *random, int method)
{
    return airports_of_shape(random, method, SHAPE_FOREST, 7, INFINITY);
}

static Outcome limited_forests(Random *random, int method)
{
    return airports_of_shape(random, method, SHAPE_FOREST, 7, 3);
}

static Outcome free_paths(Random *random, int method)
{
    return airports_of_shape(random, method, SHAPE_PATHS, 7, INFINITY);
}

static Outcome limited_paths(Random *random, int method)
{
    return airports_of_shape(random, method, SHAPE_PATHS, 7, 3);
}

/* The portals' tables grow too fast for more cities. */
static Outcome tiny_forests(Random *random, int method)
{
    return airports_of_shape(random, method, SHAPE_FOREST, 3, 2);
}

static Outcome tiny_paths(Random *random, int method)
{
    return airports_of_shape(random, method, SHAPE_PATHS, 3, 2);
}

static Outcome restricted_airports(Random *random, int method)
{
    AirportProblem problem = any_airport_problem(random);
    return checked_airports(&problem, method);
}

static SiteCase *coverable_sites(Random *random, int model, int times, bool has_capacities)
{
    SiteCase *instance;
    do {
        instance =
            random_site_case(random, has_capacities ? 4 : MOST_SITES, has_capacities ? 7 : MOST_DEMAND);
        instance->model = model;
        instance->times = times;
    } while (!is_coverable(instance));
    double *capacities = NEW(double, instance->sites);
    for (int site = 0; site < instance->sites; site++)
        capacities[site] = random_between(random, 3, 9);
    instance->problem.capacities = has_capacities ? capacities : NULL;
    return instance;
}

static Outcome checked_site_plan(const SiteCase *instance, SitePlan plan)
{
    int open = 0;
    for (int i = 0; i < plan.sites.count; i++)
        open |= 1 << plan.sites.items[i];
    EXPECT((open & instance->required) == instance->required);
    EXPECT(instance->model == COVER || plan.sites.count <= instance->p);
    EXPECT(plan.covers.entries.count == instance->times * instance->demand);
    expect_between(0, value_of_sites(instance, open), plan.outcome.objective);
    return plan.outcome;
}

static Outcome checked_sites(const SiteCase *instance, int method)
{
    const SiteProblem *problem = &instance->problem;
    Lists reach = sites_in_reach(problem->travel, instance->radius);
    SitePlan plan;
    if (problem->capacities && instance->model == MEDIAN)
        plan = medians_under_capacity(problem, instance->p, method);
    else if (problem->capacities)
        plan = cover_under_capacity(problem, &reach, instance->radius, instance->times, method);
    else if (instance->model == MEDIAN)
        plan = solve_p_median(problem, instance->p, method);
    else if (instance->model == CENTER)
        plan = solve_p_center(problem, instance->p, method);
    else
        plan = solve_cover_points(problem, &reach, instance->radius, instance->times, method);
    return checked_site_plan(instance, plan);
}

/* Every pair has a way, so that objective and bound are finite. */
static Outcome dispersed(Random *random, int method)
{
    return checked_dispersion(random_dispersion(random, ON_PLANE, 24, 6), method);
}

static Outcome medians(Random *random, int method)
{
    return checked_sites(coverable_sites(random, MEDIAN, 1, false), method);
}

static Outcome limited_medians(Random *random, int method)
{
    return checked_sites(coverable_sites(random, MEDIAN, 1, true), method);
}

static Outcome centers(Random *random, int method)
{
    return checked_sites(coverable_sites(random, CENTER, 1, false), method);
}

static Outcome most_of_market(Random *random, int method)
{
    MarketCase *instance = tangled_market(random);
    limit_market(random, instance);
    return replayed_market_plan(instance, method).outcome;
}

static Outcome half_of_market(Random *random, int method)
{
    MarketCase *instance = tangled_market(random);
    instance->problem.has_target = true;
    instance->problem.target = 0.5;
    return replayed_market_plan(instance, method).outcome;
}

static Outcome cover_once(Random *random, int method)
{
    return checked_sites(coverable_sites(random, COVER, 1, false), method);
}

static Outcome cover_twice(Random *random, int method)
{
    return checked_sites(coverable_sites(random, COVER, 2, false), method);
}

static SiteCase *contracted_sites(Random *random, int model)
{
    SiteCase *instance;
    do
        instance = coverable_sites(random, model, 1, false);
    while (!instance->is_contracted);
    return instance;
}

static Outcome medians_by_hierarchy(Random *random, int method)
{
    return checked_sites(contracted_sites(random, MEDIAN), method);
}

static Outcome hard_demand_by_hierarchy(Random *random, int method)
{
    const SiteCase *instance = contracted_sites(random, COVER);
    const SiteProblem *problem = &instance->problem;
    HardDemand hard = find_hard_demand(problem->travel, NULL, instance->radius, 1);
    SitePlan plan = cover_hard_demand(problem, &hard.rows, NULL, instance->radius, 1, method);
    return checked_site_plan(instance, plan);
}

static Outcome limited_cover(Random *random, int method)
{
    return checked_sites(coverable_sites(random, COVER, 1, true), method);
}

static Outcome most_from_sites(Random *random, int method)
{
    const SiteCase *instance = random_site_case(random, MOST_SITES, MOST_DEMAND);
    WeightedReach reach = weighted_reach(&instance->problem, NULL, 3);
    SitePlan plan = solve_max_cover_points(&instance->problem, reach, 3, instance->p, INFINITY, method);
    double weight = 0;
    for (int i = 0; i < plan.sites.count; i++)
        FOR_ITEMS (demand, &plan.covers, i) {
            EXPECT(instance->distances[demand][plan.sites.items[i]] <= 3);
            weight += instance->problem.weights[demand];
        }
    EXPECT(plan.sites.count <= instance->p);
    EXPECT_EQUAL(plan.outcome.objective, weight);
    return plan.outcome;
}

static Outcome checked_facilities(Random *random, int method, unsigned features)
{
    const FacilityCase *instance = random_facility_case(random, 6, 8, features | WITH_DECIMALS);
    FacilityPlan plan = facility_plan_new(instance->model);
    solve_facilities(instance->model, &plan, (PlannerOptions){.method = method, .rounds = ALL_ROUNDS});
    if (!facility_plan_exists(&plan))
        fail(FAILURE_INPUT, NULL, "no plan was found");
    expect_valid_facility_plan(instance, &plan);
    return incumbent_outcome(&plan.best);
}

static Outcome free_facilities(Random *random, int method)
{
    return checked_facilities(random, method, WITH_PENALTIES | WITH_BUDGET | WITH_QUOTAS | WITH_CONFLICTS);
}

static Outcome whole_facilities(Random *random, int method)
{
    return checked_facilities(random, method, WITH_LOAD_LIMITS | WITH_MOST_SITES);
}

static Outcome split_facilities(Random *random, int method)
{
    return checked_facilities(random, method, WITH_CAPACITIES | WITH_SPLIT | WITH_PENALTIES);
}

static Outcome covering_facilities(Random *random, int method)
{
    return checked_facilities(random, method, WITH_CAPACITIES | WITH_COVERAGE);
}

/* The outcome is that of the weight, as the ways of a lighter allocation may be shorter than the best one's.
 */
static Outcome allocation(Random *random, int method)
{
    const SiteCase *instance = coverable_sites(random, MEDIAN, 1, true);
    Question question = allocation_question(&instance->problem, NULL);
    Answer answer = solve_allocation(&question, method);
    double weight = answer_served_weight(&question, &answer);
    return (Outcome){.objective = weight,
                     .bound =
                         answer.is_provisional ? doubles_sum(question.weights, instance->demand) : weight};
}

static Question covering_question(Random *random, LocateGoal goal)
{
    const SiteCase *instance = coverable_sites(random, COVER, 1, false);
    Question question = question_new(goal, &instance->problem, NEW(int64_t, instance->sites));
    question.radii = doubles_filled(instance->sites, instance->radius);
    return question;
}

static Outcome planned_coverage(Random *random, int method)
{
    Question question = covering_question(random, LOCATE_MAX_COVER);
    question.capacities = doubles_filled(question.travel->site_count, 7);
    question.max_new = 2;
    return solve_question(&question, method).outcome;
}

static Outcome planned_backup(Random *random, int method)
{
    Question question = covering_question(random, LOCATE_BACKUP);
    question.costs = doubles_filled(question.travel->site_count, 1);
    Answer answer = solve_question(&question, method);
    /* A cover that is not the cheapest may have more backup than the optimum. */
    return (Outcome){.objective = answer.is_provisional ? 0 : answer.outcome.objective,
                     .bound = answer.outcome.bound};
}

#define ALL_BUT(methods) (~(unsigned)(methods))
#define ALL ALL_BUT(0)
#define NAMED(function) .name = #function, .solve = (function)

enum {
    AUTO = METHOD(0),
    BY_STRUCTURE = METHOD(COVER_CONSECUTIVE) | METHOD(COVER_BLOCKS) | METHOD(COVER_BAND),
    COVER_SEARCHES = AUTO | METHOD(COVER_LOCAL_SEARCH),
    CHARGER_SEARCHES = AUTO | METHOD(CHARGERS_LOCAL_SEARCH),
    AIRPORT_SEARCHES = AUTO | METHOD(AIRPORTS_LOCAL_SEARCH),
    BY_PORTALS = METHOD(AIRPORTS_PORTALS) | METHOD(AIRPORTS_SCHEME),
    SITE_SEARCHES = AUTO | METHOD(SITES_LOCAL_SEARCH)
};

const FaultCase FAULT_CASES[] = {
    {NAMED(cover_any_matrix), .method_names = COVER_METHODS, .methods = ALL_BUT(METHOD(COVER_CONSECUTIVE)),
     .searching = COVER_SEARCHES, .using_glpk = METHOD(COVER_MIP) | METHOD(COVER_BLOCKS)},
    {NAMED(cover_intervals), .method_names = COVER_METHODS, .methods = AUTO | METHOD(COVER_CONSECUTIVE)},
    {NAMED(cover_most), .method_names = COVER_METHODS, .methods = ALL_BUT(BY_STRUCTURE),
     .searching = COVER_SEARCHES, .using_glpk = AUTO | METHOD(COVER_MIP), .maximises = true},
    {NAMED(cover_spans), .method_names = COVER_METHODS, .methods = AUTO, .searching = AUTO,
     .maximises = true},
    {NAMED(cover_curve), .methods = AUTO, .searching = AUTO, .maximises = true},
    {NAMED(cover_share), .method_names = COVER_METHODS, .methods = ALL_BUT(BY_STRUCTURE),
     .searching = COVER_SEARCHES, .using_glpk = AUTO | METHOD(COVER_MIP)},
    {NAMED(stops_for_all), .method_names = COVER_METHODS, .methods = ALL},
    {NAMED(stops_for_most), .method_names = COVER_METHODS, .methods = AUTO, .searching = AUTO,
     .maximises = true},
    {NAMED(stops_for_share), .method_names = COVER_METHODS, .methods = AUTO, .searching = AUTO},
    {NAMED(walks_for_all), .method_names = COVER_METHODS, .methods = AUTO},
    {NAMED(walks_with_spacing), .method_names = COVER_METHODS, .methods = AUTO | METHOD(COVER_MIP),
     .searching = AUTO, .using_glpk = METHOD(COVER_MIP), .maximises = true},
    {NAMED(line_given), .methods = AUTO},
    {NAMED(line_over_points), .methods = AUTO},
    {NAMED(line_centres), .methods = AUTO},
    {NAMED(line_over_stretches), .methods = AUTO},
    {NAMED(nearly_full_ring), .methods = AUTO, .detail = "turns_tried"},
    {NAMED(line_along), .methods = AUTO},
    {NAMED(edges_anywhere), .method_names = EDGE_METHODS, .methods = ALL, .searching = AUTO,
     .using_glpk = METHOD(EDGES_MIP)},
    {NAMED(edges_from_nodes), .method_names = EDGE_METHODS,
     .methods = AUTO | METHOD(EDGES_GREEDY) | METHOD(EDGES_MIP)},
    {NAMED(points_off_cycles), .methods = AUTO},
    {NAMED(hopping_alone), .methods = AUTO, .detail = "probes"},
    {NAMED(edges_with_wide_radius), .method_names = EDGE_METHODS, .methods = AUTO, .detail = "probes",
     .is_large = true},
    {NAMED(chargers), .method_names = CHARGER_METHODS, .methods = ALL, .searching = CHARGER_SEARCHES,
     .using_glpk = AUTO | METHOD(CHARGERS_MIP)},
    {NAMED(refuel_most), .method_names = REFUEL_METHODS, .methods = ALL,
     .searching = AUTO | METHOD(REFUEL_LOCAL_SEARCH), .using_glpk = METHOD(REFUEL_MIP), .maximises = true},
    {NAMED(refuel_share), .method_names = REFUEL_METHODS, .methods = AUTO, .searching = AUTO},
    {NAMED(free_forests), .method_names = AIRPORT_METHODS, .methods = METHOD(AIRPORTS_MST)},
    {NAMED(limited_forests), .method_names = AIRPORT_METHODS,
     .methods = ALL_BUT(METHOD(AIRPORTS_MST) | BY_PORTALS), .searching = AIRPORT_SEARCHES,
     .using_glpk = AUTO | METHOD(AIRPORTS_MIP)},
    {NAMED(limited_paths), .method_names = AIRPORT_METHODS,
     .methods = ALL_BUT(METHOD(AIRPORTS_MST) | BY_PORTALS), .searching = AIRPORT_SEARCHES,
     .using_glpk = AUTO | METHOD(AIRPORTS_MIP)},
    {NAMED(tiny_forests), .method_names = AIRPORT_METHODS, .methods = BY_PORTALS, .searching = BY_PORTALS},
    {NAMED(tiny_paths), .method_names = AIRPORT_METHODS, .methods = BY_PORTALS, .searching = BY_PORTALS},
    {NAMED(free_paths), .method_names = AIRPORT_METHODS, .methods = AIRPORT_SEARCHES,
     .searching = AIRPORT_SEARCHES},
    {NAMED(restricted_airports), .method_names = AIRPORT_METHODS, .methods = AUTO, .searching = AUTO,
     .using_glpk = AUTO, .excuse = "nor shown to be impossible"},
    {NAMED(medians), .method_names = SITE_METHODS, .methods = ALL, .searching = SITE_SEARCHES,
     .using_glpk = AUTO | METHOD(SITES_MIP)},
    {NAMED(grouped_medians), .methods = AUTO, .is_large = true, .detail = "tiles"},
    {NAMED(stand_in_medians), .methods = AUTO, .is_large = true, .detail = "tiles"},
    {NAMED(coarse_medians), .methods = AUTO, .is_large = true, .detail = "coarse_sites"},
    {NAMED(many_medians), .methods = AUTO, .using_glpk = AUTO, .is_large = true},
    {NAMED(limited_medians), .method_names = SITE_METHODS, .methods = ALL, .searching = SITE_SEARCHES,
     .using_glpk = AUTO | METHOD(SITES_MIP), .excuse = "found in time"},
    {NAMED(centers), .method_names = SITE_METHODS, .methods = ALL, .searching = SITE_SEARCHES,
     .using_glpk = METHOD(SITES_MIP)},
    {NAMED(most_of_market), .method_names = SITE_METHODS, .methods = ALL,
     .searching = ALL_BUT(METHOD(SITES_GREEDY)), .maximises = true},
    {NAMED(half_of_market), .method_names = SITE_METHODS, .methods = AUTO, .searching = AUTO},
    {NAMED(dispersed), .method_names = SITE_METHODS, .methods = ALL, .searching = SITE_SEARCHES,
     .using_glpk = METHOD(SITES_MIP), .maximises = true, .is_large = true},
    {NAMED(cover_once), .method_names = COVER_METHODS, .methods = AUTO},
    {NAMED(medians_by_hierarchy), .method_names = SITE_METHODS, .methods = AUTO},
    {NAMED(hard_demand_by_hierarchy), .method_names = COVER_METHODS, .methods = AUTO},
    {NAMED(cover_twice), .method_names = COVER_METHODS, .methods = ALL_BUT(BY_STRUCTURE),
     .searching = COVER_SEARCHES, .using_glpk = METHOD(COVER_MIP)},
    {NAMED(limited_cover), .method_names = COVER_METHODS, .methods = ALL_BUT(BY_STRUCTURE),
     .searching = COVER_SEARCHES, .using_glpk = AUTO | METHOD(COVER_MIP), .excuse = "found in time"},
    {NAMED(allocation), .method_names = SITE_METHODS, .methods = AUTO | METHOD(SITES_MIP),
     .using_glpk = METHOD(SITES_MIP), .maximises = true},
    {NAMED(most_from_sites), .method_names = COVER_METHODS, .methods = AUTO, .searching = AUTO,
     .maximises = true},
    {NAMED(free_facilities), .method_names = SITE_METHODS, .methods = ALL, .searching = SITE_SEARCHES,
     .using_glpk = METHOD(SITES_MIP), .excuse = "no plan was found"},
    {NAMED(whole_facilities), .method_names = SITE_METHODS, .methods = SITE_SEARCHES, .searching = AUTO,
     .excuse = "no plan was found"},
    {NAMED(split_facilities), .method_names = SITE_METHODS, .methods = AUTO, .searching = AUTO,
     .excuse = "no plan was found"},
    {NAMED(covering_facilities), .method_names = SITE_METHODS, .methods = SITE_SEARCHES,
     .searching = SITE_SEARCHES, .excuse = "no plan was found"},
    {NAMED(planned_coverage), .method_names = SITE_METHODS, .methods = AUTO, .searching = AUTO,
     .maximises = true},
    {NAMED(planned_backup), .method_names = SITE_METHODS, .methods = AUTO, .using_glpk = AUTO,
     .maximises = true},
};

const int FAULT_CASE_COUNT = LENGTH_OF(FAULT_CASES);
