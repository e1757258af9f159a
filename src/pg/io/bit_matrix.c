#include "pg/io/bit_matrix.h"

static int64_t cell_value(const unsigned char *cell, size_t size)
{
    union {
        int8_t one;
        int16_t two;
        int32_t four;
        int64_t eight;
    } value = {0};
    memcpy(&value, cell, size);
    return size == 1 ? value.one : size == 2 ? value.two : size == 4 ? value.four : value.eight;
}

Matrix bit_matrix_read(const unsigned char *cells, size_t cell_size, int rows, int columns, double *costs)
{
    Lists lists = lists_new();
    for (int row = 0; row < rows; row++) {
        host_poll();
        for (int column = 0; column < columns; column++, cells += cell_size) {
            int64_t value = cell_size == 1 ? *cells : cell_value(cells, cell_size);
            poll_at(column);
            if (value == 1)
                lists_add(&lists, column);
            else if (value != 0)
                fail(FAILURE_INPUT, NULL, "matrix: row %d, column %d is %lld, but must be 0 or 1", row + 1,
                     column + 1, (long long)value);
        }
        lists_close(&lists);
    }
    return (Matrix){lists, lists_transpose(&lists, columns), costs};
}
