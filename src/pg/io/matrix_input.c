#include "pg/io/matrix_input.h"

#include "catalog/pg_type.h"
#include "pg/io/arguments.h"
#include "pg/io/bit_matrix.h"
#include "utils/array.h"

/* The position of the first NULL, from 0, or NONE. */
static int first_null(ArrayType *array)
{
    const bits8 *present = ARR_NULLBITMAP(array);
    if (!present)
        return NONE;
    int count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    for (int i = 0; i < count; i++)
        if (!(present[i / 8] & (1 << (i % 8))))
            return i;
    return NONE;
}

static double *read_costs(const Call *call, int columns)
{
    if (!argument_given(call, "costs"))
        return doubles_filled(columns, 1);
    ArrayType *array = DatumGetArrayTypeP(argument(call, "costs"));
    int count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    const char *hint = "Give a one-dimensional array with one cost per column.";
    if (ARR_NDIM(array) > 1)
        fail(FAILURE_INPUT, hint, "costs must have 1 dimension, but has %d", ARR_NDIM(array));
    if (count != columns)
        fail(FAILURE_INPUT, hint, "costs has length %d, but the matrix has %d %s", count, columns,
             columns == 1 ? "column" : "columns");
    if (first_null(array) != NONE)
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("costs: the cost of column %d is NULL", first_null(array) + 1));
    double *costs = memory_copy(ARR_DATA_PTR(array), (size_t)count, sizeof(double));
    for (int column = 0; column < count; column++)
        if (number_fault(costs[column], 0))
            fail(FAILURE_INPUT, NULL, "costs: the cost of column %d is %s", column + 1,
                 number_fault(costs[column], 0));
    return costs;
}

Matrix read_matrix(const Call *call)
{
    ArrayType *array = DatumGetArrayTypeP(argument(call, "matrix"));
    if (ARR_NDIM(array) != 2 && ARR_NDIM(array) != 0)
        fail(FAILURE_INPUT, "Write it row by row, as in ARRAY[[1, 0], [1, 1]].",
             "matrix must have 2 dimensions, but has %d", ARR_NDIM(array));
    int rows = ARR_NDIM(array) ? ARR_DIMS(array)[0] : 0;
    int columns = ARR_NDIM(array) ? ARR_DIMS(array)[1] : 0;
    int null = first_null(array);
    if (null != NONE && columns > 0)
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("matrix: row %d, column %d is NULL", null / columns + 1, null % columns + 1));
    size_t cell_size = ARR_ELEMTYPE(array) == BOOLOID ? sizeof(bool) : sizeof(int32);
    return bit_matrix_read((unsigned char *)ARR_DATA_PTR(array), cell_size, rows, columns,
                           read_costs(call, columns));
}
