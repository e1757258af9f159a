/*
 * Takes the required columns, cuts the matrix down to what can still matter, solves that, and checks the
 * whole choice. A dominated column can be exchanged for the one that dominates it, with no less weight, no
 * more cost and the same count, so the rest keeps an optimum and its bound holds for the whole.
 */
#include "cover/quota/partial.h"

#include "base/sort.h"
#include "cover/quota/strategy.h"
#include "cover/reduce/reduce.h"

void quota_check_required(const Quota *quota, int count, double cost)
{
    if (count > quota->most_columns)
        fail(FAILURE_INPUT, "Required sites count toward max_sites.",
             "%d sites are required, but max_sites is %d", count, quota->most_columns);
    if (!quota_allows(quota, 0, cost, INFINITY))
        fail(FAILURE_INPUT, "Required sites count toward the budget; give those that exist a cost of 0.",
             "the required sites cost %.15g, but the budget is %.15g", cost, quota->budget);
}

void quota_refuse_full_cover_method(CoverMethod method)
{
    if (method == COVER_CONSECUTIVE || method == COVER_BLOCKS || method == COVER_BAND)
        fail(FAILURE_UNSUPPORTED, "Methods 'auto', 'greedy', 'local_search' and 'mip' can.",
             "method '%s' covers all demand, and cannot keep to a limit or a share", COVER_METHODS[method]);
}

/* The rows with weight that an affordable column could still cover, and the undominated such columns. */
static Submatrix what_matters(const Quota *quota, const Ints *required, double most_cost)
{
    const Matrix *matrix = quota->matrix;
    const int *coverage = matrix_coverage(matrix, required);
    bool *keep_row = NEW(bool, matrix->rows.count), *affordable = NEW(bool, matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        host_poll();
        affordable[column] = required->count < quota->most_columns && matrix->costs[column] <= most_cost;
        if (!affordable[column])
            continue;
        FOR_ITEMS (row, &matrix->columns, column)
            keep_row[row] = coverage[row] == 0 && quota->weights[row] > 0;
    }
    Submatrix outer = matrix_select(matrix, keep_row, affordable);
    if (quota_goal(quota) == GOAL_MOST_WEIGHT && isinf(most_cost))
        outer.matrix.costs = doubles_filled(outer.matrix.columns.count, 1);
    Submatrix inner = matrix_select(&outer.matrix, NULL, cover_undominated_columns(&outer.matrix, true));
    submatrix_trace_through(&inner, &outer);
    submatrix_free(&outer);
    return inner;
}

/* Whether not even the lightest row can be left out. */
static bool needs_every_row(const Quota *quota)
{
    if (quota_goal(quota) != GOAL_LEAST_COST)
        return false;
    int rows = quota->matrix->rows.count;
    double lightest = INFINITY;
    for (int row = 0; row < rows; row++)
        lightest = MIN(lightest, quota->weights[row]);
    return !quota_allows(quota, 0, 0, doubles_sum(quota->weights, rows) - lightest);
}

static Choice solve_rest(const Quota *quota, CoverMethod method, double fixed_weight)
{
    if (needs_every_row(quota)) {
        Cover cover = cover_solve(quota->matrix, NULL, method);
        return (Choice){.columns = cover.columns, .outcome = cover_outcome(&cover)};
    }
    quota_refuse_full_cover_method(method);
    Selection selection = quota_search(quota, method, fixed_weight);
    return (Choice){.columns = selection.columns, .outcome = incumbent_outcome(&selection.best)};
}

Choice partial_cover_solve(const Quota *quota, const bool *required, CoverMethod method)
{
    Choice choice = {.columns = flagged_indices(required, required ? quota->matrix->columns.count : 0)};
    INVARIANT(quota_goal(quota) == GOAL_MOST_WEIGHT ||
              (!quota_limits_count(quota) && isinf(quota->budget) && choice.columns.count == 0));
    quota_check_required(quota, choice.columns.count, matrix_cost_of(quota->matrix, &choice.columns));
    run_phase("reduce");
    Quota rest = *quota;
    rest.spent += matrix_cost_of(quota->matrix, &choice.columns);
    if (quota_limits_count(quota))
        rest.most_columns -= choice.columns.count;
    double fixed_weight = quota_weight_of(quota, &choice.columns);
    Submatrix cut = what_matters(quota, &choice.columns, quota_most_cost(&rest));
    double *weights = NEW(double, cut.matrix.rows.count);
    for (int row = 0; row < cut.matrix.rows.count; row++)
        weights[row] = quota->weights[cut.row_origins[row]];
    detail_set("rows", cut.matrix.rows.count);
    detail_set("columns", cut.matrix.columns.count);

    run_phase("search");
    rest.matrix = &cut.matrix;
    rest.weights = weights;
    Choice found = solve_rest(&rest, method, fixed_weight);
    submatrix_append_origins(&cut, &found.columns, &choice.columns);
    sort_ints(choice.columns.items, choice.columns.count);
    choice.outcome = (Outcome){.objective = found.outcome.objective + fixed_weight,
                               .bound = found.outcome.bound + fixed_weight};
    verify_columns(quota->matrix, &choice.columns, required);
    quota_verify(quota, choice.columns.count, matrix_cost_of(quota->matrix, &choice.columns),
                 quota_weight_of(quota, &choice.columns), choice.outcome.objective);
    return choice;
}
