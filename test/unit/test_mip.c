#include "harness.h"
#include "mip/mip.h"

/* Repeated columns in a row, empty rows and contradictions all occur. */
static void add_random_row(Random *random, Model *model)
{
    for (int terms = random_below(random, 7); terms > 0 && model->columns.count; terms--)
        model_add_term(model, random_below(random, model->columns.count), random_between(random, -3, 5));
    int limit = random_between(random, -1, 4), kind = random_below(random, 5);
    model_close_row(model, kind < 2 ? -INFINITY : (double)limit - 1, kind > 2 ? INFINITY : (double)limit + 2);
}

static Model random_model(Random *random, int columns, int rows)
{
    Model model = model_new();
    double scale = pow(10, random_between(random, -8, 8));
    while (columns--)
        model_add_binary(&model, scale * random_between(random, -9, 9));
    while (rows--)
        add_random_row(random, &model);
    return model;
}

static double enumerate(const Model *model, double *any_solution)
{
    double best = INFINITY, values[16];
    for (int subset = 0; subset < 1 << model->columns.count; subset++) {
        for (int column = 0; column < model->columns.count; column++)
            values[column] = subset >> column & 1;
        if (model_is_satisfied(model, values)) {
            best = fmin(best, model_objective(model, values));
            memcpy(any_solution, values, sizeof values);
        }
    }
    return best;
}

static void agrees_with_enumeration(Random *random)
{
    Model model = random_model(random, random_below(random, 10), random_below(random, 6));
    double start[16] = {0}, optimum = enumerate(&model, start);
    MipResult result = mip_solve(&model, (MipOptions){.start = random_below(random, 2) ? start : NULL});
    EXPECT_NEAR(result.objective, optimum, 1e-6 + 1e-9 * fabs(optimum));
    EXPECT_NEAR(result.bound, optimum, 1e-6 + 1e-9 * fabs(optimum));
    EXPECT(isinf(optimum) ? !result.values : model_is_satisfied(&model, result.values));
    EXPECT(lp_solve(&model, (MipOptions){0}).bound <= optimum + 1e-6 + 1e-9 * fabs(optimum));
}

/* Reveals the rows of the full model as they are violated. */
static void reveal_rows(void *context, Model *model, const double *values)
{
    const Model *full = context;
    for (int row = 0; row < full->rows.count; row++) {
        const double *coefficients = full->coefficients.items + full->rows.starts.items[row];
        const int *columns = list_items(&full->rows, row);
        Range range = full->row_ranges.items[row];
        double activity = 0;
        for (int i = 0; i < list_size(&full->rows, row); i++)
            activity += coefficients[i] * values[columns[i]];
        if (activity > range.low - 1e-6 && activity < range.high + 1e-6)
            continue;
        for (int i = 0; i < list_size(&full->rows, row); i++)
            model_add_term(model, columns[i], coefficients[i]);
        model_close_row(model, range.low, range.high);
    }
}

static void lazy_rows_give_the_same_optimum(Random *random)
{
    Model full = random_model(random, 10, 7), lazy = model_new();
    double start[16], optimum = enumerate(&full, start);
    for (int column = 0; column < 10; column++)
        model_add_binary(&lazy, full.columns.items[column].cost);
    MipResult result = mip_solve(&lazy, (MipOptions){.separate = reveal_rows, .context = &full});
    EXPECT_NEAR(result.objective, optimum, 1e-6 + 1e-9 * fabs(optimum));
}

/* An odd total from even terms: branching needs exponentially many nodes to refute it. */
static Model endless_model(int columns)
{
    Model model = model_new();
    for (int column = 0; column < columns; column++)
        model_add_term(&model, model_add_binary(&model, 0), 2);
    model_add_term(&model, model_add_binary(&model, 1), 1);
    model_close_row(&model, columns + 1, columns + 1);
    return model;
}

static void solve_endless(void *limit)
{
    Model model = endless_model(limit ? 20000 : 100);
    if (limit)
        current_run->memory.limit = current_run->memory.used + *(size_t *)limit;
    MipResult result = mip_solve(&model, (MipOptions){0});
    EXPECT(result.bound <= 1 && current_run->hit_deadline);
}

static void leaves_on_cancel_deadline_and_memory_limit(Random *random)
{
    planned_faults.poll = random_between(random, 1, 3000);
    const char *failure = failure_of(solve_endless, NULL);
    EXPECT(failure && strcmp(failure, "cancelled") == 0);

    planned_faults.clock = random_between(random, 1, 3000);
    EXPECT(!failure_of(solve_endless, NULL));

    size_t limit = 1500000;
    failure = failure_of(solve_endless, &limit);
    EXPECT(failure && strstr(failure, "staloc.memory_limit"));
}

static void the_peak_counts_glpk(Random *random)
{
    Model model = random_model(random, 8, 3);
    size_t before = current_run->memory.peak;
    mip_solve(&model, (MipOptions){0});
    /* Our own arrays for such a model take a few hundred bytes. */
    EXPECT(current_run->memory.peak > before + 10000);
}

static void misuse_does_not_abort(Random *random)
{
    Model model = random_model(random, 3, 1);
    model_add_column(&model, 1, 2, 1, true);
    EXPECT(!mip_solve(&model, (MipOptions){0}).values);
}

int main(void)
{
    TRIALS(agrees_with_enumeration, 2000);
    TRIALS(lazy_rows_give_the_same_optimum, 500);
    TRIALS(leaves_on_cancel_deadline_and_memory_limit, 10);
    TRIALS(the_peak_counts_glpk, 3);
    TRIALS(misuse_does_not_abort, 3);
    return finish_tests();
}
