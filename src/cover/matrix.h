/* A sparse covering matrix: rows are demands, columns are sites. */
#ifndef STALOC_COVER_MATRIX_H
#define STALOC_COVER_MATRIX_H

#include "base/lists.h"
#include "base/run.h"

typedef struct {
    Lists rows;    /* the columns that cover each row, ascending */
    Lists columns; /* the rows that each column covers, ascending */
    double *costs; /* per column, finite and at least 0 */
} Matrix;

/* A matrix cut out of another. */
typedef struct {
    Matrix matrix;
    int *row_origins, *column_origins;
} Submatrix;

/* Lists may be in any order and hold repeats. The costs are not copied. */
Matrix matrix_from_columns(const Lists *columns, int row_count, double *costs);
Matrix matrix_from_rows(const Lists *rows, int column_count, double *costs);

/* Keeps the flagged rows and columns in order; NULL keeps all. */
Submatrix matrix_select(const Matrix *matrix, const bool *keep_row, const bool *keep_column);
/* The same for all columns, in time for the kept entries alone. */
Submatrix matrix_select_rows(const Matrix *matrix, const bool *keep_row);
Ints matrix_empty_rows(const Matrix *matrix);
/* Leaves out the rows that no column covers. */
Submatrix matrix_coverable(const Matrix *matrix);
/* Makes the origins of a submatrix of `outer` refer to what `outer` was cut from. */
void submatrix_trace_through(Submatrix *inner, const Submatrix *outer);
void submatrix_append_origins(const Submatrix *submatrix, const Ints *columns, Ints *origins);
void submatrix_keep(Scope scope, const Submatrix *submatrix);
void submatrix_free(Submatrix *submatrix);

typedef VECTOR(Submatrix) Submatrices;

/* The connected parts that have a row. */
Submatrices matrix_parts(const Matrix *matrix);

/* About the work of one pass over it. */
static inline int64_t matrix_size(const Matrix *matrix)
{
    return matrix->rows.entries.count + 3 * ((int64_t)matrix->rows.count + matrix->columns.count);
}

/* Whether rows are many and columns long, so that most rows are covered whenever a few hard ones are. */
bool matrix_is_dense(const Matrix *matrix);

double matrix_cost_of(const Matrix *matrix, const Ints *columns);
/* Per row, how many of the columns cover it. */
int *matrix_coverage(const Matrix *matrix, const Ints *columns);
bool matrix_is_covered_by(const Matrix *matrix, const Ints *columns);

/* Drops columns, the dearest first, as long as the same rows stay covered. */
void matrix_drop_needless(const Matrix *matrix, Ints *columns);

#endif
