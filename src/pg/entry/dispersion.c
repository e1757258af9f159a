/* SQL entry point: sites as far from each other as possible. */
#include "pg/entry/entry.h"
#include "pg/entry/sites/distances.h"
#include "pg/entry/sites/input.h"
#include "pg/entry/sites/roads.h"
#include "pg/io/rows.h"

#include "base/id_map.h"
#include "sites/dispersion/dispersion.h"
#include "travel/roads.h"
#include "travel/straight.h"
#include "travel/table.h"

/* Each row counts both ways, and the table takes the least of a pair's rows. */
static Travel *read_pairs(Call *call, const Located *sites)
{
    Column site = {.name = "site_id", .kind = COLUMN_ID}, other = {.name = "other_id", .kind = COLUMN_ID};
    Column distance = {.name = "distance",
                       .kind = COLUMN_NUMBER,
                       .flags = MAY_BE_INFINITE | MAY_BE_NULL,
                       .default_number = INFINITY};
    int count = READ_SOURCE(call, "distances", &site, &other, &distance);
    IdMap rows = id_map_of(sites->id.ids.items, sites->count);
    VECTOR(Pair) pairs = {0};
    for (int row = 0; row < count; row++) {
        poll_at(row);
        int a = id_map_find(&rows, site.ids.items[row]), b = id_map_find(&rows, other.ids.items[row]);
        double length = distance.numbers.items[row];
        /* One table of distances may serve calls on different sites. */
        if (a == NONE || b == NONE || a == b || isinf(length))
            continue;
        PUSH(pairs, (Pair){.site = a, .demand = b, .distance = length});
        PUSH(pairs, (Pair){.site = b, .demand = a, .distance = length});
    }
    check_marks(call, &distance, pairs.items, pairs.count, INFINITY);
    memory_free(site.ids.items);
    memory_free(other.ids.items);
    memory_free(distance.numbers.items);
    Travel *travel = travel_by_table(pairs.items, pairs.count, sites->count, sites->count);
    memory_free(pairs.items);
    return travel;
}

static SiteWays read_ways(Call *call, SiteInput *input)
{
    bool has_edges = argument_given(call, "edges"), has_table = argument_given(call, "distances");
    if (has_edges && has_table)
        fail(FAILURE_INPUT, NULL, "edges and distances cannot both be given");
    EdgesSource edges = {0};
    if (has_edges)
        edges = read_edges_for(call, EDGES_FOR_SITES, NULL);
    Located sites = located_new("sites", COLUMN_POINT, !has_edges && !has_table);
    Column required = {.name = "required", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING | MAY_BE_NULL};
    sites.geom.unless = &sites.node;
    read_located(call, &sites, (Column *[]){&required, NULL}, NULL, has_edges && edges.network->has_node_ids);
    *input = (SiteInput){.problem.required = COPY(required.truths.items, sites.count),
                         .site_ids = sites.id.ids.items,
                         .site_points = sites.geom.points.items};
    if (has_table)
        return (SiteWays){.there = read_pairs(call, &sites)};
    if (has_edges) {
        Travel *travel = travel_among_sites(&edges, &sites, input);
        return (SiteWays){.there = travel,
                          .back = travel->is_symmetric ? NULL : travel_against_roads(travel)};
    }
    const Place *places = places_of(&call->frame.space, input->site_points, sites.count);
    TravelPlaces among = {.space = &call->frame.space, .sites = places, .demand = places};
    return (SiteWays){.there = travel_straight(among, sites.count, sites.count)};
}

/* A gap in the data looks like a great distance, and so attracts the search. */
static void report_missing_ways(Call *call, const SiteInput *input, SiteWays ways, const Dispersion *result)
{
    int pair[2];
    if (!find_pair_without_way(ways, &result->sites, pair))
        return;
    for (int i = 0; i < result->sites.count; i++)
        if (isinf(result->nearest[i]))
            PUSH(call->unreachable, input->site_ids[result->sites.items[i]]);
    if (call->on_unreachable == UNREACHABLE_IGNORE)
        return;
    bool is_error = call->on_unreachable == UNREACHABLE_ERROR, is_table = !ways.there->is_spatial;
    ereport(
        is_error ? ERROR : WARNING, errcode(is_error ? ERRCODE_DATA_EXCEPTION : ERRCODE_WARNING),
        errmsg("%s: there is no %s between the chosen sites %s and %s, so they count as infinitely far apart",
               is_table ? "distances" : "edges", is_table ? "distance" : "way",
               id_name(input->site_ids[pair[0]]), id_name(input->site_ids[pair[1]])),
        errhint("If that is meant, pass on_unreachable => 'ignore'. If not, %s.",
                is_table ? "list every pair" : "see what staloc.network_report finds"));
}

static void notice_fixed_objective(const DispersionProblem *problem, const Dispersion *result)
{
    int count = problem->ways.there->site_count;
    if (problem->p > count && count > 0)
        ereport(NOTICE, errmsg("p is %d, but sites has only %d to choose from", problem->p, count));
    if (result->is_set_by_required)
        ereport(
            NOTICE,
            errmsg("two required sites are only %g apart, which no other choice can improve",
                   result->outcome.objective),
            errhint("To spread the others as far as possible, leave one of the two out of sites, and lower p "
                    "by 1. Both have that nearest_distance."));
}

SQL_SOLVER(p_dispersion)
{
    SiteMethod method = argument_method(call, SITE_METHODS);
    DispersionProblem problem = {.p = argument_count(call, "p", 1)};
    SiteInput input;
    problem.ways = read_ways(call, &input);
    problem.required = input.problem.required;
    detail_set("sites", problem.ways.there->site_count);
    Dispersion result = solve_p_dispersion(&problem, method);
    notice_fixed_objective(&problem, &result);
    report_missing_ways(call, &input, problem.ways, &result);
    call_solved(call, result.outcome);
    for (int i = 0; i < result.sites.count; i++) {
        put_id(call, input.site_ids[result.sites.items[i]]);
        put_point_at(call, input.site_points, result.sites.items[i]);
        put_number(call, result.nearest[i]);
    }
}
