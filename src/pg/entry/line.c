/* SQL entry points: one line or ring. */
#include "pg/entry/entry.h"
#include "pg/io/rows.h"
#include "pg/io/source.h"

#include "line/along.h"
#include "line/coverage.h"
#include "line/given.h"
#include "line/over_points.h"
#include "line/over_stretches.h"

#define POSITION_COLUMN(column_name, more_flags)                                                             \
    ((Column){.name = (column_name), .kind = COLUMN_NUMBER, .flags = MAY_BE_NEGATIVE | (more_flags)})

static double read_circumference(const Call *call)
{
    double circumference = argument_number_or(call, "circumference", 0, INFINITY);
    if (circumference == 0)
        fail(FAILURE_INPUT, "Leave it out for a line.", "argument \"circumference\" is 0");
    return circumference;
}

static void check_order(const char *source, const Column *id, const Column *lo, const Column *hi,
                        double circumference)
{
    for (int row = 0; isinf(circumference) && row < lo->numbers.count; row++)
        if (lo->numbers.items[row] > hi->numbers.items[row])
            fail(FAILURE_INPUT, "Swap them, or give a circumference if the positions lie on a ring.",
                 "%s: column \"lo\" of %s is %.15g, which is above its \"hi\" of %.15g", source,
                 row_name(id, row), lo->numbers.items[row], hi->numbers.items[row]);
}

typedef struct {
    LineDemand rows;
    Column id;
    int stretch_row; /* the first that has weight, or NONE */
} DemandSource;

static DemandSource read_demand(Call *call, double circumference)
{
    Column id = LABEL_COLUMN;
    Column weight = DEFAULT_ONE_COLUMN("weight");
    Column pos = POSITION_COLUMN("pos", MAY_BE_MISSING);
    Column lo = POSITION_COLUMN("lo", MAY_BE_MISSING);
    Column hi = POSITION_COLUMN("hi", MAY_BE_MISSING);
    int count = READ_SOURCE(call, "demand", &id, &pos, &lo, &hi, &weight);
    if (!pos.present && !(lo.present && hi.present))
        source_lacks("demand", "\"pos\", nor both \"lo\" and \"hi\"");
    if (pos.present && lo.present && hi.present)
        ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                errmsg("demand: there are both \"pos\" and \"lo\" and \"hi\""),
                errhint("Select \"pos\" for points, or \"lo\" and \"hi\" for stretches."));
    if (pos.present) {
        lo = pos;
        hi = pos;
    }
    check_order("demand", &id, &lo, &hi, circumference);

    DemandSource demand = {.rows = {.count = count,
                                    .lo = lo.numbers.items,
                                    .hi = hi.numbers.items,
                                    .weights = weight.numbers.items},
                           .id = id,
                           .stretch_row = NONE};
    for (int row = count - 1; row >= 0; row--) {
        Interval stretch = ring_interval(lo.numbers.items[row], hi.numbers.items[row], circumference);
        if (compare_with_lap(lo.numbers.items[row], hi.numbers.items[row], circumference) > 0)
            fail(FAILURE_INPUT, NULL, "demand: the stretch of %s is longer than the circumference",
                 row_name(&id, row));
        if (weight.numbers.items[row] > 0 && stretch.lo != stretch.hi)
            demand.stretch_row = row;
    }
    detail_set("demand", count);
    run_phase("solve");
    return demand;
}

static void solved_exactly(Call *call, double value)
{
    call_solved(call, (Outcome){value, value});
}

SQL_SOLVER(max_cover_intervals)
{
    GivenIntervals problem = {.circumference = read_circumference(call), .k = argument_count(call, "k", 0)};
    Column id = KEY_COLUMN;
    Column lo = POSITION_COLUMN("lo", 0);
    Column hi = POSITION_COLUMN("hi", 0);
    problem.count = READ_SOURCE(call, "intervals", &id, &lo, &hi);
    problem.lo = lo.numbers.items;
    problem.hi = hi.numbers.items;
    check_order("intervals", &id, &lo, &hi, problem.circumference);
    DemandSource demand;
    if (argument_given(call, "demand")) {
        demand = read_demand(call, problem.circumference);
        problem.demand = &demand.rows;
    }
    double weight;
    Ints chosen = choose_intervals(&problem, &weight);
    solved_exactly(call, weight);
    for (int i = 0; i < chosen.count; i++) {
        put_id(call, id.ids.items[chosen.items[i]]);
        put_number(call, problem.lo[chosen.items[i]]);
        put_number(call, problem.hi[chosen.items[i]]);
    }
}

typedef struct {
    double length, circumference;
    VECTOR(Interval) intervals; /* as they are returned */
    Doubles weights;
} IntervalRows;

static void add_interval(IntervalRows *rows, Interval interval, double weight)
{
    double lap = rows->circumference;
    /* Ends within rounding of a lap apart could wrap past each other. */
    if (isfinite(lap) && rows->length >= lap - coordinate_error(2 * lap))
        interval = (Interval){0, lap};
    else
        interval = (Interval){ring_position(interval.lo, lap), ring_position(interval.hi, lap)};
    PUSH(rows->intervals, interval);
    PUSH(rows->weights, weight);
}

/* Stretches count for nothing here: they have no weight, or the intervals have no length. */
static void place_over_points(IntervalRows *rows, const LineDemand *demand, int k)
{
    double length = rows->length, circumference = rows->circumference;
    double *weights = NEW(double, demand->count);
    for (int row = 0; row < demand->count; row++) {
        Interval stretch = ring_interval(demand->lo[row], demand->hi[row], circumference);
        weights[row] = stretch.lo == stretch.hi ? demand->weights[row] : 0;
        poll_at(row);
    }
    SortedPoints points = sort_points(demand->lo, weights, demand->count, circumference);
    Grouping grouping = heaviest_groups(&points, length, k);
    for (int i = 0; i < grouping.groups.count; i++) {
        /* Centred, but never rounded off its outermost points. */
        Group group = grouping.groups.items[i];
        double first = points.positions[group.first], width = point_position(&points, group.last) - first;
        verify(width <= length + 2 * distance_error(&points, first, length), "each interval has the length");
        double lo = MIN(group.centre - length / 2, first);
        double hi = group.centre + length / 2;
        if (group.last >= points.count)
            hi -= circumference;
        add_interval(rows, (Interval){lo, MAX(hi, points.positions[group.last % points.count])},
                     group.weight);
    }
}

static void place_over_stretches(IntervalRows *rows, const LineDemand *demand, int k)
{
    Measure measure = measure_of(demand, rows->circumference);
    PlacedIntervals placed = heaviest_intervals(&measure, rows->length, k);
    for (int i = 0; i < placed.count; i++)
        add_interval(rows, placed.items[i].ends, placed.items[i].weight);
}

SQL_SOLVER(place_intervals)
{
    IntervalRows rows = {.length = argument_number(call, "length", 0),
                         .circumference = read_circumference(call)};
    int k = argument_count(call, "k", 0);
    DemandSource demand = read_demand(call, rows.circumference);
    if (demand.stretch_row == NONE || rows.length == 0)
        place_over_points(&rows, &demand.rows, k);
    else
        place_over_stretches(&rows, &demand.rows, k);

    double weight = doubles_sum(rows.weights.items, rows.weights.count);
    Coverage coverage =
        coverage_of(rows.intervals.items, rows.intervals.count, CLOSED_INTERVALS, rows.circumference);
    verify_coverage(&coverage, &demand.rows, weight);
    solved_exactly(call, weight);
    for (int i = 0; i < rows.intervals.count; i++) {
        put_number(call, rows.intervals.items[i].lo);
        put_number(call, rows.intervals.items[i].hi);
        put_number(call, rows.weights.items[i]);
    }
}

SQL_SOLVER(line_centers)
{
    double least_weight = argument_number_or(call, "min_weight", 0, NAN);
    double circumference = read_circumference(call);
    int k = argument_count(call, "k", 0);
    DemandSource demand = read_demand(call, circumference);
    double total = doubles_sum(demand.rows.weights, demand.rows.count);
    if (demand.stretch_row != NONE)
        fail(FAILURE_INPUT, "Give a column \"pos\". place_intervals takes stretches.",
             "demand: %s is a stretch, but line_centers needs points",
             row_name(&demand.id, demand.stretch_row));
    if (demand.rows.count && least_weight * (1 - LIMIT_TOLERANCE) > total)
        fail(FAILURE_INPUT, NULL, "min_weight is %.15g, but the demand weighs only %.15g", least_weight,
             total);
    if (demand.rows.count && k == 0 && least_weight != 0)
        fail(FAILURE_INPUT, NULL, "k is 0, but serving any demand needs a centre");

    SortedPoints points = sort_points(demand.rows.lo, demand.rows.weights, demand.rows.count, circumference);
    Grouping grouping = narrowest_groups(&points, least_weight, k);
    Doubles centres = {0};
    for (int i = 0; i < grouping.groups.count; i++)
        PUSH(centres, ring_position(grouping.groups.items[i].centre, circumference));
    verify_centres(&centres, grouping.widest / 2, &demand.rows, least_weight, circumference);
    solved_exactly(call, grouping.widest / 2);
    for (int i = 0; i < grouping.groups.count; i++) {
        put_number(call, centres.items[i]);
        put_number(call, grouping.groups.items[i].weight);
    }
}

SQL_SOLVER(place_along)
{
    Column line = {.name = "line", .kind = COLUMN_LINES};
    AlongProblem problem = {.space = &call->frame.space,
                            .line = &line.lines,
                            .radius = argument_number(call, "radius", 0),
                            .k = argument_count(call, "k", 0)};
    bool has_line = argument_read_geometry(call, &line);
    DemandPoints demand = source_read_demand(call, "demand");
    frame_check_distance(&call->frame, "radius", problem.radius);
    problem.demand = demand.points;
    problem.weights = demand.weights;
    problem.demand_count = demand.count;

    AlongPlan plan = {0};
    if (has_line)
        plan = place_along(&problem);
    solved_exactly(call, plan.weight);
    for (int i = 0; i < plan.count; i++) {
        put_number(call, plan.centres[i].fraction);
        put_point(call, plan.centres[i].at);
        put_ids_at(call, demand.ids, list_items(&plan.covers, i), list_size(&plan.covers, i));
        put_number(call, plan.centres[i].weight);
    }
}
