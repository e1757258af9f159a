/*
 * Each demand point is projected onto the line, and stands at its distance along it. A centre reaches an
 * interval of twice the radius, so the best centres are the middles of the heaviest groups of over_points.h.
 */
#include "line/along.h"

#include "base/run.h"
#include "base/sort.h"
#include "geo/measured.h"
#include "line/over_points.h"

/* Connected parts. They are laid on one axis with a gap after each that no centre reaches across. */
typedef struct {
    Ints first_places; /* and one past the last */
    int *run_of;       /* per place */
    double gap;
    bool is_ring; /* then there is only one */
} Runs;

static bool coincide(const MeasuredLines *line, int a, int b)
{
    const Place *places = line->path.places.items;
    return space_coordinate_length(line->path.space, places[a].at, places[b].at) == 0;
}

static Runs find_runs(const MeasuredLines *line, double reach)
{
    Runs runs = {.run_of = NEW(int, line->path.places.count),
                 .gap = 2 * reach + measured_length(line, 0) + 1};
    for (int i = 0; i < line->pieces.count; i++) {
        int piece = line->pieces.items[i];
        if (i == 0 || !coincide(line, line->pieces.items[i - 1] + 1, piece))
            PUSH(runs.first_places, piece);
        runs.run_of[piece] = runs.first_places.count - 1;
    }
    int count = runs.first_places.count;
    PUSH(runs.first_places, line->path.places.count);
    for (int run = 0; run < count; run++) {
        int first = runs.first_places.items[run], last = runs.first_places.items[run + 1] - 1;
        runs.is_ring =
            coincide(line, first, last) && line->distances.items[last] > line->distances.items[first];
        if (runs.is_ring && count > 1)
            fail(FAILURE_UNSUPPORTED, "Pass the ring alone; ST_Dump gives the parts.",
                 "line has a closed ring beside other parts");
    }
    return runs;
}

/* The rounding of a distance between two spots: that of their coordinates, and of the sum of the pieces. */
static double spot_distance_error(const MeasuredLines *line)
{
    double largest = 0;
    for (int i = 0; i < line->path.places.count; i++) {
        Vec3 xyz = line->path.places.items[i].xyz;
        largest = MAX(largest, MAX(MAX(fabs(xyz.x), fabs(xyz.y)), fabs(xyz.z)));
    }
    return 2 * coordinate_error(largest) + SUM_ERROR * measured_length(line, 0);
}

/* `positions` are on the axis of the runs, and `centres` too. */
static void verify_plan(const AlongProblem *problem, const AlongPlan *plan, const double *positions,
                        const double *centres, double radius, double circumference)
{
    bool *is_counted = NEW(bool, problem->demand_count);
    double weight = 0;
    verify(plan->count <= problem->k, "there are at most k centres");
    for (int i = 0; i < plan->count; i++)
        FOR_ITEMS (point, &plan->covers, i) {
            double distance = fabs(positions[point] - centres[i]);
            verify(MIN(distance, circumference - distance) <= radius + 2 * coordinate_error(centres[i]),
                   "each centre reaches its demand");
            verify(!is_counted[point], "no demand counts twice");
            is_counted[point] = true;
            weight += problem->weights[point];
        }
    verify_objective(plan->weight, weight);
}

AlongPlan place_along(const AlongProblem *problem)
{
    run_phase("project");
    MeasuredLines line = measure_lines(problem->space, problem->line);
    measured_index(&line);
    double length = measured_length(&line, 0), error = spot_distance_error(&line);
    double reach = MIN(2 * problem->radius, length) + error;
    Runs runs = find_runs(&line, reach);
    double *positions = NEW(double, problem->demand_count);
    int *run_of = NEW(int, problem->demand_count);
    for (int point = 0; point < problem->demand_count; point++) {
        Place place = place_of(problem->space, problem->demand[point]);
        Spot spot = nearest_spot(&line, &place);
        run_of[point] = runs.run_of[spot.piece];
        positions[point] = spot_distance(&line, spot) + run_of[point] * runs.gap;
    }

    run_phase("solve");
    SortedPoints points =
        sort_points(positions, problem->weights, problem->demand_count, runs.is_ring ? length : INFINITY);
    Grouping grouping = heaviest_groups(&points, reach, problem->k);
    AlongPlan plan = {.count = grouping.groups.count,
                      .centres = NEW(AlongCentre, grouping.groups.count),
                      .covers = lists_new(),
                      .weight = grouping.weight};
    double *centres = NEW(double, plan.count);
    for (int i = 0; i < plan.count; i++) {
        Group group = grouping.groups.items[i];
        int run = run_of[points.origins[group.first]];
        Spot spot =
            spot_at_distance(&line, runs.first_places.items[run], runs.first_places.items[run + 1] - 1,
                             ring_position(group.centre, points.circumference) - run * runs.gap);
        centres[i] = spot_distance(&line, spot) + run * runs.gap;
        plan.centres[i] = (AlongCentre){
            .fraction = spot_fraction(&line, spot), .weight = group.weight, .at = spot_place(&line, spot).at};
        for (int point = group.first; point <= group.last; point++)
            lists_add(&plan.covers, points.origins[point % points.count]);
        lists_close(&plan.covers);
        sort_ints(list_items(&plan.covers, i), list_size(&plan.covers, i));
    }
    verify_plan(problem, &plan, positions, centres, reach / 2 + error, points.circumference);
    detail_set("length", length);
    detail_text("shape", runs.is_ring ? "ring" : "line");
    return plan;
}
