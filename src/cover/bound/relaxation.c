/*
 * The linear relaxation of covering. Column j costs c_j and stands a_ij times in row i, whose need is b_i:
 *
 *     minimise sum_j c_j x_j   subject to   sum_j a_ij x_j >= b_i,   0 <= x_j <= 1.
 *
 * For any multipliers y >= 0, a cover x costs at least sum_j c_j x_j - sum_i y_i (sum_j a_ij x_j - b_i), as
 * no bracket is negative. The least of that over all x from 0 to 1 is the Lagrangian bound
 *
 *     L(y) = sum_i b_i y_i - sum_j max(0, sum_i a_ij y_i - c_j).
 *
 * Prices p are multipliers that overprice no column: sum_i a_ij p_i <= c_j. Then L(p) = sum_i b_i p_i, and a
 * cover costs at least L(p) plus the reduced costs c_j - sum_i a_ij p_i of its columns, which rules columns
 * out. Prices also stay prices when rows or columns are removed, so a submatrix inherits its first bound.
 *
 * saddle.c moves x (the shares) and y towards the optimum. Nothing rests on its accuracy, as every bound is
 * summed here from the multipliers alone. Where columns far outnumber rows, it runs on a core of the matrix,
 * and the bound is still taken on the whole. The core of a dense matrix has few of its rows: it starts empty,
 * and takes in rows that the shares leave short.
 *
 * Invariant: multipliers are at least 0, the bound never falls, and without needs it is the sum of prices
 * that overprice no column by more than rounding.
 */
#include "cover/bound/relaxation.h"

#include "base/sort.h"
#include "cover/bound/dual_ascent.h"
#include "cover/bound/saddle.h"

enum {
    STEPS_PER_CHECK = 20,    /* taking the bound costs a few steps */
    CORE_PER_ROW = 5,        /* columns; more make steps dearer, and fewer need more pricings */
    FIRST_CORE_STEPS = 25,   /* few, as the first cores are chosen by poor multipliers */
    FIRST_DENSE_STEPS = 120, /* more, as a step is cheap beside a pass over a dense matrix */
    PASSES_PER_CORE = 8,     /* over the matrix: the work of choosing a core and taking the bound */
    NEW_ROWS_PER_COLUMN = 3, /* that join a dense matrix's core at once; more are mostly met with these */
};
/* A row in the first core of a dense matrix stands for about so many, and is priced as much higher. */
static const double DENSE_BALANCE = 10;
/* A row that is covered this much beyond its need is unlikely to bind before the next pricing. */
static const double CORE_SLACK = 0.3;
/* What polishing leaves of the dual step size. */
static const double POLISHING_STEP = 0.06;

/* A bound within this share of the fractional cover's cost is not worth more steps. */
static const double SETTLED_GAP = 1e-7;
/*
 * A bound that rounds up to that cost, to within ROUNDING_SLACK steps, cannot improve. Closer prices still
 * rule out more columns, so it must also be within these shares of a step and of itself.
 */
static const double ROUNDING_SLACK = 0.001, ROUNDED_GAP_OF_STEP = 0.1, ROUNDED_GAP_OF_BOUND = 0.003;

/*
 * The anchor slows the iteration once it is far behind. It is renewed when the squared move has shrunk to
 * this share of the first, or when it has stood for this share of all steps.
 */
static const double RESTART_SHRINKAGE = 0.04, RESTART_AGE = 0.36;
/* The balance aims at this share of the ratio of the two sides' lengths, which is trusted up to a factor. */
static const double BALANCE_PER_RATIO = 0.6, TRUSTED_FACTOR = 10;

static double need_of(const Relaxation *relaxation, int row)
{
    return relaxation->needs ? relaxation->needs[row] : 1;
}

static bool overprices_no_column(const Matrix *matrix, const double *prices)
{
    for (int column = 0; column < matrix->columns.count; column++)
        if (sum_over(&matrix->columns, column, prices) >
            matrix->costs[column] * (1 + RUNNING_SUM_ERROR) + DBL_MIN)
            return false;
    return true;
}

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
        columns.items[columns.count] = column; /* in any case, which spares a branch */
        if (totals[column] + error > matrix->costs[column])
            columns.count++;
    }
    return columns;
}

/* L(y). Its terms cancel, and may be far larger than it is. Only the suspects have a negative one. */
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

/* Scales down the rows of each overpriced column, which never overprices another. */
static void lower_to_prices(const Matrix *matrix, const Ints *suspects, double *values)
{
    for (int i = 0; i < suspects->count; i++) {
        int column = suspects->items[i];
        double total = sum_over(&matrix->columns, column, values), cost = matrix->costs[column];
        poll_at(i);
        if (total <= cost)
            continue;
        int previous = NONE;
        FOR_ITEMS (row, &matrix->columns, column) {
            if (row != previous) /* a cut may hold the column twice */
                values[row] *= cost / total;
            previous = row;
        }
    }
}

/*
 * Lowering the rows of an overpriced column loses no more than its term in L(y) would. With needs it can
 * lose more, so both are tried.
 */
static void raise_bound(const Matrix *matrix, Relaxation *relaxation, Products *products)
{
    Scope scope = scope_open();
    double *prices = COPY(relaxation->multipliers, matrix->rows.count);
    Ints suspects = suspect_columns(matrix, prices, products);
    lower_to_prices(matrix, &suspects, prices);
    double bound = 0;
    for (int row = 0; row < matrix->rows.count; row++) {
        INVARIANT(!(prices[row] < 0));
        bound += prices[row] * need_of(relaxation, row);
    }
    if (relaxation->needs)
        bound = fmax(bound, lagrangian_value(matrix, relaxation, &suspects));
    else if (bound > relaxation->bound)
        memcpy(relaxation->prices, prices, sizeof *prices * (size_t)matrix->rows.count);
    relaxation->bound = MAX(relaxation->bound, bound);
    scope_close(scope);
}

static int column_of_largest_share(const Matrix *matrix, int row, const double *shares)
{
    int largest = list_items(&matrix->rows, row)[0];
    FOR_ITEMS (column, &matrix->rows, row)
        if (shares[column] > shares[largest])
            largest = column;
    return largest;
}

/* Makes a copy of the shares feasible, by adding what a row lacks to its largest. */
static void lower_estimate(const Matrix *matrix, Relaxation *relaxation, Products *products)
{
    if (relaxation->needs)
        return;
    double *shares = COPY(relaxation->shares, matrix->columns.count);
    double *covered = NEW(double, matrix->rows.count);
    if (products)
        sum_rows(products, shares, covered);
    for (int row = 0; row < matrix->rows.count; row++) {
        poll_at(row);
        if (covered[row] >= 1)
            continue;
        double missing = 1 - sum_over(&matrix->rows, row, shares);
        if (missing > 0)
            shares[column_of_largest_share(matrix, row, shares)] += missing;
    }
    double cost = 0;
    for (int column = 0; column < matrix->columns.count; column++)
        cost += shares[column] * matrix->costs[column];
    relaxation->estimate = MIN(relaxation->estimate, cost);
    memory_free(shares);
    memory_free(covered);
}

bool relaxation_has_settled(const Relaxation *relaxation, double step)
{
    double room = relaxation->estimate - relaxation->bound;
    if (room <= SETTLED_GAP * relaxation->bound)
        return true;
    bool rounds_alike =
        step > 0 && round_bound_up(relaxation->bound, step) >= relaxation->estimate - ROUNDING_SLACK * step;
    return rounds_alike && room <= MIN(ROUNDED_GAP_OF_STEP * step, ROUNDED_GAP_OF_BOUND * relaxation->bound);
}

static bool is_done(const Relaxation *relaxation, double enough, double step)
{
    return relaxation->bound > enough || relaxation_has_settled(relaxation, step) || out_of_time();
}

static double step_balance(const Relaxation *relaxation)
{
    return relaxation->is_polishing ? relaxation->balance * POLISHING_STEP : relaxation->balance;
}

/* The root moves the balance only half the way, on a logarithmic scale, so that it does not swing. */
static void restart(Saddle *saddle, Relaxation *relaxation)
{
    double ratio = saddle_restart(saddle);
    if (!isnormal(ratio))
        return;
    double factor = BALANCE_PER_RATIO * ratio / relaxation->balance;
    relaxation->balance *= sqrt(clamp(factor, 1 / TRUSTED_FACTOR, TRUSTED_FACTOR));
}

/* Unless it is done before, takes at least `steps` and goes on until `work` is spent. Returns its work. */
static int64_t iterate_on(const Matrix *matrix, Relaxation *relaxation, double enough, double step, int steps,
                          int64_t work)
{
    Scope scope = scope_open();
    Saddle saddle = saddle_new(matrix, relaxation->needs, relaxation->shares, relaxation->multipliers);
    double first_move = 0; /* since the restart, like the age */
    int64_t age = 0;
    bool is_last = false;
    for (int64_t done = 1; !is_last; done++) {
        double move = saddle_step(&saddle, step_balance(relaxation), age);
        if (age == 0)
            first_move = move;
        age++;
        is_last = (done >= steps && saddle.products.work >= work) || out_of_time();
        if (done % STEPS_PER_CHECK != 0 && !is_last)
            continue;
        raise_bound(matrix, relaxation, &saddle.products);
        lower_estimate(matrix, relaxation, &saddle.products);
        if (is_done(relaxation, enough, step))
            is_last = true;
        if (move < RESTART_SHRINKAGE * first_move || (double)age >= RESTART_AGE * (double)done) {
            restart(&saddle, relaxation);
            age = 0;
        }
    }
    INVARIANT(relaxation->needs || overprices_no_column(matrix, relaxation->prices));
    INVARIANT(relaxation->needs || fabs(doubles_sum(relaxation->prices, matrix->rows.count) -
                                        relaxation->bound) <= RUNNING_SUM_ERROR * relaxation->bound);
    scope_close(scope);
    return saddle.products.work + matrix_size(matrix);
}

/* The rows that have a multiplier or are nearly tight. */
static bool *core_rows(const Matrix *matrix, const Relaxation *relaxation)
{
    bool *in_core = NEW(bool, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++) {
        in_core[row] = relaxation->multipliers[row] > 0 || sum_over(&matrix->rows, row, relaxation->shares) <
                                                               need_of(relaxation, row) + CORE_SLACK;
        poll_at(row);
    }
    return in_core;
}

/* The rows that have a multiplier, and enough of those that the shares leave short to stand for the rest. */
static bool *binding_rows(const Matrix *matrix, const Relaxation *relaxation)
{
    bool *in_core = NEW(bool, matrix->rows.count);
    double *covered = NEW(double, matrix->rows.count), *joined = NEW(double, matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        double share = relaxation->shares[column];
        poll_at(column);
        if (share > 0)
            FOR_ITEMS (row, &matrix->columns, column)
                covered[row] += share;
    }
    KeyedVector short_rows = {0};
    for (int row = 0; row < matrix->rows.count; row++) {
        double lack = need_of(relaxation, row) - covered[row];
        in_core[row] = relaxation->multipliers[row] > 0;
        /* A row with few columns has few ways to make up for it. */
        if (!in_core[row] && lack > 0)
            PUSH(short_rows, (Keyed){.key = -lack / sqrt(list_size(&matrix->rows, row)), .index = row});
    }
    sort_keyed(short_rows.items, short_rows.count);
    for (int i = 0; i < short_rows.count; i++) {
        int row = short_rows.items[i].index;
        poll_at(i);
        if (sum_over(&matrix->rows, row, joined) >=
            NEW_ROWS_PER_COLUMN * (double)list_size(&matrix->rows, row))
            continue;
        in_core[row] = true;
        FOR_ITEMS (column, &matrix->rows, row)
            joined[column]++;
    }
    return in_core;
}

static Submatrix cut_core(const Matrix *matrix, const Relaxation *relaxation)
{
    if (matrix_is_dense(matrix))
        return matrix_select_rows(matrix, binding_rows(matrix, relaxation));
    const double *reduced = reduced_costs(matrix, relaxation->multipliers);
    bool *in_core = core_columns(matrix, reduced, CORE_PER_ROW);
    for (int column = 0; column < matrix->columns.count; column++)
        if (relaxation->shares[column] > 0)
            in_core[column] = true;
    return matrix_select(matrix, core_rows(matrix, relaxation), in_core);
}

int64_t relaxation_iterate_on_core(const Matrix *matrix, Relaxation *relaxation, double step, int steps)
{
    Scope scope = scope_open();
    Submatrix core = cut_core(matrix, relaxation);
    Relaxation inner = relaxation_inherit(relaxation, &core);
    int64_t work =
        iterate_on(&core.matrix, &inner, INFINITY, step, steps, 0) + PASSES_PER_CORE * matrix_size(matrix);

    for (int column = 0; column < core.matrix.columns.count; column++)
        relaxation->shares[core.column_origins[column]] = inner.shares[column];
    for (int row = 0; row < core.matrix.rows.count; row++)
        relaxation->multipliers[core.row_origins[row]] = inner.multipliers[row];
    relaxation->balance = inner.balance;
    raise_bound(matrix, relaxation, NULL);
    lower_estimate(matrix, relaxation, NULL);
    scope_close(scope);
    return work;
}

int64_t relaxation_improve(const Matrix *matrix, Relaxation *relaxation, double enough, double step,
                           int64_t work)
{
    if (is_done(relaxation, enough, step))
        return 0;
    bool is_dense = matrix_is_dense(matrix);
    if (is_dense && doubles_sum(relaxation->shares, matrix->columns.count) == 0) {
        memset(relaxation->multipliers, 0, sizeof(double) * (size_t)matrix->rows.count);
        relaxation->balance *= DENSE_BALANCE;
    }
    /* A core pays only if it leaves out most rows or columns. */
    if (!is_dense && matrix->columns.count <= (int64_t)2 * CORE_PER_ROW * matrix->rows.count)
        return iterate_on(matrix, relaxation, enough, step, STEPS_PER_CHECK, work);
    int64_t done = 0;
    int steps = is_dense ? FIRST_DENSE_STEPS : FIRST_CORE_STEPS;
    while (done < work && !is_done(relaxation, enough, step)) {
        done += relaxation_iterate_on_core(matrix, relaxation, step, steps);
        steps += steps / 4; /* better multipliers give a core that lasts longer */
    }
    return done;
}

Relaxation relaxation_new(const Matrix *matrix)
{
    int rows = matrix->rows.count;
    double *prices = dual_ascent(matrix);
    double bound = doubles_sum(prices, rows);
    INVARIANT(overprices_no_column(matrix, prices));
    /* The balance has the unit of a cost, so it starts from the mean price. */
    return (Relaxation){.shares = NEW(double, matrix->columns.count),
                        .multipliers = COPY(prices, rows),
                        .prices = prices,
                        .bound = bound,
                        .estimate = INFINITY,
                        .balance = bound > 0 ? 2 * bound / rows : 1};
}

Relaxation relaxation_inherit(const Relaxation *whole, const Submatrix *submatrix)
{
    const Matrix *matrix = &submatrix->matrix;
    int rows = matrix->rows.count;
    Relaxation relaxation = {.shares = NEW(double, matrix->columns.count),
                             .multipliers = NEW(double, rows),
                             .prices = NEW(double, rows),
                             .estimate = INFINITY,
                             .balance = whole->balance,
                             .needs = whole->needs ? NEW(double, rows) : NULL,
                             .is_polishing = whole->is_polishing};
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
