/*
 * A binary variable per cell, whose rows for the cliques are added as they are violated. Its bound holds for
 * all positions (cells.c).
 */
#include "stops/walking/spacing/program.h"

#include "cover/spans.h"
#include "mip/mip.h"
#include "stops/walking/spacing/cliques.h"

/* A limit is scaled to this, so that GLPK's tolerances are small shares of it. */
static const double SCALED_LIMIT = 1000;
/* A solve is taken to cost an iteration per row, and this many more. */
enum { LEAST_ITERATIONS = 100 };

static void separate_cliques(void *context, Model *model, const double *values)
{
    Lists cliques = lists_new();
    find_violated_cliques(context, values, CUT_VIOLATION, &cliques);
    for (int clique = 0; clique < cliques.count; clique++) {
        FOR_ITEMS (cell, &cliques, clique)
            model_add_term(model, cell, 1);
        model_close_row(model, -INFINITY, 1);
    }
    lists_free(&cliques);
}

static void add_limits(Model *model, const KerbCells *cells)
{
    const Quota *quota = &cells->spaced->quota;
    if (quota_limits_count(quota)) {
        for (int cell = 0; cell < cells->list.count; cell++)
            model_add_term(model, cell, 1);
        model_close_row(model, -INFINITY, quota->most_columns);
    }
    if (isfinite(quota->budget)) {
        double most = quota_most_cost(quota), scale = isnormal(SCALED_LIMIT / most) ? SCALED_LIMIT / most : 1;
        for (int cell = 0; cell < cells->list.count; cell++) {
            double cost = stand_cost(cells->spaced, cells->list.items[cell].stand);
            if (cost > most)
                model->columns.items[cell].range.high = 0;
            else
                model_add_term(model, cell, cost * scale);
        }
        model_close_row(model, -INFINITY, most * scale);
    }
}

/* A variable per cell; then, unless all rows are needed, one per group of rows with the same cells. */
static Model model_of(const KerbCells *cells, bool takes_any)
{
    const Spaced *spaced = cells->spaced;
    bool is_by_cost = quota_goal(&spaced->quota) == GOAL_LEAST_COST;
    Model model = model_new();
    for (int cell = 0; cell < cells->list.count; cell++) {
        Stand stand = cells->list.items[cell].stand;
        double cost = takes_any ? 1 : stand_cost(spaced, stand);
        model_add_binary(&model, is_by_cost ? cost : 0);
    }
    Spans spans = cells_spans(cells);
    const double *weights = spans_merge_rows(&spans, cells->weights);
    Matrix matrix = spans_matrix(&spans, NULL);
    for (int row = 0; row < matrix.rows.count; row++) {
        FOR_ITEMS (cell, &matrix.rows, row)
            model_add_term(&model, cell, 1);
        if (!spaced->needs_all)
            model_add_term(&model, model_add_column(&model, is_by_cost ? 0 : -weights[row], 0, 1, false), -1);
        model_close_row(&model, spaced->needs_all ? 1 : 0, INFINITY);
    }
    if (is_by_cost && !spaced->needs_all) {
        for (int row = 0; row < matrix.rows.count; row++)
            model_add_term(&model, cells->list.count + row,
                           MIN(weights[row] / spaced->quota.needed, 1) * SCALED_LIMIT);
        model_close_row(&model, SCALED_LIMIT * (1 - RUNNING_SUM_ERROR), INFINITY);
    }
    add_limits(&model, cells);
    return model;
}

CellChoice cells_choose(const KerbCells *cells, bool takes_any, int64_t work)
{
    const Spaced *spaced = cells->spaced;
    CellChoice choice = {.cells = ints_with_room(1)};
    Scope scope = scope_open();
    Model model = model_of(cells, takes_any);
    double known_cost = spaced->best.sense * spaced->best.objective;
    MipResult result =
        mip_solve(&model, (MipOptions){.step = takes_any ? 1 : spaced->best.step,
                                       .gap = takes_any ? 1 : 0,
                                       .work_limit = work,
                                       .separate = separate_cliques,
                                       .context = (void *)cells,
                                       .known_cost = spaced_has_plan(spaced) ? &known_cost : NULL});
    choice.is_found = result.values != NULL;
    choice.bound = spaced->best.sense * fmin(result.bound, result.objective);
    choice.work =
        ((int64_t)model.rows.entries.count + model.columns.count) * (model.rows.count + LEAST_ITERATIONS);
    for (int cell = 0; cell < cells->list.count && result.values; cell++)
        if (result.values[cell] > 0.5)
            PUSH(choice.cells, cell);
    scope_close(scope);
    return choice;
}
