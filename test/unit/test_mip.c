#include <glpk.h>

#include "harness.h"
#include "mip/guard.h"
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
        if (model_row_is_satisfied(full, row, values))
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

typedef enum { ORDINARY, FORBIDDEN_AMONG_CENTS, NEAR_TIES, ALL_MAGNITUDES, SPREAD_COUNT } Spread;

static double draw(Random *random, Spread spread)
{
    double cents = random_between(random, 1, 999) / 100.0;
    if (spread == FORBIDDEN_AMONG_CENTS && random_below(random, 4) == 0)
        return random_below(random, 2) ? 1e12 : 1e15;
    if (spread == NEAR_TIES)
        return 1e6 + random_below(random, 9) / 100.0;
    if (spread == ALL_MAGNITUDES)
        return cents * pow(10, random_between(random, -6, 15));
    return cents;
}

/* Its limit is the sum of some of its terms, exactly or but for a hair. */
static void add_knapsack(Random *random, Model *model, bool is_at_most)
{
    Spread spread = (Spread)random_below(random, SPREAD_COUNT);
    double limit = 0;
    for (int column = 0; column < model->columns.count; column++) {
        double weight = draw(random, spread);
        model_add_term(model, column, weight);
        limit += random_below(random, 2) ? weight : 0;
    }
    limit *= 1 + 3e-9 * random_between(random, -1, 1);
    model_close_row(model, is_at_most ? -INFINITY : limit, is_at_most ? limit : INFINITY);
}

/* Covers at least cost, or packs for most gain. */
static Model wide_model(Random *random)
{
    Model model = model_new();
    Spread spread = (Spread)random_below(random, SPREAD_COUNT);
    bool packs = random_below(random, 3) == 0;
    for (int count = random_between(random, 4, 11); count > 0; count--)
        model_add_binary(&model, (packs ? -1 : 1) * draw(random, spread));
    for (int count = random_below(random, 12); count > 0; count--) {
        for (int terms = random_between(random, 2, 4); terms > 0; terms--)
            model_add_term(&model, random_below(random, model.columns.count), 1);
        model_close_row(&model, packs ? -INFINITY : 1, packs ? 1 : INFINITY);
    }
    for (int count = random_below(random, 3); count > 0; count--)
        add_knapsack(random, &model, random_below(random, 2));
    return model;
}

static double step_of(const Model *model)
{
    double *costs = NEW(double, model->columns.count);
    for (int column = 0; column < model->columns.count; column++)
        costs[column] = model->columns.items[column].cost;
    return common_step(costs, model->columns.count);
}

static void expect_proof(MipResult result, double optimum)
{
    EXPECT_NEAR(result.objective, optimum, OPTIMALITY_TOLERANCE * fabs(optimum));
    EXPECT(result.bound == result.objective);
}

static void proves_wide_models(Random *random)
{
    Model model = wide_model(random);
    double start[16] = {0}, optimum = enumerate(&model, start);
    MipOptions options = {.step = random_below(random, 2) ? step_of(&model) : 0};
    options.start = random_below(random, 2) ? start : NULL;
    expect_proof(mip_solve(&model, options), optimum);

    double highest = isinf(optimum) ? optimum : optimum + OPTIMALITY_TOLERANCE * fabs(optimum);
    EXPECT(lp_solve(&model, (MipOptions){0}).bound <= highest);
    options.work_limit = random_between(random, 1, 1000);
    EXPECT(mip_solve(&model, options).bound <= highest);
}

static void proves_wide_models_with_lazy_rows(Random *random)
{
    Model full = wide_model(random), lazy = model_new();
    double start[16], optimum = enumerate(&full, start);
    for (int column = 0; column < full.columns.count; column++)
        model_add_binary(&lazy, full.columns.items[column].cost);
    expect_proof(mip_solve(&lazy, (MipOptions){.separate = reveal_rows, .context = &full}), optimum);
}

static void a_known_cost_is_beaten_or_proven(Random *random)
{
    Model model = wide_model(random);
    double start[16], optimum = enumerate(&model, start);
    if (isinf(optimum))
        return;
    EXPECT_NEAR(mip_solve(&model, (MipOptions){.known_cost = &optimum}).bound, optimum, 0);
    double worse = optimum + 1e-8 * (1 + fabs(optimum));
    expect_proof(mip_solve(&model, (MipOptions){.known_cost = &worse}), optimum);
}

enum { SITES = 7, CLIENTS = 9, MEDIANS = 3 };

static double best_medians(double costs[CLIENTS][SITES])
{
    double best = INFINITY;
    for (unsigned open = 0; open < 1 << SITES; open++) {
        double total = 0;
        for (int client = 0; client < CLIENTS; client++) {
            double least = INFINITY;
            for (int site = 0; site < SITES; site++)
                least = open >> site & 1 ? fmin(least, costs[client][site]) : least;
            total += least;
        }
        if (__builtin_popcount(open) == MEDIANS)
            best = fmin(best, total);
    }
    return best;
}

static void proves_wide_costs_of_continuous_columns(Random *random)
{
    Model model = model_new();
    Spread spread = (Spread)random_below(random, SPREAD_COUNT);
    double costs[CLIENTS][SITES];
    for (int site = 0; site < SITES; site++)
        model_add_term(&model, model_add_binary(&model, 0), 1);
    model_close_row(&model, MEDIANS, MEDIANS);
    for (int client = 0; client < CLIENTS; client++) {
        for (int site = 0; site < SITES; site++) {
            costs[client][site] = draw(random, spread);
            model_add_term(&model, model_add_column(&model, costs[client][site], 0, 1, false), 1);
            model_add_term(&model, site, -1);
            model_close_row(&model, -INFINITY, 0);
        }
        for (int site = 0; site < SITES; site++)
            model_add_term(&model, SITES * (client + 1) + site, 1);
        model_close_row(&model, 1, 1);
    }
    expect_proof(mip_solve(&model, (MipOptions){0}), best_medians(costs));
}

/* Rows of consecutive columns have whole vertices, so the relaxation has the optimum's value. */
static void the_relaxation_is_sharp_beside_huge_costs(Random *random)
{
    Model model = model_new();
    for (int column = 0; column < 10; column++)
        model_add_column(&model, draw(random, FORBIDDEN_AMONG_CENTS), 0, 1, false);
    for (int row = 0; row < 8; row++) {
        int first = random_below(random, 7);
        for (int column = first + random_between(random, 1, 3); column >= first; column--)
            model_add_term(&model, column, 1);
        model_close_row(&model, 1, INFINITY);
    }
    double start[16], optimum = enumerate(&model, start);
    MipResult result = lp_solve(&model, (MipOptions){0});
    EXPECT_EQUAL(result.objective, optimum);
    EXPECT_EQUAL(result.bound, optimum);
    EXPECT(result.bound <= optimum * (1 + DBL_EPSILON));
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
    Model model = endless_model(2 * random_between(random, 2, 3));
    size_t before = current_run->memory.peak;
    mip_solve(&model, (MipOptions){0});
    /* Our own arrays for such a model take a few thousand bytes. */
    EXPECT(current_run->memory.peak > before + 10000);
}

static void misuse_does_not_abort(Random *random)
{
    Model model = random_model(random, 3, 1);
    model_add_column(&model, 1, 2, 1, true);
    EXPECT(!mip_solve(&model, (MipOptions){0}).values);
}

static void obeys_the_work_limit(Random *random)
{
    Model model = endless_model(100);
    MipResult result = mip_solve(&model, (MipOptions){.work_limit = random_between(random, 1, 100000)});
    EXPECT(result.bound <= 1 && !current_run->hit_deadline);
}

static int count_message(void *count, const char *text)
{
    (void)text;
    ++*(int *)count;
    return 1;
}

static void leaves_foreign_objects_alone(Random *random)
{
    static int messages;
    messages = 0;
    glp_term_hook(count_message, &messages);
    glp_prob *foreign = glp_create_prob();
    glp_add_cols(foreign, 1);
    glp_set_col_bnds(foreign, 1, GLP_DB, 3, 5);
    glp_set_obj_coef(foreign, 1, 2);
    size_t bytes_before, bytes_after;
    glp_mem_usage(NULL, NULL, &bytes_before, NULL);

    proves_wide_models(random);
    leaves_on_cancel_deadline_and_memory_limit(random);

    glp_mem_usage(NULL, NULL, &bytes_after, NULL);
    EXPECT(bytes_after == bytes_before && messages == 0);
    EXPECT(glp_simplex(foreign, NULL) == 0 && glp_get_obj_val(foreign) == 6 && messages > 0);
    glp_delete_prob(foreign);
    glp_free_env();
}

static void add_no_rows(glp_prob *problem, void *has_returned)
{
    glp_add_rows(problem, 0);
    *(bool *)has_returned = true;
}

static void an_error_in_glpk_spares_foreign_objects(Random *random)
{
    static int messages;
    bool has_returned = false;
    guard_run(add_no_rows, &has_returned);

    glp_term_hook(count_message, &messages);
    glp_prob *foreign = glp_create_prob();
    glp_add_cols(foreign, 4);
    guard_run(add_no_rows, &has_returned);
    EXPECT(!has_returned && glp_get_num_cols(foreign) == 4);
    proves_wide_models(random);
    glp_free_env();
}

int main(void)
{
    TRIALS(agrees_with_enumeration, 2000);
    TRIALS(lazy_rows_give_the_same_optimum, 500);
    TRIALS(proves_wide_models, 3000);
    TRIALS(proves_wide_models_with_lazy_rows, 1000);
    TRIALS(a_known_cost_is_beaten_or_proven, 500);
    TRIALS(proves_wide_costs_of_continuous_columns, 1000);
    TRIALS(the_relaxation_is_sharp_beside_huge_costs, 500);
    TRIALS(obeys_the_work_limit, 5);
    TRIALS(leaves_foreign_objects_alone, 5);
    TRIALS(an_error_in_glpk_spares_foreign_objects, 3);
    TRIALS(leaves_on_cancel_deadline_and_memory_limit, 10);
    TRIALS(the_peak_counts_glpk, 3);
    TRIALS(misuse_does_not_abort, 3);
    return finish_tests();
}
