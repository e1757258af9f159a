#include "cover/bound/parity_cuts.h"
#include "cover/bound/products.h"
#include "cover/cover.h"
#include "cover/exact/branching.h"
#include "cover/exact/consecutive.h"
#include "cover/exact/program.h"
#include "cover/exact/tree_program.h"
#include "cover/multicover.h"
#include "cover/portfolio.h"
#include "cover/search/blocks.h"
#include "cover/search/greedy.h"
#include "cover/search/shifting.h"
#include "cover/search/weighting.h"
#include "cover/search/windows.h"
#include "matrices.h"

static Matrix small_matrix(Random *random)
{
    int rows = random_below(random, 30), columns = random_between(random, 1, 12);
    return random_matrix(random, rows, columns, 4);
}

static double cheapest_cover(const Matrix *matrix, int required)
{
    const uint64_t *covered = subset_coverage(matrix);
    const double *costs = subset_costs(matrix);
    double best = INFINITY;
    for (int subset = 0; subset < 1 << matrix->columns.count; subset++)
        if (__builtin_popcountll(covered[subset]) == matrix->rows.count && (subset & required) == required)
            best = fmin(best, costs[subset]);
    return best;
}

static void methods_agree_with_brute_force(Random *random)
{
    Matrix matrix = small_matrix(random);
    bool required[12] = {false};
    int column = random_below(random, 4 * matrix.columns.count), mask = 0;
    if (column < matrix.columns.count) {
        required[column] = true;
        mask = 1 << column;
    }
    double optimum = cheapest_cover(&matrix, mask);
    const CoverMethod exact[] = {COVER_AUTO, COVER_BAND, COVER_MIP}, rough[] = {COVER_GREEDY, COVER_BLOCKS};
    for (int i = 0; i < LENGTH_OF(exact); i++) {
        Cover cover = cover_solve(&matrix, required, exact[i]);
        expect_optimum(cover_outcome(&cover), optimum);
        EXPECT_EQUAL(matrix_cost_of(&matrix, &cover.columns), optimum);
    }
    for (int i = 0; i < LENGTH_OF(rough); i++) {
        Cover cover = cover_solve(&matrix, required, rough[i]);
        expect_between(cover.best.bound, optimum, cover.best.objective);
    }
}

static void prohibitive_costs_change_nothing(Random *random)
{
    Matrix matrix = small_matrix(random);
    for (int column = 0; column < matrix.columns.count; column++)
        if (random_below(random, 5) == 0)
            matrix.costs[column] = random_below(random, 2) ? 1e12 : 1e15;
    double optimum = cheapest_cover(&matrix, 0);
    Cover cover = cover_solve(&matrix, NULL, COVER_AUTO);
    expect_optimum(cover_outcome(&cover), optimum);
    cover = cover_solve(&matrix, NULL, COVER_BLOCKS);
    expect_between(cover.best.bound, optimum, cover.best.objective);
}

static double cheapest_multicover(const Matrix *matrix, int times)
{
    const double *costs = subset_costs(matrix);
    int *row_masks = NEW(int, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++)
        FOR_ITEMS (column, &matrix->rows, row)
            row_masks[row] |= 1 << column;
    double best = INFINITY;
    for (int subset = 0; subset < 1 << matrix->columns.count; subset++) {
        int least = times;
        for (int row = 0; row < matrix->rows.count; row++)
            least = MIN(least, __builtin_popcount((unsigned)(subset & row_masks[row])));
        if (least == times)
            best = fmin(best, costs[subset]);
    }
    return best;
}

/* Every row has more than `times` columns, so that none is forced. */
static Matrix matrix_with_choices(Random *random, int columns, int times)
{
    Matrix drawn = random_matrix(random, 20, columns, 3 * times);
    bool *has_choice = NEW(bool, drawn.rows.count);
    for (int row = 0; row < drawn.rows.count; row++)
        has_choice[row] = list_size(&drawn.rows, row) > times;
    return matrix_select(&drawn, has_choice, NULL).matrix;
}

static void row_weighting_finds_small_multicovers(Random *random)
{
    int times = random_between(random, 1, 4);
    Matrix matrix = matrix_with_choices(random, 11, times);
    Cover cover = cover_new(&matrix);
    Ints all = flagged_indices(NULL, matrix.columns.count);
    cover_keep_if_cheaper(&cover, &matrix, &all);
    multicover_by_weighting(&matrix, doubles_filled(matrix.rows.count, times), &cover,
                            doubles_filled(matrix.rows.count, 1), random, 200000);
    cover_finish(&cover, &matrix, times, NULL);
    EXPECT_EQUAL(cover.best.objective, cheapest_multicover(&matrix, times));
}

static void shifting_finds_small_multicovers(Random *random)
{
    int times = random_between(random, 1, 4);
    Matrix matrix = matrix_with_choices(random, 11, times);
    matrix.costs = doubles_filled(matrix.columns.count, 2.5);
    Cover cover = cover_new(&matrix);
    Ints all = flagged_indices(NULL, matrix.columns.count);
    cover_keep_if_cheaper(&cover, &matrix, &all);
    EXPECT(shifting_applies(&matrix, &cover, INT_MAX));
    Shifting shifting = {.needs = times > 1 ? doubles_filled(matrix.rows.count, times) : NULL};
    for (int turn = 0; turn < 3; turn++)
        cover_by_shifting(&shifting, &matrix, &cover, random, 2000 << 3 * turn);
    cover_finish(&cover, &matrix, times, NULL);
    EXPECT_EQUAL(cover.best.objective, MAX(cheapest_multicover(&matrix, times), 2.5));
    matrix.costs[random_below(random, matrix.columns.count)] = 3;
    EXPECT(!shifting_applies(&matrix, &cover, INT_MAX));
}

static void cuts_hold_for_every_multicover(Random *random)
{
    enum { COLUMNS = 11 };
    int times = random_between(random, 2, 3);
    Matrix matrix = matrix_with_choices(random, COLUMNS, times);
    if (matrix.rows.count == 0)
        return;
    matrix.costs = doubles_filled(COLUMNS, 1);
    Relaxation relaxation = relaxation_new(&matrix);
    relaxation.needs = doubles_filled(matrix.rows.count, times);
    Tightened tightened = tightened_new(&matrix, &relaxation);
    tightened_improve(&tightened, INFINITY, random, 300000);
    expect_between(tightened.relaxation.bound, cheapest_multicover(&matrix, times), INFINITY);
    const Lists *rows = &tightened.matrix.rows;
    for (int subset = 0; subset < 1 << COLUMNS; subset++) {
        for (int row = 0; row < rows->count; row++) {
            int coverage = 0;
            FOR_ITEMS (column, rows, row)
                coverage += subset >> column & 1;
            if (coverage < tightened.relaxation.needs[row]) {
                EXPECT(row < tightened.own_rows);
                break;
            }
        }
    }
}

/* One column covers all rows once, and leaves an odd cycle with shares of one half. */
static void cuts_close_an_odd_cycle_covered_twice(Random *random)
{
    int count = 2 * random_between(random, 2, 6) + 1;
    Lists rows = lists_new();
    for (int row = 0; row < count; row++)
        lists_append(&rows, (int[]){row, (row + 1) % count, count}, 3);
    Matrix matrix = matrix_from_rows(&rows, count + 1, doubles_filled(count + 1, 1));
    Relaxation relaxation = relaxation_new(&matrix);
    relaxation.needs = doubles_filled(count, 2);
    Tightened tightened = tightened_new(&matrix, &relaxation);
    tightened_improve(&tightened, INFINITY, random, 1000000);
    EXPECT_NEAR(tightened.relaxation.bound, 1 + (count + 1) / 2.0, 0.01);
}

static void double_covers_survive_prohibitive_costs(Random *random)
{
    enum { COLUMNS = 10 };
    Matrix matrix = matrix_with_choices(random, COLUMNS, 2);
    for (int i = random_below(random, 4); i > 0; i--)
        matrix.costs[random_below(random, COLUMNS)] = random_below(random, 2) ? 1e12 : 1e15;
    double optimum = cheapest_multicover(&matrix, 2);
    current_run->deadline = host_clock() + 20000 * SECONDS_PER_LOOK;
    const CoverMethod methods[] = {COVER_GREEDY, COVER_MIP, COVER_AUTO};
    Cover cover = multicover_solve(&matrix, 2, NULL, methods[random_below(random, LENGTH_OF(methods))]);
    expect_between(cover.best.bound, optimum, cover.best.objective);
}

/* Even a cutoff that is a whole multiple of the costs' step is decided, one way or the other. */
static void a_cutoff_is_met_or_passed_by_the_bound(Random *random)
{
    Matrix matrix = random_matrix(random, 40, 13, 4);
    double optimum = cheapest_cover(&matrix, 0);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.cutoff = optimum - random_below(random, 3);
    Cover cover = cover_new(&matrix);
    cover_by_portfolio(&matrix, &cover, portfolio);
    expect_between(cover.best.bound, optimum, cover.best.objective);
    if (portfolio.cutoff < optimum)
        EXPECT(cover.best.bound > portfolio.cutoff);
    else
        EXPECT_EQUAL(cover.best.objective, optimum);
}

static void local_search_finds_small_optima(Random *random)
{
    Matrix matrix = small_matrix(random);
    Cover cover = cover_solve(&matrix, NULL, COVER_LOCAL_SEARCH);
    EXPECT_EQUAL(cover.best.objective, cheapest_cover(&matrix, 0));
    EXPECT(cover.best.bound <= cover.best.objective);
}

static void blocks_keep_their_factor(Random *random)
{
    Matrix matrix = small_matrix(random);
    Cover cover = cover_new(&matrix);
    cover.best.step = 0;
    cover_by_blocks(&matrix, &cover);
    expect_between(cover.best.bound, cover.best.objective, matrix_most_blocks(&matrix) * cover.best.bound);
}

/* Reductions solve most small cases, so the techniques behind them get the whole matrix here. */
static void the_tree_program_is_exact_or_bounds(Random *random)
{
    Matrix matrix = small_matrix(random);
    double optimum = cheapest_cover(&matrix, 0);
    Relaxation relaxation = relaxation_new(&matrix);
    relaxation_improve(&matrix, &relaxation, INFINITY, 0, random_below(random, 20000));
    expect_between(relaxation.bound, optimum, INFINITY);
    Elimination elimination;
    EXPECT(eliminate_rows(&matrix, &(int64_t){INT_MAX}, &elimination));
    for (int slack = -1; slack <= 1; slack++) {
        Cover cover = cover_new(&matrix);
        bool complete = cover_by_tree_program(&matrix, &elimination, relaxation.prices, optimum + slack,
                                              random_below(random, 2) ? INT_MAX : 3000, &cover);
        expect_between(cover.best.bound, optimum, cover.best.objective);
        if (complete && matrix.rows.count)
            EXPECT_EQUAL(cover.best.objective, slack < 0 ? INFINITY : optimum);
    }
}

static void branching_is_exact(Random *random)
{
    Matrix matrix = random_matrix(random, 40, 13, 4);
    Relaxation relaxation = relaxation_new(&matrix);
    Cover cover = cover_new(&matrix);
    EXPECT(cover_by_branching(&matrix, &relaxation, INFINITY, INT64_MAX, &cover));
    EXPECT_EQUAL(cover.best.objective, cheapest_cover(&matrix, 0));
}

static void cuts_are_valid(Random *random)
{
    Matrix matrix = random_matrix(random, 40, 13, 3);
    Relaxation relaxation = relaxation_new(&matrix);
    relaxation_improve(&matrix, &relaxation, INFINITY, 0, 100000);
    Tightened tightened = tightened_new(&matrix, &relaxation);
    tightened_improve(&tightened, INFINITY, random, 600000);
    expect_between(relaxation.bound, tightened.relaxation.bound, cheapest_cover(&matrix, 0));
}

static void cuts_close_an_odd_cycle(Random *random)
{
    int count = 2 * random_between(random, 2, 6) + 1;
    Lists rows = lists_new();
    for (int row = 0; row < count; row++)
        lists_append(&rows, (int[]){row, (row + 1) % count}, 2);
    Matrix matrix = matrix_from_rows(&rows, count, doubles_filled(count, 1));
    Relaxation relaxation = relaxation_new(&matrix);
    Tightened tightened = tightened_new(&matrix, &relaxation);
    tightened_improve(&tightened, INFINITY, random, 1000000);
    EXPECT_NEAR(tightened.relaxation.bound, (count + 1) / 2.0, 0.01);
}

/* Large enough for fixing, splitting and windows, with GLPK alone as the judge. */
static void the_portfolio_agrees_with_glpk(Random *random)
{
    Matrix matrix = random_matrix(random, random_between(random, 60, 110), 70, 4);
    Cover judge = cover_new(&matrix);
    cover_by_greedy(&matrix, &judge);
    Cover windowed = judge;
    windowed.columns = flagged_indices(flags_of(&judge.columns, matrix.columns.count), matrix.columns.count);
    cover_by_mip(&matrix, NULL, &judge, 0);
    cover_by_windows(&matrix, &windowed, random, 200000);
    EXPECT(matrix_is_covered_by(&matrix, &windowed.columns));

    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.techniques = random_below(random, 2) ? USE_ALL : USE_RELAXATION | USE_STRUCTURE;
    portfolio.rounds = portfolio.techniques == USE_ALL ? 0 : 5;
    portfolio.cutoff =
        random_below(random, 2) ? INFINITY : judge.best.objective - random_below(random, 2) + 1e-7;
    Cover cover = cover_new(&matrix);
    cover_by_portfolio(&matrix, &cover, portfolio);
    EXPECT(matrix_is_covered_by(&matrix, &cover.columns));
    expect_between(cover.best.bound, judge.best.objective, cover.best.objective);
    if (portfolio.rounds == 0 && cover.best.bound <= portfolio.cutoff)
        EXPECT_NEAR(cover.best.bound, cover.best.objective, 0);
}

static void expect_consecutive_in(const Matrix *matrix, const int *order)
{
    Lists reordered = lists_new();
    for (int i = 0; i < matrix->columns.count; i++)
        lists_append(&reordered, list_items(&matrix->columns, order[i]),
                     list_size(&matrix->columns, order[i]));
    Matrix result = matrix_from_columns(&reordered, matrix->rows.count, NULL);
    EXPECT_EQUAL(result.rows.entries.count, matrix->rows.entries.count);
    expect_between(0, matrix_most_blocks(&result), 1);
}

/* Grows orders column by column: the next one must be in every row that is begun and not finished. */
static bool some_order_is_consecutive(const Matrix *matrix)
{
    const uint64_t *covered = subset_coverage(matrix);
    int all = (1 << matrix->columns.count) - 1;
    bool *possible = NEW(bool, all + 1);
    possible[0] = true;
    for (int placed = 0; placed < all; placed++)
        for (int next = 1; possible[placed] && next <= all; next *= 2)
            if ((covered[placed] & covered[all & ~placed] & ~covered[next]) == 0)
                possible[placed | next] = true;
    return possible[all];
}

static void consecutive_ones_are_recognised(Random *random)
{
    Matrix matrix = shuffled_intervals(random, random_below(random, 10), random_between(random, 1, 9),
                                       random_below(random, 4));
    const int *order = consecutive_order(&matrix);
    EXPECT((order != NULL) == some_order_is_consecutive(&matrix));
    if (order) {
        expect_consecutive_in(&matrix, order);
        Cover cover = cover_solve(&matrix, NULL, COVER_CONSECUTIVE);
        expect_optimum(cover_outcome(&cover), cheapest_cover(&matrix, 0));
    }
    matrix = shuffled_intervals(random, random_below(random, 40), 40, 0);
    order = consecutive_order(&matrix);
    EXPECT(order != NULL);
    expect_consecutive_in(&matrix, order);
}

/* The lines of the affine space over three elements: the relaxation gives 9, and no cut or fixing gets far.
 */
static void few_columns_are_proven_despite_a_wide_gap(Random *random)
{
    (void)random;
    Lists rows = lists_new();
    for (int a = 0; a < 27; a++)
        for (int b = a + 1; b < 27; b++) {
            int c = 0;
            for (int digit = 1; digit < 27; digit *= 3)
                c += digit * ((6 - a / digit % 3 - b / digit % 3) % 3);
            if (c > b)
                lists_append(&rows, (int[]){a, b, c}, 3);
        }
    Matrix matrix = matrix_from_rows(&rows, 27, doubles_filled(27, 1));
    Cover cover = cover_new(&matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.rounds = 11;
    cover_by_portfolio(&matrix, &cover, portfolio);
    /* At most 9 of its points hold no whole line. */
    expect_optimum(cover_outcome(&cover), 27 - 9);
}

static double *sparse_values(Random *random, int count)
{
    double *values = NEW(double, count);
    for (int i = 0, rarity = random_between(random, 1, 6); i < count; i++)
        values[i] = random_below(random, rarity) ? 0 : random_share(random) - 0.3;
    return values;
}

static void expect_plain_sums(const Lists *lists, const double *values, const double *sums)
{
    for (int list = 0; list < lists->count; list++) {
        double plain = 0;
        FOR_ITEMS (item, lists, list)
            plain += values[item];
        EXPECT_EQUAL(sums[list], plain);
    }
}

/* Rows with long or short blocks, some of which hold a column twice, as cuts do. */
static void products_equal_plain_sums(Random *random)
{
    int row_count = random_below(random, 40), column_count = random_between(random, 1, 60),
        block = random_between(random, 1, 20);
    Lists rows = lists_new();
    for (int row = 0; row < row_count; row++) {
        for (int column = 0, times = 0; column < column_count; column++) {
            if (random_below(random, block) == 0)
                times = random_below(random, 3);
            for (int i = 0; i < times; i++)
                lists_add(&rows, column);
        }
        lists_close(&rows);
    }
    Matrix matrix = {.rows = rows, .columns = lists_transpose_repeats(&rows, column_count)};
    Products products = products_new(&matrix);

    double *per_column = sparse_values(random, column_count), *row_sums = doubles_filled(row_count, NAN);
    sum_rows(&products, per_column, row_sums);
    expect_plain_sums(&matrix.rows, per_column, row_sums);

    double *per_row = sparse_values(random, row_count), *column_sums = doubles_filled(column_count, NAN);
    sum_columns(&products, per_row, column_sums);
    expect_plain_sums(&matrix.columns, per_row, column_sums);
}

int main(void)
{
    TRIALS(methods_agree_with_brute_force, 3000);
    TRIALS(prohibitive_costs_change_nothing, 500);
    TRIALS(double_covers_survive_prohibitive_costs, 300);
    TRIALS(row_weighting_finds_small_multicovers, 200);
    TRIALS(shifting_finds_small_multicovers, 60);
    TRIALS(cuts_hold_for_every_multicover, 40);
    TRIALS(cuts_close_an_odd_cycle_covered_twice, 5);
    TRIALS(a_cutoff_is_met_or_passed_by_the_bound, 200);
    TRIALS(local_search_finds_small_optima, 60);
    TRIALS(blocks_keep_their_factor, 1000);
    TRIALS(the_tree_program_is_exact_or_bounds, 3000);
    TRIALS(branching_is_exact, 1000);
    TRIALS(products_equal_plain_sums, 1000);
    TRIALS(few_columns_are_proven_despite_a_wide_gap, 1);
    TRIALS(cuts_are_valid, 150);
    TRIALS(cuts_close_an_odd_cycle, 10);
    TRIALS(the_portfolio_agrees_with_glpk, 120);
    TRIALS(consecutive_ones_are_recognised, 6000);
    return finish_tests();
}
