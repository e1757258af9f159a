/*
 * For a set S of rows, half their sum holds for every cover x. As x is whole and at least 0, so does
 *
 *     sum_j ceil(sum_{i in S} a_ij / 2) x_j >= ceil(sum_{i in S} b_i / 2),
 *
 * and no coefficient need exceed the right side. That is stronger than the rows if the needs b_i add up to an
 * odd number. Cuts are rows like any other, so later cuts may build on them.
 *
 * Where every row needs two columns, no needs are odd. But a column is taken at most once, so adding
 * -x_j >= -1 to the sum rounds its odd coefficient down instead of up, and takes 1 from the needs.
 * Multicovers do that for the columns whose share is above one half.
 *
 * Invariant: every cover satisfies every row. So each bound of the relaxation holds for the matrix's own
 * rows, and stays valid when cuts are dropped.
 */
#include "cover/bound/parity_cuts.h"

#include "base/sort.h"
#include "cover/bound/odd_sets.h"
#include "cover/reduce/reduce.h"

/*
 * New cuts need only rough shares, so few steps follow each renewal. The bound needs settled multipliers,
 * which take many steps, and are therefore sought only now and then.
 */
enum { STEPS_PER_RENEWAL = 100, RENEWALS_PER_POLISH = 20, POLISHING_STEPS = 450, POLISHING_CORES = 2 };

/* Appends the cut's row, and returns its need. `counts` is 0 for each column, before and after. */
static double append_cut(const Tightened *tightened, const Lists *sets, int set, const bool *rounds_down,
                         int *counts, Lists *rows)
{
    Ints columns = {0};
    double total = 0;
    FOR_ITEMS (row, sets, set) {
        total += tightened->relaxation.needs[row];
        FOR_ITEMS (column, &tightened->matrix.rows, row) {
            if (counts[column] == 0)
                PUSH(columns, column);
            counts[column]++;
        }
    }
    for (int i = 0; rounds_down && i < columns.count; i++) {
        int column = columns.items[i];
        if (rounds_down[column] && counts[column] % 2 == 1) {
            counts[column]--;
            total--;
        }
    }
    INVARIANT(fmod(total, 2) != 0);
    int need = MAX((int)ceil(total / 2), 0);
    sort_ints(columns.items, columns.count);
    for (int i = 0; i < columns.count; i++) {
        for (int times = MIN((counts[columns.items[i]] + 1) / 2, need); times > 0; times--)
            lists_add(rows, columns.items[i]);
        counts[columns.items[i]] = 0;
    }
    lists_close(rows);
    memory_free(columns.items);
    return need;
}

/* Drops the cuts without a multiplier, and adds new ones. */
static void renew_cuts(Tightened *tightened, Random *random, int64_t *work)
{
    Scope scope = scope_open();
    Matrix *matrix = &tightened->matrix;
    Relaxation *relaxation = &tightened->relaxation;
    bool *rounds_down = tightened->is_multicover ? NEW(bool, matrix->columns.count) : NULL;
    for (int column = 0; rounds_down && column < matrix->columns.count; column++)
        rounds_down[column] = relaxation->shares[column] > 0.5;
    Lists sets = find_odd_sets(matrix, relaxation, rounds_down, random, work);
    Lists rows = lists_new();
    double *needs = NEW(double, matrix->rows.count + sets.count);
    double *multipliers = NEW(double, matrix->rows.count + sets.count);
    for (int row = 0; row < matrix->rows.count; row++) {
        host_poll();
        if (row >= tightened->own_rows && relaxation->multipliers[row] == 0)
            continue;
        needs[rows.count] = relaxation->needs[row];
        multipliers[rows.count] = relaxation->multipliers[row];
        lists_append(&rows, list_items(&matrix->rows, row), list_size(&matrix->rows, row));
    }
    int *counts = NEW(int, matrix->columns.count);
    for (int set = 0; set < sets.count; set++) {
        double need = append_cut(tightened, &sets, set, rounds_down, counts, &rows);
        needs[rows.count - 1] = need;
    }
    Matrix renewed = {.rows = rows,
                      .columns = lists_transpose_repeats(&rows, matrix->columns.count),
                      .costs = matrix->costs};
    lists_keep(scope, &renewed.rows);
    lists_keep(scope, &renewed.columns);
    scope_keep(scope, needs);
    scope_keep(scope, multipliers);
    scope_close(scope);

    lists_free(&matrix->rows);
    lists_free(&matrix->columns);
    memory_free(relaxation->needs);
    memory_free(relaxation->multipliers);
    *matrix = renewed;
    relaxation->needs = needs;
    relaxation->multipliers = multipliers;
    relaxation->estimate = INFINITY;
}

Tightened tightened_new(const Matrix *matrix, const Relaxation *relaxation)
{
    Tightened tightened = {.matrix = matrix_select(matrix, NULL, NULL).matrix,
                           .relaxation = *relaxation,
                           .own_rows = matrix->rows.count,
                           .is_multicover = relaxation->needs != NULL};
    tightened.relaxation.shares = COPY(relaxation->shares, matrix->columns.count);
    tightened.relaxation.multipliers = COPY(relaxation->multipliers, matrix->rows.count);
    tightened.relaxation.needs = relaxation->needs ? COPY(relaxation->needs, matrix->rows.count)
                                                   : doubles_filled(matrix->rows.count, 1);
    tightened.relaxation.prices = NULL;
    return tightened;
}

/* Raises the bound on a copy, as the next cuts are found from the shares. Returns the work done. */
static int64_t polish(Tightened *tightened)
{
    const Matrix *matrix = &tightened->matrix;
    Relaxation polished = tightened->relaxation;
    polished.shares = COPY(tightened->relaxation.shares, matrix->columns.count);
    polished.multipliers = COPY(tightened->relaxation.multipliers, matrix->rows.count);
    polished.is_polishing = true;
    int64_t work = 0;
    for (int core = 0; core < POLISHING_CORES; core++)
        work += relaxation_iterate_on_core(matrix, &polished, 0, POLISHING_STEPS);
    tightened->relaxation.bound = polished.bound;
    memory_free(polished.shares);
    memory_free(polished.multipliers);
    return work;
}

void tightened_improve(Tightened *tightened, double enough, Random *random, int64_t work)
{
    Relaxation *relaxation = &tightened->relaxation;
    while (work > 0 && relaxation->bound <= enough && !out_of_time()) {
        for (int renewal = 0; renewal < RENEWALS_PER_POLISH && work > 0 && !out_of_time(); renewal++) {
            renew_cuts(tightened, random, &work);
            work -= relaxation_iterate_on_core(&tightened->matrix, relaxation, 0, STEPS_PER_RENEWAL);
        }
        work -= polish(tightened);
    }
}

/* On so few rows, most columns are dominated. */
double bound_by_cuts_on(const Matrix *matrix, const bool *is_hard, const Relaxation *relaxation,
                        double enough, Random *random, int64_t work)
{
    INVARIANT(!relaxation->needs);
    Scope scope = scope_open();
    Submatrix hard = matrix_select_rows(matrix, is_hard);
    Submatrix kernel = matrix_select(&hard.matrix, NULL, cover_undominated_columns(&hard.matrix, true));
    submatrix_trace_through(&kernel, &hard);
    Relaxation inherited = relaxation_inherit(relaxation, &kernel);
    Tightened tightened = tightened_new(&kernel.matrix, &inherited);
    tightened_improve(&tightened, enough, random, work);
    scope_close(scope);
    return tightened.relaxation.bound;
}
