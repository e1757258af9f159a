/* SQL entry points: set cover. */
#include "pg/entry/entry.h"
#include "pg/io/aggregate.h"
#include "pg/io/rows.h"
#include "pg/io/source.h"

#include "base/id_map.h"
#include "base/sort.h"
#include "cover/quota/partial.h"
#include "geo/index.h"

typedef struct {
    Column ids, covers, costs, required;
    IdMap elements; /* numbers the rows */
} Sets;

static Sets unread_sets(void)
{
    return (Sets){
        .ids = KEY_COLUMN,
        .covers = {.name = "covers", .kind = COLUMN_ID_ARRAY},
        .costs = DEFAULT_ONE_COLUMN("cost"),
        .required = {.name = "required", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING | MAY_BE_NULL},
        .elements = id_map_new(0)};
}

static Sets read_sets(Call *call)
{
    Sets sets = unread_sets();
    READ_SOURCE(call, "sets", &sets.ids, &sets.covers, &sets.costs, &sets.required);
    return sets;
}

static Matrix matrix_of(Sets *sets)
{
    Lists columns = lists_new();
    const Column *covers = &sets->covers;
    for (int set = 0; set < sets->ids.ids.count; set++) {
        host_poll();
        for (int i = covers->starts.items[set]; i < covers->starts.items[set + 1]; i++)
            lists_add(&columns, id_map_add(&sets->elements, covers->ids.items[i]));
        lists_close(&columns);
    }
    Matrix matrix = matrix_from_columns(&columns, sets->elements.ids.count, sets->costs.numbers.items);
    lists_free(&columns);
    return matrix;
}

static void put_sets(Call *call, const Sets *sets, const Ints *chosen)
{
    for (int i = 0; i < chosen->count; i++) {
        int set = chosen->items[i];
        const int *starts = sets->covers.starts.items + set;
        put_id(call, sets->ids.ids.items[set]);
        put_number(call, sets->costs.numbers.items[set]);
        put_datum(call, id_array(sets->covers.ids.items + starts[0], starts[1] - starts[0]));
    }
}

SQL_SOLVER(set_cover)
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    Sets sets = read_sets(call);
    Matrix matrix = matrix_of(&sets);
    Cover cover = cover_solve(&matrix, sets.required.truths.items, method);
    call_solved(call, cover_outcome(&cover));
    put_sets(call, &sets, &cover.columns);
}

/* Numbers the demand's ids first, so that sets' other elements come after them and weigh nothing. */
static Doubles read_weights(Call *call, Sets *sets)
{
    Column id = KEY_COLUMN;
    Column weight = DEFAULT_ONE_COLUMN("weight");
    id.is_never_returned = true;
    if (argument_given(call, "demand")) {
        int count = READ_SOURCE(call, "demand", &id, &weight);
        sets->elements = id_map_of(id.ids.items, count);
    }
    return weight.numbers;
}

SQL_SOLVER(max_cover)
{
    CoverMethod method = argument_method(call, COVER_METHODS);
    Quota quota = {.most_columns = argument_count_or(call, "max_sites", 0, INT_MAX),
                   .budget = argument_number_or(call, "budget", MAY_BE_INFINITE, INFINITY)};
    Sets sets = read_sets(call);
    Doubles weights = read_weights(call, &sets);
    Matrix matrix = matrix_of(&sets);
    while (weights.count < matrix.rows.count)
        PUSH(weights, argument_given(call, "demand") ? 0 : 1);
    Ints unreachable = matrix_empty_rows(&matrix);
    call_unreachable(call, "demand ids", sets.elements.ids.items, &unreachable);

    quota.matrix = &matrix;
    quota.weights = weights.items;
    Choice choice = partial_cover_solve(&quota, sets.required.truths.items, method);
    call_solved(call, choice.outcome);
    put_sets(call, &sets, &choice.columns);
}

DEFINE_ENTRY(set_cover_final, "set_cover")
{
    Sets sets = unread_sets();
    READ_AGGREGATE(call, "set_cover_agg", &sets.ids, &sets.covers, &sets.costs);
    Matrix matrix = matrix_of(&sets);
    call->method = COVER_METHODS[COVER_AUTO];
    Cover cover = cover_solve(&matrix, NULL, COVER_AUTO);
    call_solved(call, cover_outcome(&cover));

    int count = cover.columns.count;
    int64_t *chosen = NEW(int64_t, count);
    for (int i = 0; i < count; i++)
        chosen[i] = sets.ids.ids.items[cover.columns.items[i]];
    put_ids_at(call, chosen, order_of_ids(chosen, count), count);
}

SQL_FUNCTION(covering_sets)
{
    Column id = KEY_COLUMN;
    Column geom = {.name = "geom", .kind = COLUMN_POINT};
    Column cost = DEFAULT_ONE_COLUMN("cost");
    double radius = argument_number(call, "radius", 0);
    int count = READ_SOURCE(call, "sites", &id, &geom, &cost);
    DemandPoints demand = source_read_demand(call, "demand");
    frame_check_distance(&call->frame, "radius", radius);

    const Space *space = &call->frame.space;
    PointIndex index = index_build(space, places_of(space, demand.points, demand.count), demand.count);
    Ints near = {0};
    for (int site = 0; site < count; site++) {
        Place place = place_of(space, geom.points.items[site]);
        index_within(&index, &place, radius, &near);
        sort_ints(near.items, near.count);
        put_id(call, id.ids.items[site]);
        put_ids_at(call, demand.ids, near.items, near.count);
        put_number(call, cost.numbers.items[site]);
    }
}
