#include "pg/io/bit_matrix.h"

static int64_t cell_value(const unsigned char *cell, size_t size)
{
    if (size == 1)
        return *cell;
    union {
        int16_t two;
        int32_t four;
        int64_t eight;
    } value = {0};
    memcpy(&value, cell, size);
    switch (size) {
    case sizeof value.two:
        return value.two;
    case sizeof value.four:
        return value.four;
    default:
        return value.eight;
    }
}

Matrix bit_matrix_read(const unsigned char *cells, size_t cell_size, int rows, int columns, double *costs)
{
    Lists lists = lists_new();
    for (int row = 0; row < rows; row++) {
        host_poll();
        const unsigned char *row_cells = cells + (size_t)row * (size_t)columns * cell_size;
        for (int column = 0; column < columns; column++) {
            int64_t value = cell_value(row_cells + (size_t)column * cell_size, cell_size);
            poll_at(column);
            if (value == 1)
                lists_add(&lists, column);
            else if (value != 0)
                fail(FAILURE_INPUT, NULL, "matrix: row %d, column %d is %lld, but must be 0 or 1", row + 1,
                     column + 1, (long long)value);
        }
        lists_close(&lists);
    }
    return (Matrix){.rows = lists, .columns = lists_transpose(&lists, columns), .costs = costs};
}
