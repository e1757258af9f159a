#include "cover/bound/products.h"

/* The work of starting a list, against that of one entry. */
enum { WORK_PER_LIST = 8 };

/* A column that stands twice in a row starts a second block on top of the first. */
static void add_steps(const Lists *rows, int row, Lists *steps)
{
    int closed = steps->entries.count, level = 0, previous = NONE;
    for (const int *column = list_items(rows, row), *end = list_items(rows, row + 1);
         column < end || level;) {
        int at = level ? previous + 1 : *column, times = 0;
        for (; column < end && *column == at; column++)
            times++;
        for (; level < times; level++) {
            lists_add(steps, at);
            lists_add(steps, at);
        }
        for (; level > times; level--, closed += 2)
            steps->entries.items[closed + 1] = at;
        previous = at;
    }
    lists_close(steps);
}

Products products_new(const Matrix *matrix)
{
    Products products = {matrix, lists_new(), true, NEW(double, matrix->columns.count + 1),
                         NEW(int, MAX(matrix->rows.count, matrix->columns.count) + 1)};
    for (int row = 0; row < matrix->rows.count && products.has_blocks; row++) {
        add_steps(&matrix->rows, row, &products.steps);
        products.has_blocks = row < matrix->rows.count / 16 ||
                              products.steps.entries.count < 0.8 * matrix->rows.starts.items[row + 1];
        host_poll();
    }
    return products;
}

static int64_t work_of_all(const Lists *lists)
{
    return lists->entries.count + (int64_t)WORK_PER_LIST * lists->count;
}

/* Returns their number, and sets the work of adding up their lists. */
static int find_nonzeros(const Products *products, const Lists *lists, const double *values, int64_t *work)
{
    int count = 0;
    for (int i = 0; i < lists->count; i++) {
        products->nonzeros[count] = i;
        count += values[i] != 0;
    }
    *work = 0;
    for (int i = 0; i < count; i++)
        *work += list_size(lists, products->nonzeros[i]) + WORK_PER_LIST;
    *work += *work / 2;
    return count;
}

static void scatter(const Products *products, const Lists *lists, int count, const double *values,
                    double *sums, int sum_count)
{
    memset(sums, 0, sizeof *sums * (size_t)sum_count);
    for (int i = 0; i < count; i++) {
        double value = values[products->nonzeros[i]];
        FOR_ITEMS (item, lists, products->nonzeros[i])
            sums[item] += value;
        poll_at(i);
    }
}

static void gather(const Lists *lists, const double *values, double *sums)
{
    for (int list = 0; list < lists->count; list++) {
        sums[list] = sum_over(lists, list, values);
        poll_at(list);
    }
}

static void gather_blocks(const Products *products, const double *values, double *sums)
{
    const Lists *steps = &products->steps;
    double *before = products->running, total = before[0] = 0;
    for (int column = 0; column < products->matrix->columns.count; column++)
        before[column + 1] = total += values[column];
    for (int row = 0; row < steps->count; row++) {
        double sum = 0;
        for (const int *step = list_items(steps, row), *end = list_items(steps, row + 1); step < end;
             step += 2)
            sum += before[step[1]] - before[step[0]];
        sums[row] = sum;
        poll_at(row);
    }
}

static void scatter_blocks(const Products *products, int count, const double *values, double *sums)
{
    const Lists *steps = &products->steps;
    double *changes = products->running, total = 0;
    memset(changes, 0, sizeof *changes * ((size_t)products->matrix->columns.count + 1));
    for (int i = 0; i < count; i++) {
        int row = products->nonzeros[i];
        double value = values[row];
        for (const int *step = list_items(steps, row), *end = list_items(steps, row + 1); step < end;
             step += 2) {
            changes[step[0]] += value;
            changes[step[1]] -= value;
        }
        poll_at(i);
    }
    for (int column = 0; column < products->matrix->columns.count; column++)
        sums[column] = total += changes[column];
}

void sum_rows(Products *products, const double *column_values, double *sums)
{
    const Matrix *matrix = products->matrix;
    int64_t scattering, gathering = work_of_all(products->has_blocks ? &products->steps : &matrix->rows);
    int count = find_nonzeros(products, &matrix->columns, column_values, &scattering);
    if (scattering < gathering)
        scatter(products, &matrix->columns, count, column_values, sums, matrix->rows.count);
    else if (products->has_blocks)
        gather_blocks(products, column_values, sums);
    else
        gather(&matrix->rows, column_values, sums);
    products->work += MIN(scattering, gathering) + matrix->columns.count;
}

void sum_columns(Products *products, const double *row_values, double *sums)
{
    const Matrix *matrix = products->matrix;
    int64_t scattering, gathering = work_of_all(&matrix->columns);
    int count = find_nonzeros(products, products->has_blocks ? &products->steps : &matrix->rows, row_values,
                              &scattering);
    if (scattering >= gathering)
        gather(&matrix->columns, row_values, sums);
    else if (products->has_blocks)
        scatter_blocks(products, count, row_values, sums);
    else
        scatter(products, &matrix->rows, count, row_values, sums, matrix->columns.count);
    products->work += MIN(scattering, gathering) + matrix->rows.count;
}
