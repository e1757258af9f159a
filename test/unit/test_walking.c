/* Stops on streets against brute force, and the corridor against distances to the routes. */
#include "stops/walking/spacing/prices.h"
#include "stops/walking/spacing/sliding.h"
#include "walk_cases.h"

typedef struct {
    Random random;
    WalkShape shape;
    CoverMethod method;
    double optimum;
    Outcome outcome;
} Attempt;

static void solve_attempt(void *context)
{
    Attempt *attempt = context;
    const WalkCase *instance = random_walk_case(&attempt->random, attempt->shape);
    attempt->optimum = walk_case_optimum(instance);
    attempt->outcome = walk_case_solve(instance, attempt->method);
}

static WalkShape random_shape(Random *random, bool is_stacked, bool is_spaced)
{
    WalkShape shape = {
        .homes = random_between(random, 1, 9), .is_stacked = is_stacked, .is_spaced = is_spaced};
    shape.kind = random_below(random, 3);
    return shape;
}

static void equals_brute_force(Random *random)
{
    const WalkCase *instance = random_walk_case(random, random_shape(random, true, false));
    expect_optimum(walk_case_solve(instance, COVER_AUTO), walk_case_optimum(instance));
}

static void spacing_in_a_row_equals_brute_force(Random *random)
{
    Attempt attempt = {.shape = random_shape(random, false, true)};
    attempt.method = random_below(random, 2) ? COVER_AUTO : COVER_MIP;
    attempt.random = *random;
    const char *failure = failure_of(solve_attempt, &attempt);
    if (failure)
        EXPECT(isinf(attempt.optimum) && strstr(failure, "no plan serves"));
    else
        expect_optimum(attempt.outcome, attempt.optimum);
}

static void spacing_is_no_worse_than_a_sample(Random *random)
{
    Attempt attempt = {.shape = random_shape(random, true, true), .method = COVER_AUTO};
    attempt.random = *random;
    const char *failure = failure_of(solve_attempt, &attempt);
    if (failure) {
        EXPECT(isinf(attempt.optimum) && strstr(failure, "no plan serves"));
        return;
    }
    double sign = attempt.shape.kind == STOPS_SERVE_MOST ? -1 : 1;
    EXPECT(outcome_is_optimal(attempt.outcome) && sign * attempt.outcome.objective <= sign * attempt.optimum);
}

static void heuristics_keep_a_valid_bound(Random *random)
{
    Attempt attempt = {.shape = random_shape(random, false, true)};
    attempt.method = random_below(random, 8) ? COVER_GREEDY : COVER_LOCAL_SEARCH;
    attempt.shape.kind = STOPS_SERVE_MOST;
    attempt.random = *random;
    EXPECT(!failure_of(solve_attempt, &attempt));
    expect_between(attempt.outcome.objective, attempt.optimum, attempt.outcome.bound);
}

/* The integer program ends small cases before this bound gets a turn. */
static void prices_bound_all_positions(Random *random)
{
    const WalkCase *instance = random_walk_case(random, random_shape(random, false, true));
    StopGoal goal = instance->goal;
    WalkModel model = walk_model(&instance->problem);
    double *weights = NEW(double, model.ground->row_count);
    for (int row = 0; row < model.ground->row_count; row++) {
        double weight = instance->problem.stops.weights[model.ground->row_demand[row]];
        if (model.coverage[row] > 0)
            weights[row] = goal.kind == STOPS_SERVE_ALL ? 1 : weight;
    }
    double total = doubles_sum(weights, model.ground->row_count);
    if (goal.share * total == 0)
        return;
    Spaced spaced =
        spaced_new(model.ground, &(Quota){.weights = weights,
                                          .most_columns = goal.max_stops,
                                          .budget = goal.budget,
                                          .needed = goal.kind == STOPS_SERVE_MOST ? 0 : goal.share * total});
    Placer placer = placer_new(&spaced);
    slide_apart(&spaced, &placer, &(Stands){0});
    CellPrices prices = prices_new(&spaced);
    prices_improve(&prices, &spaced, 1500000);
    double sense = spaced.best.sense, optimum = walk_case_optimum(instance);
    EXPECT(sense * spaced.best.bound <= sense * optimum && sense * optimum <= sense * spaced.best.objective);
}

/* On a coarse grid, so that lines cross, overlap and run side by side. */
static Lines random_lines(Random *random, int count, Point origin, double unit)
{
    Lines lines = lines_new();
    for (int line = 0; line < count; line++) {
        for (int part = random_between(random, 1, 2); part > 0; part--) {
            for (int vertex = random_between(random, 2, 4); vertex > 0; vertex--) {
                double x = origin.x + unit * random_below(random, 6);
                PUSH(lines.vertices, (Point){x, origin.y + unit * random_below(random, 6)});
            }
            lines_close_part(&lines);
        }
        lines_close_line(&lines);
    }
    return lines;
}

/* The cheapest route that is within `margin` of being the nearest, and within the width. */
static double price_by_scan(const MeasuredLines *routes, const double *costs, Place place, double width,
                            double margin)
{
    double gaps[64], nearest = width, price = INFINITY;
    for (int i = 0; i < routes->pieces.count; i++) {
        Place foot = spot_place(routes, spot_on_piece(routes, routes->pieces.items[i], &place));
        gaps[i] = space_distance(routes->path.space, &place, &foot);
        nearest = fmin(nearest, gaps[i]);
    }
    for (int i = 0; i < routes->pieces.count; i++)
        if (gaps[i] <= nearest + margin)
            price = fmin(price, costs[routes->line_of.items[routes->pieces.items[i]]]);
    return price;
}

static double price_on_kerbs(const Kerbs *kerbs, int edge, int piece, double at, double margin)
{
    double price = INFINITY;
    for (int i = 0; i < kerbs->list.count; i++) {
        Kerb kerb = kerbs->list.items[i];
        if (kerb.line == edge && kerb.first_place <= piece + 1 && kerb.last_place >= piece &&
            at >= kerb.extent.from - margin && at <= kerb.extent.to + margin)
            price = fmin(price, kerb.cost);
    }
    return price;
}

static void corridor_has_the_nearest_price(Random *random)
{
    enum { ROUTES = 5, STREETS = 3, SHARES = 60 };
    bool is_lonlat = random_below(random, 4) == 0;
    Space space = is_lonlat ? space_on_ellipsoid(6378137, 1 / 298.257223563) : (Space){0};
    Point origin = random_below(random, 2) ? (Point){500000.1, 5800000.7} : (Point){0, 0};
    origin = is_lonlat ? (Point){9.5, 47.1} : origin;
    double unit = is_lonlat ? 0.0002 : 10, width = 5 * random_below(random, 4), costs[ROUTES];
    double tight = is_lonlat ? 1e-7 : 2e-9, loose = is_lonlat ? 2e-3 : 1e-6;
    Lines route_lines = random_lines(random, ROUTES, origin, unit),
          streets = random_lines(random, STREETS, origin, unit);
    for (int route = 0; route < ROUTES; route++)
        costs[route] = random_below(random, 3);
    MeasuredLines routes = measure_lines(&space, &route_lines);
    const int64_t nodes[STREETS] = {0};
    const Network *network = network_build(&(NetworkInput){
        .space = &space, .count = STREETS, .sources = nodes, .targets = nodes, .lines = &streets});
    Corridor corridor = corridor_new(&routes, costs, width);
    Kerbs kerbs = corridor_kerbs(&corridor, network);

    /* No place is lost or overpriced. Sixtieths hit most crossings, where a single point is cheaper. */
    for (int i = 0; i < network->lines.pieces.count * (SHARES + 1); i++) {
        Spot spot = {network->lines.pieces.items[i / (SHARES + 1)], (double)(i % (SHARES + 1)) / SHARES};
        double price = price_on_kerbs(&kerbs, spot_line(&network->lines, spot), spot.piece,
                                      spot_distance(&network->lines, spot), is_lonlat ? 0.3 : 1e-3);
        EXPECT(price <= price_by_scan(&routes, costs, spot_place(&network->lines, spot), width, tight));
    }
    /* And none is added or underpriced. */
    for (int i = 0; i < 5 * kerbs.list.count; i++) {
        Kerb kerb = kerbs.list.items[i / 5];
        Place place = stand_place(
            &kerbs, (Stand){i / 5, kerb.extent.from + (kerb.extent.to - kerb.extent.from) * (i % 5) / 4});
        EXPECT(kerb.cost >= price_by_scan(&routes, costs, place, width, loose));
        Stop stop = corridor_stop(&corridor, &place, kerb.cost);
        EXPECT(costs[stop.track] == kerb.cost && stop.fraction >= 0 && stop.fraction <= 1);
    }
}

int main(void)
{
    TRIALS(equals_brute_force, 600);
    TRIALS(spacing_in_a_row_equals_brute_force, 400);
    TRIALS(spacing_is_no_worse_than_a_sample, 300);
    TRIALS(heuristics_keep_a_valid_bound, 60);
    TRIALS(prices_bound_all_positions, 150);
    TRIALS(corridor_has_the_nearest_price, 150);
    return finish_tests();
}
