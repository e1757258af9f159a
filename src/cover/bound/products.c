/*
 * A product either gathers, summing each list of the result's side, or scatters each value that is not 0 over
 * its own list. Blocks shorten both. With P(k) the sum of the values before column k, a block from s up to e
 * gathers P(e) - P(s). It scatters v by noting +v at s and -v at e, and the running sum of the notes is the
 * result. Neither depends on which start is paired with which end.
 */
#include "cover/bound/products.h"

/* The work of starting a list, against that of one entry. */
enum { WORK_PER_LIST = 8 };

/* Blocks are given up once they take this share of the entries, but not within the first of so many parts. */
static const double MOST_STEPS_PER_ENTRY = 0.8;
enum { SAMPLE_PARTS = 16 };

/* A column that stands twice in a row starts a second block on top of the first. */
static void add_steps(const Lists *rows, int row, Lists *steps)
{
    const int *columns = list_items(rows, row);
    int count = list_size(rows, row), next = 0;
    int open_blocks = 0, oldest_open = steps->entries.count, column = NONE;
    while (next < count || open_blocks > 0) {
        if (open_blocks > 0)
            column++;
        else
            column = columns[next];
        int times = 0;
        for (; next < count && columns[next] == column; next++)
            times++;
        for (; open_blocks < times; open_blocks++) {
            lists_add(steps, column);
            lists_add(steps, NONE); /* its end is not known yet */
        }
        for (; open_blocks > times; open_blocks--) {
            steps->entries.items[oldest_open + 1] = column;
            oldest_open += 2;
        }
    }
    INVARIANT(oldest_open == steps->entries.count);
    lists_close(steps);
}

Products products_new(const Matrix *matrix)
{
    Products products = {.matrix = matrix,
                         .steps = lists_new(),
                         .has_blocks = true,
                         .running = NEW(double, matrix->columns.count + 1),
                         .nonzeros = NEW(int, MAX(matrix->rows.count, matrix->columns.count) + 1)};
    for (int row = 0; row < matrix->rows.count && products.has_blocks; row++) {
        add_steps(&matrix->rows, row, &products.steps);
        int entries_so_far = matrix->rows.starts.items[row + 1];
        products.has_blocks = row < matrix->rows.count / SAMPLE_PARTS ||
                              products.steps.entries.count < MOST_STEPS_PER_ENTRY * entries_so_far;
        host_poll();
    }
    return products;
}

static const Lists *shortest_rows(const Products *products)
{
    return products->has_blocks ? &products->steps : &products->matrix->rows;
}

static int64_t work_of_all(const Lists *lists)
{
    return lists->entries.count + (int64_t)WORK_PER_LIST * lists->count;
}

/* Returns their number, and sets the work of scattering them. */
static int find_nonzeros(const Products *products, const Lists *lists, const double *values, int64_t *work)
{
    int count = 0;
    for (int i = 0; i < lists->count; i++) {
        products->nonzeros[count] = i; /* in any case, which spares a branch */
        if (values[i] != 0)
            count++;
    }
    *work = 0;
    for (int i = 0; i < count; i++)
        *work += list_size(lists, products->nonzeros[i]) + WORK_PER_LIST;
    *work += *work / 2; /* scattering writes where gathering only reads */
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
    double *before = products->running, total = 0;
    before[0] = 0;
    for (int column = 0; column < products->matrix->columns.count; column++) {
        total += values[column];
        before[column + 1] = total;
    }
    for (int row = 0; row < steps->count; row++) {
        double sum = 0;
        const int *ends = list_items(steps, row);
        for (int k = 0, size = list_size(steps, row); k < size; k += 2)
            sum += before[ends[k + 1]] - before[ends[k]];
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
        const int *ends = list_items(steps, row);
        for (int k = 0, size = list_size(steps, row); k < size; k += 2) {
            changes[ends[k]] += value;
            changes[ends[k + 1]] -= value;
        }
        poll_at(i);
    }
    for (int column = 0; column < products->matrix->columns.count; column++) {
        total += changes[column];
        sums[column] = total;
    }
}

void sum_rows(Products *products, const double *column_values, double *sums)
{
    const Matrix *matrix = products->matrix;
    int64_t scattering, gathering = work_of_all(shortest_rows(products));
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
    int count = find_nonzeros(products, shortest_rows(products), row_values, &scattering);
    if (scattering >= gathering)
        gather(&matrix->columns, row_values, sums);
    else if (products->has_blocks)
        scatter_blocks(products, count, row_values, sums);
    else
        scatter(products, &matrix->rows, count, row_values, sums, matrix->columns.count);
    products->work += MIN(scattering, gathering) + matrix->rows.count;
}
