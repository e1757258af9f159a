/* A linear minimisation problem with bounded columns, held in our own memory. */
#ifndef STALOC_MIP_MODEL_H
#define STALOC_MIP_MODEL_H

#include "base/lists.h"

typedef struct {
    double low, high; /* either may be infinite in a row */
} Range;

typedef struct {
    double cost;
    Range range;
    bool is_integer;
} MipColumn;

typedef struct {
    VECTOR(MipColumn) columns;
    Lists rows;           /* the columns of each row */
    Doubles coefficients; /* beside rows.entries */
    VECTOR(Range) row_ranges;
    Doubles row_tolerances; /* the share of its terms by which a row may be missed; 0 for whole numbers */
} Model;

Model model_new(void);

/* Returns the column's index. */
int model_add_column(Model *model, double cost, double low, double high, bool is_integer);

static inline int model_add_binary(Model *model, double cost)
{
    return model_add_column(model, cost, 0, 1, true);
}

/* Rows are built in order: add the terms, then close the row. Terms of the same column add up. */
void model_add_term(Model *model, int column, double coefficient);
void model_close_row(Model *model, double low, double high);

double model_objective(const Model *model, const double *values);
bool model_row_is_satisfied(const Model *model, int row, const double *values);
bool model_is_satisfied(const Model *model, const double *values);

static inline const double *model_row_coefficients(const Model *model, int row)
{
    return model->coefficients.items + model->rows.starts.items[row];
}

static inline bool range_is_fixed(Range range)
{
    return range.low == range.high;
}

/* The least that `factor` times a value in the range can be. */
static inline double least_product(double factor, Range range)
{
    if (factor == 0)
        return 0;
    return factor * (factor > 0 ? range.low : range.high);
}

#endif
