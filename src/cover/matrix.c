#include "cover/matrix.h"

#include "base/sort.h"
#include "base/union_find.h"

/* Below these, working on all rows costs less than choosing among them. The length is the mean. */
enum { FEWEST_DENSE_ROWS = 4000, SHORTEST_DENSE_COLUMNS = 48 };

/* Transposing sorts the lists and drops their repeats, so the given side is rebuilt too. */
Matrix matrix_from_columns(const Lists *columns, int row_count, double *costs)
{
    Lists rows = lists_transpose(columns, row_count);
    return (Matrix){.rows = rows, .columns = lists_transpose(&rows, columns->count), .costs = costs};
}

Matrix matrix_from_rows(const Lists *rows, int column_count, double *costs)
{
    Lists columns = lists_transpose(rows, column_count);
    return (Matrix){.rows = lists_transpose(&columns, rows->count), .columns = columns, .costs = costs};
}

static int entries_of(const Lists *lists, const Ints *chosen)
{
    int count = 0;
    for (int i = 0; i < chosen->count; i++)
        count += list_size(lists, chosen->items[i]);
    return count;
}

/* `new_row` gives each row's number in the result, or NONE. The origins become the result's. */
static Submatrix extract(const Matrix *matrix, Ints rows, Ints columns, const int *new_row)
{
    Lists lists = lists_new();
    int most_entries = MIN(entries_of(&matrix->rows, &rows), entries_of(&matrix->columns, &columns));
    RESERVE(lists.entries, most_entries);
    double *costs = NEW(double, columns.count);
    for (int i = 0; i < columns.count; i++) {
        host_poll();
        FOR_ITEMS (row, &matrix->columns, columns.items[i])
            if (new_row[row] != NONE)
                lists_add(&lists, new_row[row]);
        lists_close(&lists);
        costs[i] = matrix->costs[columns.items[i]];
    }
    Matrix extracted = {
        .rows = lists_transpose_repeats(&lists, rows.count), .columns = lists, .costs = costs};
    return (Submatrix){.matrix = extracted, .row_origins = rows.items, .column_origins = columns.items};
}

Submatrix matrix_select(const Matrix *matrix, const bool *keep_row, const bool *keep_column)
{
    Ints rows = flagged_indices(keep_row, matrix->rows.count);
    int *new_row = ints_filled(matrix->rows.count, NONE);
    for (int i = 0; i < rows.count; i++)
        new_row[rows.items[i]] = i;
    Submatrix selected = extract(matrix, rows, flagged_indices(keep_column, matrix->columns.count), new_row);
    memory_free(new_row);
    return selected;
}

Submatrix matrix_select_rows(const Matrix *matrix, const bool *keep_row)
{
    Ints kept = flagged_indices(keep_row, matrix->rows.count);
    Lists rows = lists_new();
    for (int i = 0; i < kept.count; i++) {
        lists_append(&rows, list_items(&matrix->rows, kept.items[i]),
                     list_size(&matrix->rows, kept.items[i]));
        poll_at(i);
    }
    int count = matrix->columns.count;
    Matrix selected = {
        .rows = rows, .columns = lists_transpose_repeats(&rows, count), .costs = COPY(matrix->costs, count)};
    return (Submatrix){.matrix = selected, .row_origins = kept.items, .column_origins = ints_identity(count)};
}

Ints matrix_empty_rows(const Matrix *matrix)
{
    Ints rows = {0};
    for (int row = 0; row < matrix->rows.count; row++)
        if (list_size(&matrix->rows, row) == 0)
            PUSH(rows, row);
    return rows;
}

Submatrix matrix_coverable(const Matrix *matrix)
{
    bool *keep = NEW(bool, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++)
        keep[row] = list_size(&matrix->rows, row) > 0;
    Submatrix coverable = matrix_select(matrix, keep, NULL);
    memory_free(keep);
    return coverable;
}

void submatrix_trace_through(Submatrix *inner, const Submatrix *outer)
{
    for (int row = 0; row < inner->matrix.rows.count; row++)
        inner->row_origins[row] = outer->row_origins[inner->row_origins[row]];
    for (int column = 0; column < inner->matrix.columns.count; column++)
        inner->column_origins[column] = outer->column_origins[inner->column_origins[column]];
}

void submatrix_append_origins(const Submatrix *submatrix, const Ints *columns, Ints *origins)
{
    for (int i = 0; i < columns->count; i++)
        PUSH(*origins, submatrix->column_origins[columns->items[i]]);
}

void submatrix_keep(Scope scope, const Submatrix *submatrix)
{
    lists_keep(scope, &submatrix->matrix.rows);
    lists_keep(scope, &submatrix->matrix.columns);
    scope_keep(scope, submatrix->matrix.costs);
    scope_keep(scope, submatrix->row_origins);
    scope_keep(scope, submatrix->column_origins);
}

void submatrix_free(Submatrix *submatrix)
{
    lists_free(&submatrix->matrix.rows);
    lists_free(&submatrix->matrix.columns);
    memory_free(submatrix->matrix.costs);
    memory_free(submatrix->row_origins);
    memory_free(submatrix->column_origins);
    *submatrix = (Submatrix){0};
}

static Ints copy_of_list(const Lists *lists, int list)
{
    int count = list_size(lists, list);
    return (Ints){.items = COPY(list_items(lists, list), count), .count = count, .capacity = count};
}

/* Turns `row_part` from the identity into each row's part. Returns how many parts there are. */
static int find_row_parts(const Matrix *matrix, int *row_part)
{
    for (int column = 0; column < matrix->columns.count; column++) {
        host_poll();
        FOR_ITEMS (row, &matrix->columns, column)
            join_sets(row_part, row, list_items(&matrix->columns, column)[0]);
    }
    return number_sets(row_part, matrix->rows.count);
}

Submatrices matrix_parts(const Matrix *matrix)
{
    Scope scope = scope_open();
    int row_count = matrix->rows.count, column_count = matrix->columns.count;
    int *row_part = ints_identity(row_count);
    int count = find_row_parts(matrix, row_part);
    int *column_part = ints_filled(column_count, NONE);
    for (int column = 0; column < column_count; column++)
        if (list_size(&matrix->columns, column) > 0)
            column_part[column] = row_part[list_items(&matrix->columns, column)[0]];

    Lists rows = lists_by_group(row_part, row_count, count);
    Lists columns = lists_by_group(column_part, column_count, count);
    int *new_row = NEW(int, row_count);
    Submatrices parts = {.items = NEW(Submatrix, count), .count = count, .capacity = count};
    for (int part = 0; part < count; part++) {
        for (int i = 0; i < list_size(&rows, part); i++)
            new_row[list_items(&rows, part)[i]] = i;
        parts.items[part] = extract(matrix, copy_of_list(&rows, part), copy_of_list(&columns, part), new_row);
        submatrix_keep(scope, &parts.items[part]);
    }
    scope_keep(scope, parts.items);
    scope_close(scope);
    return parts;
}

bool matrix_is_dense(const Matrix *matrix)
{
    return matrix->rows.count >= FEWEST_DENSE_ROWS &&
           matrix->rows.entries.count >= (int64_t)SHORTEST_DENSE_COLUMNS * matrix->columns.count;
}

double matrix_cost_of(const Matrix *matrix, const Ints *columns)
{
    double cost = 0;
    for (int i = 0; i < columns->count; i++)
        cost += matrix->costs[columns->items[i]];
    return cost;
}

int *matrix_coverage(const Matrix *matrix, const Ints *columns)
{
    int *coverage = NEW(int, matrix->rows.count);
    for (int i = 0; i < columns->count; i++) {
        host_poll();
        FOR_ITEMS (row, &matrix->columns, columns->items[i])
            coverage[row]++;
    }
    return coverage;
}

bool matrix_is_covered_by(const Matrix *matrix, const Ints *columns)
{
    int *coverage = matrix_coverage(matrix, columns);
    int covered = 0;
    for (int row = 0; row < matrix->rows.count; row++)
        if (coverage[row] > 0)
            covered++;
    memory_free(coverage);
    return covered == matrix->rows.count;
}

static bool is_needed(const Matrix *matrix, const int *coverage, int column)
{
    FOR_ITEMS (row, &matrix->columns, column)
        if (coverage[row] == 1)
            return true;
    return false;
}

void matrix_drop_needless(const Matrix *matrix, Ints *columns)
{
    Scope scope = scope_open();
    int *coverage = matrix_coverage(matrix, columns);
    int count = columns->count;
    KeyedVector spare = {0};
    columns->count = 0;
    for (int i = 0; i < count; i++) {
        int column = columns->items[i];
        if (is_needed(matrix, coverage, column))
            PUSH(*columns, column);
        else
            PUSH(spare, (Keyed){matrix->costs[column], column});
    }
    sort_keyed(spare.items, spare.count);
    while (spare.count) {
        int column = POP(spare).index;
        if (is_needed(matrix, coverage, column))
            PUSH(*columns, column);
        else
            FOR_ITEMS (row, &matrix->columns, column)
                coverage[row]--;
    }
    scope_close(scope);
}
