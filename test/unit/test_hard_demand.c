#include "cover/bound/parity_cuts.h"
#include "cover/multicover.h"
#include "cover/reduce/sieve.h"
#include "harness.h"
#include "site_cases.h"
#include "sites/hard_demand.h"

static uint64_t mask_of(const int *columns, int count)
{
    uint64_t mask = 0;
    for (int i = 0; i < count; i++)
        mask |= UINT64_C(1) << columns[i];
    return mask;
}

static void the_sieve_drops_only_rows_that_contain_a_kept_one(Random *random)
{
    enum { COLUMNS = 40 };
    int count = random_below(random, 4 * SIEVE_WIDTH), shortest = random_between(random, 1, 6);
    int *columns = ints_identity(COLUMNS);
    uint64_t *offered = NEW(uint64_t, count);
    Sieve *sieve = sieve_new(COLUMNS);
    for (int row = 0; row < count; row++) {
        if (random_below(random, 2))
            random_shuffle(random, columns, COLUMNS);
        Ints own = {.items = columns, .count = random_between(random, shortest, 9)};
        offered[row] = mask_of(own.items, own.count);
        sieve_offer(sieve, &own);
    }
    Lists kept = sieve_finish(sieve);
    bool *has_subset = NEW(bool, count);
    for (int i = 0; i < kept.count; i++) {
        uint64_t mask = mask_of(list_items(&kept, i), list_size(&kept, i));
        bool was_offered = false;
        for (int row = 0; row < count; row++) {
            was_offered |= offered[row] == mask;
            has_subset[row] |= (mask & ~offered[row]) == 0;
            /* While all rows are held, none that stays is dominated. */
            EXPECT(count > SIEVE_WIDTH || offered[row] == mask || (offered[row] & ~mask) != 0);
        }
        EXPECT(was_offered);
    }
    EXPECT(flagged_indices(has_subset, count).count == count);
}

static Point *random_points(Random *random, int count)
{
    Point *points = NEW(Point, count);
    for (int i = 0; i < count; i++) {
        points[i].x = random_below(random, 20);
        points[i].y = random_below(random, 20);
    }
    return points;
}

/* The points decide only the order, so any will do. */
static void hard_demand_has_the_optimum_of_all(Random *random)
{
    SiteCase *instance = random_site_case(random, 8, MOST_DEMAND);
    instance->model = COVER;
    instance->problem.capacities = NULL;
    instance->times = random_between(random, 1, 2);
    const SiteProblem *problem = &instance->problem;
    const Point *points = random_below(random, 4) ? random_points(random, MOST_DEMAND) : NULL;
    HardDemand hard = find_hard_demand(problem->travel, points, instance->radius, instance->times);
    bool is_all_reachable = flagged_indices(hard.is_reachable, instance->demand).count == instance->demand;
    EXPECT(is_all_reachable == is_coverable(instance));
    if (!is_all_reachable)
        return;
    double optimum = INFINITY;
    for (int open = 0; open < 1 << instance->sites; open++)
        if ((open & instance->required) == instance->required)
            optimum = fmin(optimum, value_of_sites(instance, open));
    SitePlan plan =
        cover_hard_demand(problem, &hard.rows, points, instance->radius, instance->times, COVER_AUTO);
    expect_optimum(plan.outcome, optimum);
}

/* Each row has three of the columns, and each three a row: all but two columns are needed, and the LP takes a
 * third. */
static Matrix all_triples(int columns)
{
    Lists rows = lists_new();
    for (int a = 0; a < columns; a++)
        for (int b = 0; b < a; b++)
            for (int c = 0; c < b; c++)
                lists_append(&rows, (int[]){a, b, c}, 3);
    return matrix_from_rows(&rows, columns, doubles_filled(columns, 1));
}

static void a_dense_matrix_gets_the_bound_of_all_its_rows(Random *random)
{
    int columns = random_between(random, 31, 33);
    Matrix matrix = all_triples(columns);
    EXPECT(matrix_is_dense(&matrix));
    Relaxation relaxation = relaxation_new(&matrix);
    relaxation.bound = 0;
    memset(relaxation.prices, 0, sizeof(double) * (size_t)matrix.rows.count);
    relaxation_improve(&matrix, &relaxation, INFINITY, 0, 3000000);
    expect_between(0.99 * columns / 3, relaxation.bound, columns / 3.0);

    bool *is_hard = NEW(bool, matrix.rows.count);
    for (int row = 0; row < matrix.rows.count; row++)
        is_hard[row] = relaxation.multipliers[row] > 0;
    EXPECT(flagged_indices(is_hard, matrix.rows.count).count < matrix.rows.count / 2);
    expect_between(0.99 * relaxation.bound,
                   bound_by_cuts_on(&matrix, is_hard, &relaxation, INFINITY, random, 100000), columns - 2);
}

static void dense_covers_are_found(Random *random)
{
    int columns = random_between(random, 31, 33);
    Matrix matrix = all_triples(columns);
    current_run->deadline = host_clock() + 2500 * SECONDS_PER_LOOK;
    Cover once = cover_solve(&matrix, NULL, COVER_AUTO);
    EXPECT_EQUAL(once.best.objective, columns - 2);
    current_run->deadline = host_clock() + 2500 * SECONDS_PER_LOOK;
    current_run->hit_deadline = false;
    Cover twice = multicover_solve(&matrix, 2, NULL, COVER_LOCAL_SEARCH);
    EXPECT_EQUAL(twice.best.objective, columns - 1);
    expect_between(0.6 * columns, twice.best.bound, columns - 1);
}

int main(void)
{
    TRIALS(the_sieve_drops_only_rows_that_contain_a_kept_one, 300);
    TRIALS(hard_demand_has_the_optimum_of_all, 300);
    TRIALS(a_dense_matrix_gets_the_bound_of_all_its_rows, 2);
    TRIALS(dense_covers_are_found, 1);
    return finish_tests();
}
