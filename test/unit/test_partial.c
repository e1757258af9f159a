#include "cover/quota/partial.h"
#include "matrices.h"

enum { MOST_COLUMNS = 11 };

typedef enum { NEEDED_WEIGHT, COUNT_LIMIT, BUDGET_LIMIT, BOTH_LIMITS, QUOTA_KINDS } QuotaKind;

static Quota unlimited_quota(Random *random, const Matrix *matrix)
{
    return (Quota){.matrix = matrix,
                   .weights = random_amounts(random, matrix->rows.count),
                   .most_columns = INT_MAX,
                   .budget = INFINITY};
}

static Quota random_quota(Random *random, Matrix *matrix)
{
    *matrix = random_matrix(random, random_below(random, 30), random_between(random, 1, MOST_COLUMNS), 3);
    Quota quota = unlimited_quota(random, matrix);
    QuotaKind kind = (QuotaKind)random_below(random, QUOTA_KINDS);
    if (kind == NEEDED_WEIGHT)
        quota.needed = doubles_sum(quota.weights, matrix->rows.count) * random_between(random, 1, 10) / 10;
    if (kind == COUNT_LIMIT || kind == BOTH_LIMITS)
        quota.most_columns = random_below(random, 6);
    if (kind == BUDGET_LIMIT || kind == BOTH_LIMITS)
        quota.budget = random_below(random, 20) / 2.0;
    return quota;
}

/* `required` has a bit for each required column. */
static double enumerate(const Quota *quota, int required)
{
    const uint64_t *covered = subset_coverage(quota->matrix);
    const double *costs = subset_costs(quota->matrix);
    double best = quota->needed > 0 ? INFINITY : -INFINITY;
    for (int subset = 0; subset < 1 << quota->matrix->columns.count; subset++) {
        double weight = 0;
        for (uint64_t rows = covered[subset]; rows; rows &= rows - 1)
            weight += quota->weights[__builtin_ctzll(rows)];
        bool fits = __builtin_popcount((unsigned)subset) <= quota->most_columns &&
                    costs[subset] <= quota->budget + 1e-10;
        if ((subset & required) != required || !fits || weight < quota->needed - 1e-10)
            continue;
        if (quota->needed > 0)
            best = fmin(best, costs[subset]);
        else
            best = fmax(best, weight);
    }
    return best;
}

static void expect_brackets(const Quota *quota, Outcome outcome, double optimum)
{
    if (quota->needed > 0)
        expect_between(outcome.bound, optimum, outcome.objective);
    else
        expect_between(outcome.objective, optimum, outcome.bound);
}

static void methods_agree_with_brute_force(Random *random)
{
    Matrix matrix;
    Quota quota = random_quota(random, &matrix);
    bool required[MOST_COLUMNS] = {false};
    if (quota.needed <= 0 && random_below(random, 3) == 0)
        required[0] = quota_allows(&quota, 1, matrix.costs[0], 0);
    double optimum = enumerate(&quota, required[0] ? 1 : 0);
    expect_optimum(partial_cover_solve(&quota, required, COVER_AUTO).outcome, optimum);
    expect_optimum(partial_cover_solve(&quota, required, COVER_MIP).outcome, optimum);
    expect_brackets(&quota, partial_cover_solve(&quota, required, COVER_GREEDY).outcome, optimum);
    if (random_below(random, 30) == 0)
        expect_brackets(&quota, partial_cover_solve(&quota, required, COVER_LOCAL_SEARCH).outcome, optimum);
}

/* A billion and a few units each, so that GLPK's tolerance cannot tell which choices fit a budget. */
static void near_equal_costs_are_told_apart(Random *random)
{
    Matrix matrix = random_matrix(random, 30, MOST_COLUMNS, 3);
    for (int column = 0; column < matrix.columns.count; column++)
        matrix.costs[column] = 1e9 + 10 * random_below(random, 100);
    Quota quota = unlimited_quota(random, &matrix);
    if (random_below(random, 2))
        quota.budget = random_between(random, 2, 6) * (1e9 + random_below(random, 1000));
    else
        quota.needed = 0.8 * doubles_sum(quota.weights, matrix.rows.count);
    double optimum = enumerate(&quota, 0);
    expect_optimum(partial_cover_solve(&quota, NULL, COVER_AUTO).outcome, optimum);
    expect_brackets(&quota, partial_cover_solve(&quota, NULL, COVER_MIP).outcome, optimum);
}

int main(void)
{
    TRIALS(methods_agree_with_brute_force, 3000);
    TRIALS(near_equal_costs_are_told_apart, 300);
    return finish_tests();
}
