#include "cover/bound/relaxation.h"

#include "base/sort.h"
#include "cover/bound/dual_ascent.h"
#include "cover/bound/saddle.h"

/*
 * Where columns far outnumber rows, the iteration runs on a core of them, which pricing renews.
 */
enum { STEPS_PER_CHECK = 20, CORE_PER_ROW = 5, STEPS_PER_PRICING = 100 };
static const double CORE_SLACK = 0.3, POLISHING_STEP = 0.06;
/* A bound within this share of the fractional cover's cost is not worth more steps. */
static const double SETTLED_GAP = 1e-7;

/* The columns whose multipliers may add up to more than their cost. `products` may be NULL. */
static Ints suspect_columns(const Matrix *matrix, const double *multipliers, Products *products)
{
    if (!products)
        return flagged_indices(NULL, matrix->columns.count);
    Ints columns = ints_with_room(matrix->columns.count + 1);
    double *totals = NEW(double, matrix->columns.count);
    double error = DBL_EPSILON * matrix->rows.entries.count * doubles_sum(multipliers, matrix->rows.count);
    sum_columns(products, multipliers, totals);
    for (int column = 0; column < matrix->columns.count; column++) {
        columns.items[columns.count] = column;
        columns.count += totals[column] + error > matrix->costs[column];
    }
    return columns;
}

/* Its terms cancel, and may be far larger than it is. Only the suspects have a negative one. */
static double lagrangian_value(const Matrix *matrix, const Relaxation *relaxation, const Ints *suspects)
{
    double value = 0;
    for (int row = 0; row < matrix->rows.count; row++)
        value += relaxation->needs[row] * relaxation->multipliers[row];
    double magnitude = value;
    for (int i = 0; i < suspects->count; i++) {
        int column = suspects->items[i];
        double total = sum_over(&matrix->columns, column, relaxation->multipliers);
        poll_at(i);
        if (total > matrix->costs[column]) {
            value -= total - matrix->costs[column];
            magnitude += total;
        }
    }
    return less_sum_error(value, magnitude);
}

/*
 * Lowering the rows of an overpriced column loses no more than its term in the Lagrangian would. With needs
 * it can lose more, so both are tried.
 */
static void offer_prices(const Matrix *matrix, Relaxation *relaxation, Products *products)
{
    Scope scope = scope_open();
    double *prices = COPY(relaxation->multipliers, matrix->rows.count), bound = 0;
    Ints suspects = suspect_columns(matrix, prices, products);
    for (int i = 0; i < suspects.count; i++) {
        int column = suspects.items[i], previous = NONE;
        double total = sum_over(&matrix->columns, column, prices), cost = matrix->costs[column];
        poll_at(i);
        if (total <= cost)
            continue;
        FOR_ITEMS (row, &matrix->columns, column) {
            prices[row] *= row == previous ? 1 : cost / total;
            previous = row;
        }
    }
    for (int row = 0; row < matrix->rows.count; row++)
        bound += prices[row] * (relaxation->needs ? relaxation->needs[row] : 1);
    if (relaxation->needs)
        bound = fmax(bound, lagrangian_value(matrix, relaxation, &suspects));
    else if (bound > relaxation->bound)
        memcpy(relaxation->prices, prices, sizeof *prices * (size_t)matrix->rows.count);
    relaxation->bound = MAX(relaxation->bound, bound);
    scope_close(scope);
}

static void offer_shares(const Matrix *matrix, Relaxation *relaxation, Products *products)
{
    if (relaxation->needs)
        return;
    double *shares = COPY(relaxation->shares, matrix->columns.count), cost = 0,
           *covered = NEW(double, matrix->rows.count);
    if (products)
        sum_rows(products, shares, covered);
    for (int row = 0; row < matrix->rows.count; row++) {
        double missing = covered[row] >= 1 ? 0 : 1 - sum_over(&matrix->rows, row, shares);
        poll_at(row);
        if (missing <= 0)
            continue;
        int largest = *list_items(&matrix->rows, row);
        FOR_ITEMS (column, &matrix->rows, row)
            largest = shares[column] > shares[largest] ? column : largest;
        shares[largest] += missing;
    }
    for (int column = 0; column < matrix->columns.count; column++)
        cost += shares[column] * matrix->costs[column];
    relaxation->estimate = MIN(relaxation->estimate, cost);
    memory_free(shares);
    memory_free(covered);
}

bool relaxation_has_settled(const Relaxation *relaxation, double step)
{
    double room = relaxation->estimate - relaxation->bound;
    bool rounds_alike =
        step > 0 && round_bound_up(relaxation->bound, step) >= relaxation->estimate - 0.001 * step;
    return room <= SETTLED_GAP * relaxation->bound ||
           (rounds_alike && room <= MIN(0.1 * step, 0.003 * relaxation->bound));
}

static bool is_done(const Relaxation *relaxation, double enough, double step)
{
    return relaxation->bound > enough || relaxation_has_settled(relaxation, step) || out_of_time();
}

/* Takes at least `steps`, and goes on until `work` is done. Returns the work done. */
static int64_t iterate_on(const Matrix *matrix, Relaxation *relaxation, double enough, double step, int steps,
                          int64_t work)
{
    Scope scope = scope_open();
    Saddle saddle = saddle_new(matrix, relaxation->needs, relaxation->shares, relaxation->multipliers);
    double moved_at_restart = 0;
    bool is_last = false;
    for (int64_t done = 1, age = 0; !is_last; done++) {
        double moved =
            saddle_step(&saddle, relaxation->balance * (relaxation->is_polishing ? POLISHING_STEP : 1), age);
        if (age++ == 0)
            moved_at_restart = moved;
        is_last = (done >= steps && saddle.products.work >= work) || out_of_time();
        if (done % STEPS_PER_CHECK && !is_last)
            continue;
        offer_prices(matrix, relaxation, &saddle.products);
        offer_shares(matrix, relaxation, &saddle.products);
        is_last |= is_done(relaxation, enough, step);
        if (moved < 0.04 * moved_at_restart || (double)age >= 0.36 * (double)done) {
            double ratio = saddle_restart(&saddle);
            if (isnormal(ratio))
                relaxation->balance *= sqrt(clamp(0.6 * ratio / relaxation->balance, 0.1, 10));
            age = 0;
        }
    }
    scope_close(scope);
    return saddle.products.work + matrix_size(matrix);
}

/* The rows that have a multiplier or are nearly tight. */
static bool *core_rows(const Matrix *matrix, const Relaxation *relaxation)
{
    bool *in_core = NEW(bool, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++) {
        double need = relaxation->needs ? relaxation->needs[row] : 1;
        in_core[row] = relaxation->multipliers[row] > 0 ||
                       sum_over(&matrix->rows, row, relaxation->shares) < need + CORE_SLACK;
        poll_at(row);
    }
    return in_core;
}

int64_t relaxation_iterate_on_core(const Matrix *matrix, Relaxation *relaxation, double step, int steps)
{
    Scope scope = scope_open();
    const double *reduced = reduced_costs(matrix, relaxation->multipliers);
    bool *in_core = core_columns(matrix, reduced, CORE_PER_ROW);
    for (int column = 0; column < matrix->columns.count; column++)
        in_core[column] |= relaxation->shares[column] > 0;
    Submatrix core = matrix_select(matrix, core_rows(matrix, relaxation), in_core);
    Relaxation inner = relaxation_inherit(relaxation, &core);
    int64_t work = iterate_on(&core.matrix, &inner, INFINITY, step, steps, 0) + 8 * matrix_size(matrix);

    for (int column = 0; column < core.matrix.columns.count; column++)
        relaxation->shares[core.column_origins[column]] = inner.shares[column];
    for (int row = 0; row < core.matrix.rows.count; row++)
        relaxation->multipliers[core.row_origins[row]] = inner.multipliers[row];
    relaxation->balance = inner.balance;
    offer_prices(matrix, relaxation, NULL);
    offer_shares(matrix, relaxation, NULL);
    scope_close(scope);
    return work;
}

int64_t relaxation_improve(const Matrix *matrix, Relaxation *relaxation, double enough, double step,
                           int64_t work)
{
    if (is_done(relaxation, enough, step))
        return 0;
    if (matrix->columns.count <= (int64_t)2 * CORE_PER_ROW * matrix->rows.count)
        return iterate_on(matrix, relaxation, enough, step, STEPS_PER_CHECK, work);
    int64_t done = 0;
    for (int steps = STEPS_PER_PRICING / 4; done < work && !is_done(relaxation, enough, step);
         steps += steps / 4)
        done += relaxation_iterate_on_core(matrix, relaxation, step, steps);
    return done;
}

Relaxation relaxation_new(const Matrix *matrix)
{
    int rows = matrix->rows.count;
    double *prices = dual_ascent(matrix), bound = doubles_sum(prices, rows);
    return (Relaxation){NEW(double, matrix->columns.count), COPY(prices, rows), prices, bound, INFINITY,
                        bound > 0 ? 2 * bound / rows : 1};
}

Relaxation relaxation_inherit(const Relaxation *whole, const Submatrix *submatrix)
{
    const Matrix *matrix = &submatrix->matrix;
    int rows = matrix->rows.count;
    Relaxation relaxation = {NEW(double, matrix->columns.count),
                             NEW(double, rows),
                             NEW(double, rows),
                             0,
                             INFINITY,
                             whole->balance,
                             whole->needs ? NEW(double, rows) : NULL,
                             whole->is_polishing};
    for (int column = 0; column < matrix->columns.count; column++)
        relaxation.shares[column] = whole->shares[submatrix->column_origins[column]];
    for (int row = 0; row < rows; row++) {
        relaxation.multipliers[row] = whole->multipliers[submatrix->row_origins[row]];
        if (whole->needs)
            relaxation.needs[row] = whole->needs[submatrix->row_origins[row]];
        else
            relaxation.prices[row] = whole->prices[submatrix->row_origins[row]];
    }
    relaxation.bound = doubles_sum(relaxation.prices, rows);
    return relaxation;
}

double *reduced_costs(const Matrix *matrix, const double *multipliers)
{
    double *reduced = NEW(double, matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        poll_at(column);
        reduced[column] = matrix->costs[column] - sum_over(&matrix->columns, column, multipliers);
    }
    return reduced;
}

bool *core_columns(const Matrix *matrix, const double *reduced, int per_row)
{
    bool *in_core = NEW(bool, matrix->columns.count);
    KeyedVector choices = {0};
    for (int row = 0; row < matrix->rows.count; row++) {
        host_poll();
        choices.count = 0;
        FOR_ITEMS (column, &matrix->rows, row)
            PUSH(choices, (Keyed){reduced[column], column});
        select_smallest(choices.items, choices.count, per_row);
        for (int i = 0; i < MIN(per_row, choices.count); i++)
            in_core[choices.items[i].index] = true;
    }
    memory_free(choices.items);
    return in_core;
}
