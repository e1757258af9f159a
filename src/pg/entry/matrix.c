/* SQL entry points: covering matrices as arrays. */
#include "pg/entry/entry.h"
#include "pg/io/aggregate.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/memutils.h"

#include "base/id_map.h"
#include "cover/cover.h"
#include "cover/exact/band.h"
#include "cover/exact/consecutive.h"
#include "cover/search/blocks.h"
#include "pg/io/matrix_input.h"
#include "pg/io/rows.h"

DEFINE_ENTRY(set_cover_matrix, "set_cover")
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    Matrix matrix = read_matrix(call);
    int64_t *numbers = NEW(int64_t, matrix.rows.count);
    for (int row = 0; row < matrix.rows.count; row++)
        numbers[row] = row + 1;
    Ints unreachable = matrix_empty_rows(&matrix);
    call_unreachable(call, "rows", numbers, &unreachable);

    Submatrix coverable = matrix_coverable(&matrix);
    Cover cover = cover_solve(&coverable.matrix, NULL, method);
    call_solved(call, cover_outcome(&cover));
    for (int i = 0; i < cover.columns.count; i++) {
        int column = cover.columns.items[i];
        put_id(call, column + 1);
        put_number(call, matrix.costs[column]);
        put_ids_at(call, numbers, list_items(&matrix.columns, column), list_size(&matrix.columns, column));
    }
}

SQL_FUNCTION(consecutive_ones_order)
{
    Matrix matrix = read_matrix(call);
    const int *order = consecutive_order(&matrix);
    call->fcinfo->isnull = !order;
    if (!order)
        return;
    Datum *numbers = NEW(Datum, matrix.columns.count);
    for (int i = 0; i < matrix.columns.count; i++)
        numbers[i] = Int32GetDatum(order[i] + 1);
    MemoryContextSwitchTo(call->caller_memory);
    call->result = PointerGetDatum(
        construct_array(numbers, matrix.columns.count, INT4OID, sizeof(int32), true, TYPALIGN_INT));
}

SQL_FUNCTION(matrix_profile)
{
    Matrix matrix = read_matrix(call);
    put_integer(call, matrix.rows.count);
    put_integer(call, matrix.columns.count);
    put_integer(call, matrix.rows.entries.count);
    put_flag(call, consecutive_order(&matrix) != NULL);
    put_integer(call, matrix_most_blocks(&matrix));
    put_integer(call, matrix_bandwidth(&matrix, NULL));
}

/* Numbers the distinct ids in ascending order, leaving out the rows where they are NULL. */
static IdMap ascending_ids(const Column *column)
{
    IdMap seen = id_map_new(0), ascending = id_map_new(0);
    for (int row = 0; row < column->ids.count; row++)
        if (column->has_id.items[row])
            id_map_add(&seen, column->ids.items[row]);
    const int *order = order_of_ids(seen.ids.items, seen.ids.count);
    for (int i = 0; i < seen.ids.count; i++)
        id_map_add(&ascending, seen.ids.items[order[i]]);
    return ascending;
}

/* Built in place, as an array of Datums would be eight times as large. */
static ArrayType *false_matrix(int rows, int columns)
{
    if (rows == 0 || columns == 0)
        return construct_empty_array(BOOLOID);
    if ((size_t)rows * (size_t)columns > MaxArraySize)
        fail(FAILURE_LIMIT, "set_cover_agg and covering_sets need no dense matrix.",
             "a matrix of %d by %d exceeds the limit of %zu cells", rows, columns, MaxArraySize);
    size_t size = ARR_OVERHEAD_NONULLS(2) + (size_t)rows * (size_t)columns;
    ArrayType *array = memory_new(size, 1);
    SET_VARSIZE(array, size);
    array->ndim = 2;
    array->elemtype = BOOLOID;
    ARR_DIMS(array)[0] = rows;
    ARR_DIMS(array)[1] = columns;
    ARR_LBOUND(array)[0] = 1;
    ARR_LBOUND(array)[1] = 1;
    return array;
}

/* A NULL on one side, as an outer join gives it, lists the other without covering anything. */
SQL_FUNCTION(covering_matrix_final)
{
    Column demand = {.name = "demand_id", .kind = COLUMN_ID, .flags = MAY_BE_NULL};
    Column site = {.name = "site_id", .kind = COLUMN_ID, .flags = MAY_BE_NULL};
    int count = READ_AGGREGATE(call, "covering_matrix_agg", &demand, &site);
    IdMap rows = ascending_ids(&demand), columns = ascending_ids(&site);
    ArrayType *matrix = false_matrix(rows.ids.count, columns.ids.count);
    bool *cells = (bool *)ARR_DATA_PTR(matrix);
    for (int pair = 0; pair < count; pair++) {
        poll_at(pair);
        if (!demand.has_id.items[pair] || !site.has_id.items[pair])
            continue;
        int row = id_map_find(&rows, demand.ids.items[pair]);
        cells[row * columns.ids.count + id_map_find(&columns, site.ids.items[pair])] = true;
    }
    put_datum(call, PointerGetDatum(matrix));
    put_datum(call, id_array(rows.ids.items, rows.ids.count));
    put_datum(call, id_array(columns.ids.items, columns.ids.count));
}
