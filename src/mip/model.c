#include "mip/model.h"

Model model_new(void)
{
    Model model = {.rows = lists_new()};
    RESERVE(model.columns, 8);
    RESERVE(model.coefficients, 8);
    RESERVE(model.row_ranges, 8);
    RESERVE(model.row_tolerances, 8);
    return model;
}

int model_add_column(Model *model, double cost, double low, double high, bool is_integer)
{
    poll_at(model->columns.count);
    PUSH(model->columns, (MipColumn){.cost = cost, .range = {low, high}, .is_integer = is_integer});
    return model->columns.count - 1;
}

void model_add_term(Model *model, int column, double coefficient)
{
    poll_at(model->coefficients.count);
    lists_add(&model->rows, column);
    PUSH(model->coefficients, coefficient);
}

void model_close_row(Model *model, double low, double high)
{
    lists_close(&model->rows);
    PUSH(model->row_ranges, (Range){low, high});
    int row = model->rows.count - 1;
    const double *coefficients = model_row_coefficients(model, row);
    bool is_whole = low == floor(low) && high == floor(high);
    for (int i = 0; is_whole && i < list_size(&model->rows, row); i++)
        is_whole = coefficients[i] == floor(coefficients[i]);
    PUSH(model->row_tolerances, is_whole ? 0 : LOAD_TOLERANCE);
}

double model_objective(const Model *model, const double *values)
{
    long double objective = 0;
    for (int column = 0; column < model->columns.count; column++)
        objective += model->columns.items[column].cost * values[column];
    return (double)objective;
}

static bool in_range(long double value, Range range, double allowance)
{
    return value + allowance >= range.low && value - allowance <= range.high;
}

/* Continuous values come from the simplex method, and carry its rounding. */
static double continuous_allowance(double magnitude)
{
    return CHECK_TOLERANCE * (1 + magnitude);
}

bool model_row_is_satisfied(const Model *model, int row, const double *values)
{
    const double *coefficient = model_row_coefficients(model, row);
    long double activity = 0;
    double magnitude = 0;
    bool has_continuous = false;
    FOR_ITEMS (column, &model->rows, row) {
        double term = *coefficient++ * values[column];
        activity += term;
        magnitude += fabs(term);
        has_continuous |= !model->columns.items[column].is_integer;
    }
    double allowance =
        has_continuous ? continuous_allowance(magnitude) : model->row_tolerances.items[row] * magnitude;
    return in_range(activity, model->row_ranges.items[row], allowance);
}

bool model_is_satisfied(const Model *model, const double *values)
{
    for (int column = 0; column < model->columns.count; column++) {
        MipColumn limits = model->columns.items[column];
        double value = values[column];
        if (!in_range(value, limits.range, limits.is_integer ? 0 : continuous_allowance(fabs(value))))
            return false;
    }
    for (int row = 0; row < model->rows.count; row++)
        if (!model_row_is_satisfied(model, row, values))
            return false;
    return true;
}
