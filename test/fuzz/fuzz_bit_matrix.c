/*
 * The input is a cell size, a width and then cells. The reader must give their ones by row and by column, or
 * name the first cell that is neither 0 nor 1.
 */
#include <stdio.h>

#include "fuzz.h"
#include "pg/io/bit_matrix.h"

typedef struct {
    const unsigned char *cells;
    size_t cell_size;
    int rows, columns;
} Array;

static bool cell_is(const Array *array, int row, int column, unsigned char value)
{
    unsigned char wanted[8] = {0};
    wanted[__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : array->cell_size - 1] = value;
    return memcmp(array->cells + (size_t)(row * array->columns + column) * array->cell_size, wanted,
                  array->cell_size) == 0;
}

static void expect_ones(const Array *array, const Lists *lists, bool by_row)
{
    EXPECT(lists->count == (by_row ? array->rows : array->columns));
    for (int list = 0; list < lists->count; list++) {
        int found = 0;
        for (int item = 0; item < (by_row ? array->columns : array->rows); item++)
            if (cell_is(array, by_row ? list : item, by_row ? item : list, 1)) {
                EXPECT(found < list_size(lists, list));
                EXPECT(list_items(lists, list)[found] == item);
                found++;
            }
        EXPECT(found == list_size(lists, list));
    }
}

static void read_and_compare(void *context)
{
    const Array *array = context;
    double *costs = NEW(double, array->columns);
    Matrix matrix = bit_matrix_read(array->cells, array->cell_size, array->rows, array->columns, costs);
    EXPECT(matrix.costs == costs);
    expect_ones(array, &matrix.rows, true);
    expect_ones(array, &matrix.columns, false);
}

void check_input(Input input)
{
    Array array = {.cell_size = (size_t)1 << take_byte(&input) % 4};
    array.columns = (int)take_byte(&input);
    array.rows = array.columns ? (int)(input.size / array.cell_size) / array.columns : (int)input.size;
    /* The cells end where the input does, at any alignment. */
    array.cells = input.bytes + input.size - (size_t)(array.rows * array.columns) * array.cell_size;

    const char *failure = failure_of(read_and_compare, &array);
    for (int row = 0; row < array.rows; row++)
        for (int column = 0; column < array.columns; column++)
            if (!cell_is(&array, row, column, 0) && !cell_is(&array, row, column, 1)) {
                char start[60];
                snprintf(start, sizeof start, "matrix: row %d, column %d is ", row + 1, column + 1);
                EXPECT(failure && strncmp(failure, start, strlen(start)) == 0);
                return;
            }
    if (failure)
        abandon_trial(__FILE__, __LINE__, "%.300s", failure);
}
