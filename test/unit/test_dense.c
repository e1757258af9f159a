#include "cover/dense/branching.h"
#include "cover/dense/dense.h"
#include "cover/dense/strategy.h"
#include "geo/curve.h"
#include "matrices.h"
#include "stop_cases.h"
#include "stops/most.h"
#include "travel/discs.h"
#include "travel/reach.h"
#include "travel/straight.h"

enum { MOST_COLUMNS = 11, MOST_ROWS = 60 };

static Spans spans_of(const Matrix *matrix)
{
    return spans_from_rows(&matrix->rows, ints_identity(matrix->rows.count), matrix->columns.count);
}

static void expect_same_lists(const Lists *actual, const Lists *expected)
{
    EXPECT_EQUAL(actual->count, expected->count);
    for (int list = 0; list < expected->count; list++) {
        EXPECT_EQUAL(list_size(actual, list), list_size(expected, list));
        for (int i = 0; i < list_size(expected, list); i++)
            EXPECT(list_items(actual, list)[i] == list_items(expected, list)[i]);
    }
}

static double weight_of_rows(uint64_t rows, const double *weights)
{
    double weight = 0;
    for (; rows; rows &= rows - 1)
        weight += weights[__builtin_ctzll(rows)];
    return weight;
}

static void merging_keeps_the_weight_of_every_choice(Random *random)
{
    Matrix matrix = random_matrix(random, random_below(random, MOST_ROWS), random_between(random, 1, 6), 4);
    const double *weights = random_amounts(random, matrix.rows.count);
    Spans spans = spans_of(&matrix);
    Matrix listed = spans_matrix(&spans, matrix.costs);
    expect_same_lists(&listed.columns, &matrix.columns);

    const double *merged_weights = spans_merge_rows(&spans, weights);
    Matrix merged = spans_matrix(&spans, matrix.costs);
    const uint64_t *before = subset_coverage(&matrix), *after = subset_coverage(&merged);
    for (int subset = 0; subset < 1 << matrix.columns.count; subset++)
        EXPECT_EQUAL(weight_of_rows(after[subset], merged_weights), weight_of_rows(before[subset], weights));
    uint64_t kinds = 0;
    for (int row = 0; row < merged.rows.count; row++) {
        int kind = 0;
        FOR_ITEMS (column, &merged.rows, row)
            kind |= 1 << column;
        EXPECT(kind != 0 && merged_weights[row] > 0 && !(kinds >> kind & 1));
        kinds |= UINT64_C(1) << kind;
    }
}

static void the_curve_steps_to_neighbours(Random *random)
{
    int side = 1 << random_between(random, 1, 6), count = side * side, *cells = ints_identity(count);
    random_shuffle(random, cells, count);
    Point *points = NEW(Point, count);
    for (int i = 0; i < count; i++) {
        int y = cells[i] / side;
        points[i] = (Point){cells[i] % side, y};
    }
    const int *order = order_along_curve(points, count);
    for (int i = 1; i < count; i++) {
        Point from = points[order[i - 1]], to = points[order[i]];
        EXPECT_EQUAL(fabs(from.x - to.x) + fabs(from.y - to.y), 1);
    }
}

/* On a grid, many lie on each other and on the rims. */
static Point *random_points(Random *random, int count, bool on_grid)
{
    Point *points = NEW(Point, count);
    for (int i = 0; i < count; i++) {
        points[i].x = on_grid ? random_below(random, 12) : 12 * random_share(random);
        points[i].y = on_grid ? random_below(random, 12) : 12 * random_share(random);
    }
    return points;
}

static Travel *travel_among(Random *random, const Space *space, int sites, const Point *demand, int count)
{
    TravelPlaces places = {.space = space,
                           .sites = places_of(space, random_points(random, sites, true), sites),
                           .demand = places_of(space, demand, count)};
    return travel_straight(places, sites, count);
}

static void discs_hold_the_listed_pairs(Random *random)
{
    Space space = random_below(random, 2) ? space_on_ellipsoid(6378137, 1 / 298.257223563) : (Space){0};
    int sites = random_below(random, 5), count = random_below(random, 300);
    const Point *points = random_points(random, count, random_below(random, 2));
    Travel *travel = travel_among(random, &space, sites, points, count);
    double radius = random_below(random, 18) * (space.is_ellipsoid ? 1e5 : 1);
    Discs discs = discs_within(travel, random_below(random, 4) ? points : NULL, radius);
    Lists pairs = all_sites_within(travel, radius);
    Spans expected = spans_from_rows(&pairs, discs.row_demand, sites);
    expect_same_lists(&discs.spans.edges, &expected.edges);
}

static void stops_as_spans_are_the_listed_ones(Random *random)
{
    StopProblem problem = random_stop_problem(random, 30, random_below(random, 2));
    StopReach reach = stops_reach(&problem, COVER_AUTO);
    Candidates listed = candidates_find(problem.tracks, problem.track_costs, &reach.index, problem.radius);
    Lists *covers = &listed.matrix.columns;
    for (int i = 0; i < covers->entries.count; i++)
        covers->entries.items[i] = listed.row_points[covers->entries.items[i]];
    Matrix all_points = matrix_from_columns(covers, reach.index.count, listed.matrix.costs);
    Spans expected = spans_of(&all_points);
    expect_same_lists(&reach.candidates.spans.edges, &expected.edges);
}

static void move_to_ellipsoid(StopProblem *problem, bool great_circles)
{
    enum { METRES_PER_UNIT = 8000 };
    Space space = space_on_ellipsoid(6378137, 1 / 298.257223563);
    Lines *tracks = COPY(problem->tracks, 1);
    Point *demand = COPY(problem->demand, problem->demand_count), origin = tracks->vertices.items[0];
    for (int i = 0; i < tracks->vertices.count + problem->demand_count; i++) {
        Point *at =
            i < problem->demand_count ? &demand[i] : &tracks->vertices.items[i - problem->demand_count];
        *at = (Point){(at->x - origin.x) / 10, 50 + (at->y - origin.y) / 10};
    }
    tracks->great_circles = great_circles;
    problem->space = COPY(&space, 1);
    problem->tracks = tracks;
    problem->demand = demand;
    problem->existing.count = 0;
    problem->radius *= METRES_PER_UNIT;
}

static void spots_bracket_the_best_stops(Random *random)
{
    StopProblem problem = random_stop_problem(random, 30, random_below(random, 2));
    double leeway = 0.2 + random_share(random), budget = random_below(random, 2) ? INFINITY : 3;
    if (random_below(random, 4) == 0) {
        move_to_ellipsoid(&problem, random_below(random, 2));
        leeway *= 8000;
    }
    int most = random_below(random, 4);
    StopReach exact = stops_reach(&problem, COVER_AUTO), spaced = stops_reach_by_spots(&problem, leeway);
    EXPECT_EQUAL(spaced.unreachable.count, exact.unreachable.count);
    Outcome best = stops_cover_most(&exact, most, budget, COVER_AUTO).outcome;
    Outcome found = stops_cover_most(&spaced, most, budget, COVER_AUTO).outcome;
    EXPECT(outcome_is_optimal(best));
    expect_between(found.objective, best.objective, found.bound);
}

/* Each column fits them by itself. */
static void set_limits(Random *random, DenseQuota *dense)
{
    int kind = random_below(random, 3);
    dense->most_columns = kind == 0 ? INT_MAX : random_between(random, 1, 6);
    dense->budget = kind == 1 ? INFINITY : 0;
    for (int column = 0; column < dense->spans.edges.count; column++)
        dense->budget = MAX(dense->budget, dense->costs[column]);
    dense->budget *= random_between(random, 2, 7) / 2.0;
}

static double enumerate(const DenseQuota *dense)
{
    Matrix matrix = spans_matrix(&dense->spans, dense->costs);
    const uint64_t *covered = subset_coverage(&matrix);
    const double *costs = subset_costs(&matrix);
    double best = 0;
    for (int subset = 0; subset < 1 << matrix.columns.count; subset++)
        if (__builtin_popcount((unsigned)subset) <= dense->most_columns &&
            costs[subset] <= dense->budget * (1 + 1e-12))
            best = fmax(best, weight_of_rows(covered[subset], dense->weights));
    return best;
}

static DenseQuota small_problem(Random *random)
{
    int columns = random_between(random, 1, MOST_COLUMNS);
    Matrix matrix = random_matrix(random, random_below(random, MOST_ROWS), columns, 4);
    DenseQuota dense = {.spans = spans_of(&matrix), .costs = matrix.costs};
    double *weights = random_amounts(random, matrix.rows.count);
    if (matrix.rows.count > 0 && random_below(random, 8) == 0)
        weights[0] = 1e7;
    dense.weights = spans_merge_rows(&dense.spans, weights);
    set_limits(random, &dense);
    return dense;
}

static void methods_agree_with_brute_force(Random *random)
{
    DenseQuota dense = small_problem(random);
    double optimum = enumerate(&dense);
    Selection found = dense_search(&dense, (DenseOptions){.method = COVER_AUTO});
    expect_optimum(incumbent_outcome(&found.best), optimum);
    EXPECT_EQUAL(dense_weight_of(&dense, &found.columns), optimum);
    found = dense_search(
        &dense, (DenseOptions){.method = random_below(random, 30) ? COVER_GREEDY : COVER_LOCAL_SEARCH});
    expect_between(found.best.objective, optimum, found.best.bound);
}

/* From the empty choice, so that the tree must find the optimum as well as prove it. */
static void branching_agrees_with_brute_force(Random *random)
{
    DenseQuota dense = small_problem(random);
    double optimum = enumerate(&dense);
    Selection selection = dense_selection_new(&dense);
    Shares shares = shares_new(&dense, &selection);
    BranchTrail trail = {0};
    RESERVE(trail, 1);
    for (int calls = random_below(random, 6); calls > 0; calls--) {
        dense_branch(&shares, &selection, &trail, random_below(random, 200000));
        expect_between(selection.best.objective, optimum, selection.best.bound);
    }
    dense_branch(&shares, &selection, &trail, INT64_MAX);
    expect_optimum(incumbent_outcome(&selection.best), optimum);
}

/* Some curves are longer than there are columns, and so are sampled first. */
static void curves_agree_with_brute_force(Random *random)
{
    int columns = random_between(random, 1, MOST_COLUMNS),
        most = random_below(random, 4) ? random_below(random, 8) : 30;
    Matrix matrix = random_matrix(random, random_below(random, MOST_ROWS), columns, 4);
    double *weights = random_amounts(random, matrix.rows.count), optima[MOST_COLUMNS + 1] = {0};
    int required_bits = random_below(random, 2) ? 0 : 1 << random_below(random, columns);
    bool required[MOST_COLUMNS];
    for (int column = 0; column < columns; column++)
        required[column] = required_bits >> column & 1;
    const uint64_t *covered = subset_coverage(&matrix);
    for (int subset = 0; subset < 1 << columns; subset++) {
        double weight = weight_of_rows(covered[subset | required_bits], weights);
        for (int count = __builtin_popcount((unsigned)subset); count <= MOST_COLUMNS; count++)
            optima[count] = fmax(optima[count], weight);
    }
    bool is_hurried = random_below(random, 3) == 0;
    if (is_hurried)
        current_run->deadline = host_clock() + random_below(random, 300) * SECONDS_PER_LOOK;
    const Choice *curve = dense_cover_curve((DenseQuota){.spans = spans_of(&matrix),
                                                         .weights = weights,
                                                         .costs = doubles_filled(columns, 1),
                                                         .most_columns = most,
                                                         .budget = INFINITY},
                                            required);
    for (int count = 0; count <= most; count++) {
        int chosen = 0;
        for (int i = 0; i < curve[count].columns.count; i++)
            chosen |= 1 << curve[count].columns.items[i];
        Outcome outcome = curve[count].outcome;
        EXPECT((chosen & required_bits) == required_bits);
        EXPECT(__builtin_popcount((unsigned)(chosen ^ required_bits)) <= count);
        EXPECT_EQUAL(weight_of_rows(covered[chosen], weights), outcome.objective);
        EXPECT(count == 0 || outcome.objective >= curve[count - 1].outcome.objective);
        expect_between(outcome.objective, optima[MIN(count, MOST_COLUMNS)], outcome.bound);
        EXPECT(is_hurried || outcome_is_optimal(outcome));
    }
}

/* Large enough not to be listed. Some columns are required, and some too dear. */
static void wide_discs_agree_with_brute_force(Random *random)
{
    enum { SITES = 60, POINTS = 1500 };
    const Point *points = random_points(random, POINTS, false);
    Discs discs = discs_within(travel_among(random, &(Space){0}, SITES, points, POINTS), points, 3.5);
    Matrix matrix = spans_matrix(&discs.spans, doubles_filled(SITES, 1));
    DenseQuota dense = {.spans = discs.spans,
                        .weights = random_amounts(random, POINTS),
                        .costs = matrix.costs,
                        .most_columns = 3,
                        .budget = 5};
    for (int site = 1; site < SITES; site++)
        dense.costs[site] = random_between(random, 0, 6);
    Quota quota = dense_as_quota(&dense, &matrix);
    double optimum = 0;
    for (int a = 0; a < SITES; a++)
        for (int b = 0; b <= a; b++) {
            Ints columns = {.items = (int[]){0, a, b}, .count = 3};
            if ((a > 0 ? dense.costs[a] : 0) + (b > 0 && b != a ? dense.costs[b] : 0) <= 4)
                optimum = fmax(optimum, quota_weight_of(&quota, &columns));
        }
    Choice choice = dense_cover_solve(dense, (bool[SITES]){true}, COVER_AUTO);
    expect_optimum(choice.outcome, optimum);
    EXPECT(choice.columns.items[0] == 0);
    quota_verify(&quota, choice.columns.count, matrix_cost_of(&matrix, &choice.columns),
                 quota_weight_of(&quota, &choice.columns), optimum);
}

int main(void)
{
    TRIALS(merging_keeps_the_weight_of_every_choice, 500);
    TRIALS(the_curve_steps_to_neighbours, 20);
    TRIALS(discs_hold_the_listed_pairs, 300);
    TRIALS(stops_as_spans_are_the_listed_ones, 1000);
    TRIALS(spots_bracket_the_best_stops, 300);
    TRIALS(methods_agree_with_brute_force, 400);
    TRIALS(branching_agrees_with_brute_force, 400);
    TRIALS(curves_agree_with_brute_force, 300);
    TRIALS(wide_discs_agree_with_brute_force, 10);
    return finish_tests();
}
