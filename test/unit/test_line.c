#include "line/coverage.h"
#include "line/given.h"
#include "line/over_points.h"
#include "line/over_stretches.h"
#include "line_cases.h"

static int cells_from(int lo, int length)
{
    int cells = 0;
    for (int cell = lo; cell < lo + length; cell++)
        cells |= 1 << (cell % SIZE);
    return cells;
}

/* A half-open interval holds its cells, and the points at their ends. */
static double weight_in(const LineCase *instance, int cells)
{
    double weight = 0;
    for (int cell = 0; cell < SIZE; cell++)
        if (cells & (1 << cell))
            weight += instance->in_cell[cell] + instance->at_point[(cell + 1) % SIZE];
    return weight;
}

static void given_intervals_match_brute_force(Random *random)
{
    LineCase *instance = random_line_case(random, true, random_below(random, 2));
    double lo[MOST_ROWS], hi[MOST_ROWS], best = 0, weight;
    GivenIntervals problem = {
        .lo = lo, .hi = hi, .demand = &instance->demand, .circumference = instance->circumference};
    problem.count = random_below(random, MOST_ROWS + 1);
    problem.k = random_below(random, 6);
    if (random_below(random, 3) == 0) {
        problem.demand = NULL;
        for (int cell = 0; cell < SIZE; cell++) {
            instance->in_cell[cell] = 1;
            instance->at_point[cell] = 0;
        }
    }
    int unions[1 << MOST_ROWS] = {0}, covered = 0;
    for (int i = 0; i < problem.count; i++) {
        random_ends(random, isfinite(problem.circumference), &lo[i], &hi[i]);
        bool is_short = random_below(random, 3) > 0;
        if (is_short && isfinite(problem.circumference))
            hi[i] = fmod(lo[i] + random_below(random, 5), SIZE);
        else if (is_short)
            hi[i] = fmin(lo[i] + 3, SIZE - 1);
        for (int subset = 0; subset < 1 << i; subset++) {
            unions[subset | 1 << i] = unions[subset] | cells_from((int)lo[i], length_of(lo[i], hi[i]));
            if (__builtin_popcount((unsigned)subset) < problem.k)
                best = fmax(best, weight_in(instance, unions[subset | 1 << i]));
        }
    }
    Ints chosen = choose_intervals(&problem, &weight);
    for (int i = 0; i < chosen.count; i++)
        covered |= unions[1 << chosen.items[i]];
    EXPECT_EQUAL(weight, best);
    EXPECT_EQUAL(weight_in(instance, covered), best);
}

/* Tries every choice of whole starts, for closed intervals over `weights` per point or per cell. */
static double best_placement(const double *weights, int span, int k, bool is_ring, int first, int covered)
{
    double best = 0;
    for (int i = 0; i < SIZE; i++)
        if (covered & (1 << i))
            best += weights[i];
    for (int start = first; k > 0 && start < SIZE; start++) {
        int cells = cells_from(start, is_ring ? span : MIN(span, SIZE - start));
        best = fmax(best, best_placement(weights, span, k - 1, is_ring, start + 1, covered | cells));
    }
    return best;
}

/* Mostly short, and sometimes longer than the whole line. */
static int random_length(Random *random)
{
    int limit = random_below(random, 5) ? 5 : 20;
    return random_below(random, limit);
}

static double total_weight(PlacedIntervals placed)
{
    double weight = 0;
    for (int i = 0; i < placed.count; i++)
        weight += placed.items[i].weight;
    return weight;
}

static void placing_over_points_matches_brute_force(Random *random)
{
    const LineCase *instance = random_line_case(random, true, false);
    int length = random_length(random), k = random_below(random, 5);
    SortedPoints points =
        sort_points(instance->lo, instance->weights, instance->demand.count, instance->circumference);
    EXPECT_EQUAL(heaviest_groups(&points, length, k).weight,
                 best_placement(instance->at_point, length + 1, k, isfinite(instance->circumference), 0, 0));
}

/* The most weight of at most k more closed intervals at whole starts, beside these cells and points. */
static double best_mixed_placement(const LineCase *instance, int length, int k, int first, int cells,
                                   int points)
{
    bool is_ring = isfinite(instance->circumference);
    double best = 0;
    for (int i = 0; i < SIZE; i++)
        best += (cells >> i & 1) * instance->in_cell[i] + (points >> i & 1) * instance->at_point[i];
    for (int start = first; k > 0 && start < SIZE; start++) {
        int room = is_ring ? INT_MAX : SIZE - start;
        best = fmax(best, best_mixed_placement(instance, length, k - 1, start + 1,
                                               cells | cells_from(start, MIN(length, room)),
                                               points | cells_from(start, MIN(length + 1, room))));
    }
    return best;
}

/* The intervals must have the length, and hold what they claim by a count that goes row by row. */
static double replayed_weight(const LineDemand *demand, double circumference, double length, int k)
{
    Measure measure = measure_of(demand, circumference);
    PlacedIntervals placed = heaviest_intervals(&measure, length, k);
    Interval *intervals = NEW(Interval, placed.count);
    EXPECT(placed.count <= k);
    for (int i = 0; i < placed.count; i++) {
        Interval ends = placed.items[i].ends;
        if (length >= circumference * (1 - SUM_ERROR)) {
            intervals[i] = (Interval){0, circumference};
            continue;
        }
        intervals[i] =
            (Interval){ring_position(ends.lo, circumference), ring_position(ends.hi, circumference)};
        EXPECT_NEAR(ring_position(ends.hi - ends.lo, circumference), length, 1e-9);
    }
    Coverage coverage = coverage_of(intervals, placed.count, CLOSED_INTERVALS, circumference);
    verify_coverage(&coverage, demand, total_weight(placed));
    return total_weight(placed);
}

static void expect_best_placement(Random *random, LineCase *instance, int length, int k)
{
    double best = best_mixed_placement(instance, length, k, 0, 0, 0);
    /* Scales that binary fractions cannot hold show rounding faults. */
    static const double SCALES[] = {1, 0.1, 0.7, 1.0 / 3};
    double scale = SCALES[random_below(random, LENGTH_OF(SCALES))];
    for (int row = 0; row < MOST_ROWS; row++) {
        if (instance->hi[row] - instance->lo[row] == SIZE) {
            instance->lo[row] = 0;
            instance->hi[row] = SIZE;
        }
        instance->lo[row] *= scale;
        instance->hi[row] *= scale;
    }
    EXPECT_EQUAL(replayed_weight(&instance->demand, instance->circumference * scale, length * scale, k),
                 best);
}

static void placing_over_stretches_matches_brute_force(Random *random)
{
    LineCase *instance = random_line_case(random, false, true);
    int length = random_length(random);
    expect_best_placement(random, instance, length, random_below(random, 5));
}

static void placing_over_a_mix_matches_brute_force(Random *random)
{
    LineCase *instance = random_line_case(random, true, true);
    int length = 1 + random_length(random);
    expect_best_placement(random, instance, length, random_below(random, 5));
}

static void centres_match_brute_force(Random *random)
{
    const LineCase *instance = random_line_case(random, true, false);
    int k = random_between(random, 1, 3), count = instance->demand.count, length = 0;
    double present[SIZE] = {0}, wanted = random_below(random, (int)doubles_sum(instance->weights, count) + 1);
    bool wants_all = random_below(random, 2);
    for (int row = 0; row < count; row++)
        present[(int)instance->lo[row]]++;
    while (best_placement(wants_all ? present : instance->at_point, length + 1, k,
                          isfinite(instance->circumference), 0, 0) < (wants_all ? count : wanted))
        length++;
    SortedPoints points = sort_points(instance->lo, instance->weights, count, instance->circumference);
    EXPECT_EQUAL(narrowest_groups(&points, wants_all ? NAN : wanted, k).widest, length);
}

/* The paper's recurrence for points (its Algorithm 4), on a line. */
static double paper_recurrence(const double *positions, const double *weights, int count, double length,
                               int k)
{
    double *before = NEW(double, count + 1), *now = NEW(double, count + 1), *sums = NEW(double, count + 1);
    for (int i = 0; i < count; i++)
        sums[i + 1] = sums[i] + weights[i];
    for (int used = 1; used <= k; used++) {
        for (int i = 0, outside = 0; i < count; i++) {
            while (positions[outside] < positions[i] - length)
                outside++;
            now[i + 1] = fmax(now[i], before[outside] + sums[i + 1] - sums[outside]);
        }
        SWAP(double *, before, now);
    }
    return before[count];
}

/* Unit cells hold the same weight as points at their middles, under intervals that are one unit shorter. */
static void larger_cases_match_the_paper(Random *random)
{
    enum { CELLS = 120 };
    double lo[2 * CELLS], hi[CELLS], weights[2 * CELLS], best = 0;
    int length = random_between(random, 1, 9), k = random_between(random, 1, 25),
        noise = random_between(random, 1, 30), hump = random_below(random, 30);
    bool is_ring = random_below(random, 2);
    for (int i = 0; i < CELLS; i++) {
        lo[i] = i;
        hi[i] = i + 1;
        lo[i + CELLS] = i + CELLS;
        weights[i] = random_below(random, noise) + rint(hump * (1 + sin(i * 0.08)));
        weights[i + CELLS] = weights[i];
    }
    for (int cut = 0; cut < (is_ring ? length : 1); cut++)
        best = fmax(best, paper_recurrence(lo + cut, weights + cut, CELLS, length - 1, k));
    SortedPoints points = sort_points(lo, weights, CELLS, is_ring ? CELLS : INFINITY);
    EXPECT_EQUAL(heaviest_groups(&points, length - 1, k).weight, best);
    LineDemand demand = {.count = CELLS, .lo = lo, .hi = hi, .weights = weights};
    Measure measure = measure_of(&demand, points.circumference);
    EXPECT_EQUAL(total_weight(heaviest_intervals(&measure, length, k)), best);
}

/* Rows 2i and 2i + 1 are the point at i and the cell after it. Some of each have no weight. */
static LineDemand random_points_and_cells(Random *random, int cells, double scale)
{
    double *lo = NEW(double, 2 * cells), *hi = NEW(double, 2 * cells), *weights = NEW(double, 2 * cells);
    int noise = random_between(random, 1, 30), hump = random_below(random, 2) * random_below(random, 30);
    int run = random_between(random, 1, 8), rarity = random_between(random, 1, 6);
    int heaviest_point = random_below(random, 4) * random_below(random, 20);
    for (int row = 0; row < 2 * cells; row++) {
        int at = row / 2;
        lo[row] = at * scale;
        hi[row] = (at + row % 2) * scale;
        if (row % 2 == 0)
            weights[row] = random_below(random, rarity) ? 0 : random_below(random, heaviest_point + 1);
        else if (at % run)
            weights[row] = weights[row - 2];
        else
            weights[row] = random_below(random, noise + 1) + rint(hump * (1 + sin(at * 0.08)));
    }
    return (LineDemand){.count = 2 * cells, .lo = lo, .hi = hi, .weights = weights};
}

/* The same recurrence over those rows, from the point at `cut`. */
static double best_over_rows(const LineDemand *demand, int cut, int length, int k)
{
    int count = demand->count, span = 2 * length + 1;
    double *before = NEW(double, count + span + 1), *now = NEW(double, count + span + 1);
    double *sums = NEW(double, count + span + 1);
    for (int i = 0; i < count + span; i++)
        sums[i + 1] = sums[i] + (i < count ? demand->weights[(2 * cut + i) % count] : 0);
    for (int used = 1; used <= k; used++) {
        for (int end = 1; end <= count + span; end++) {
            int start = MAX(end - span, 0);
            now[end] = now[end - 1];
            if (end % 2 == 0)
                continue;
            /* The interval before may end at the point where this one starts. */
            now[end] = fmax(now[end], before[start] + sums[end] - sums[start]);
            now[end] = fmax(now[end], before[start + 1] + sums[end] - sums[start + 1]);
        }
        SWAP(double *, before, now);
    }
    return before[count + span];
}

static int rings_with_bands;

/* Half of them are nearly full. */
static void larger_mixes_match_a_table(Random *random)
{
    int length = random_between(random, 1, 16), k = random_between(random, 1, 12);
    int cells = k * length + random_between(random, 1, random_below(random, 2) ? 3 : 60);
    double scale = random_below(random, 2) ? 1 : 0.1, best = 0;
    bool is_ring = random_below(random, 4) > 0;
    LineDemand demand = random_points_and_cells(random, cells, scale);
    for (int cut = 0; cut <= (is_ring ? length : 0); cut++)
        best = fmax(best, best_over_rows(&demand, cut, length, k));
    EXPECT_EQUAL(replayed_weight(&demand, is_ring ? cells * scale : INFINITY, length * scale, k), best);
    rings_with_bands += detail_of("turns_tried") > 2;
}

static void some_rings_needed_bands(Random *random)
{
    (void)random;
    EXPECT(rings_with_bands > 100);
}

/* A running sum of 0.1 would have drifted far from the last point. */
static void a_long_chain_reaches_points_at_both_ends(Random *random)
{
    int k = random_between(random, 5000, 20000);
    double end = (3 + k) / 10.0;
    double lo[] = {0.3, end, 0}, hi[] = {0.3, end, end + 1}, weights[] = {5, 5, 10 * (end + 1)};
    double inner_lo[] = {0.3, end, 0.3}, inner_hi[] = {0.3, end, end}, inner_weights[] = {5, 5, k};
    EXPECT_EQUAL(replayed_weight(&(LineDemand){3, lo, hi, weights}, INFINITY, 0.1, k), k + 10);
    EXPECT_EQUAL(replayed_weight(&(LineDemand){3, inner_lo, inner_hi, inner_weights}, INFINITY, 0.1, k),
                 k + 10);
}

/* Every price is a tie or wrong there, and the stretch is a billion intervals long. */
static void a_long_plateau_is_not_walked(Random *random)
{
    int k = random_between(random, 1, 1000);
    double lo = 0, hi = 1e9, weight = 1;
    Measure measure =
        measure_of(&(LineDemand){.count = 1, .lo = &lo, .hi = &hi, .weights = &weight}, INFINITY);
    EXPECT_EQUAL(heaviest_intervals(&measure, 1, k).count, k);
    EXPECT(seen_events.poll < 10000);
}

int main(void)
{
    TRIALS(a_long_plateau_is_not_walked, 5);
    TRIALS(given_intervals_match_brute_force, 10000);
    TRIALS(placing_over_points_matches_brute_force, 4000);
    TRIALS(placing_over_stretches_matches_brute_force, 3000);
    TRIALS(placing_over_a_mix_matches_brute_force, 3000);
    TRIALS(larger_mixes_match_a_table, 2000);
    TRIALS(some_rings_needed_bands, 1);
    TRIALS(a_long_chain_reaches_points_at_both_ends, 3);
    TRIALS(centres_match_brute_force, 3000);
    TRIALS(larger_cases_match_the_paper, 2000);
    return finish_tests();
}
