/* SQL entry point: who goes where. */
#include "pg/entry/entry.h"
#include "pg/entry/planner/columns.h"
#include "pg/entry/planner/plan_source.h"
#include "pg/io/rows.h"

#include "sites/allocation/allocation.h"

/* Routes can have thousands of vertices, so those of a busy site are not all held at once. */
enum { ROUTES_AT_ONCE = 10000 };

static bool flag_argument(const Call *call, const char *name)
{
    return argument_given(call, name) && DatumGetBool(argument(call, name));
}

/* All columns but `way`. The visit's site may be NONE. */
static void put_visit(Call *call, const SiteInput *input, Visit visit)
{
    put_id(call, input->problem.demand_ids[visit.demand]);
    put_id_at(call, input->site_ids, visit.site);
    put_number(call, visit.share);
    put_number(call, visit.share * input->problem.weights[visit.demand]);
    if (visit.site == NONE)
        put_null(call);
    else
        put_number(call, visit.distance);
    put_point_at(call, input->demand_points, visit.demand);
}

static void put_straight_visits(Call *call, const SiteInput *input, const Visits *visits)
{
    for (int i = 0; i < visits->count; i++) {
        Visit visit = visits->items[i];
        put_visit(call, input, visit);
        if (input->site_points && input->demand_points)
            put_line(call, (Point[]){input->demand_points[visit.demand], input->site_points[visit.site]}, 2);
        else
            put_null(call);
    }
}

static void put_routes_of_site(Call *call, const SiteInput *input, const Visit *visits, int count)
{
    Scope scope = scope_open();
    int *demand = NEW(int, count);
    for (int i = 0; i < count; i++)
        demand[i] = visits[i].demand;
    Points *routes = travel_routes(input->problem.travel, visits[0].site, demand, count);
    for (int i = 0; i < count; i++) {
        for (int first = 0, last = routes[i].count - 1; first < last; first++, last--)
            SWAP(Point, routes[i].items[first], routes[i].items[last]);
        put_visit(call, input, visits[i]);
        put_path(call, &routes[i]);
    }
    scope_close(scope);
}

static void put_routed_visits(Call *call, const SiteInput *input, const Visits *visits)
{
    for (int first = 0, end = 0; first < visits->count; first = end) {
        while (end < MIN(visits->count, first + ROUTES_AT_ONCE) &&
               visits->items[end].site == visits->items[first].site)
            end++;
        put_routes_of_site(call, input, visits->items + first, end - first);
    }
}

static void put_unserved(Call *call, const SiteInput *input, const Visits *visits)
{
    int count = input->problem.travel->demand_count;
    double *left = doubles_filled(count, 1);
    for (int i = 0; i < visits->count; i++)
        left[visits->items[i].demand] -= visits->items[i].share;
    for (int demand = 0; demand < count; demand++) {
        if (left[demand] <= SUM_ERROR)
            continue;
        put_visit(call, input, (Visit){.demand = demand, .site = NONE, .share = left[demand]});
        put_null(call);
    }
}

/* They have their rows, so last_run() lists them without a warning. */
static void note_unreachable(Call *call, const SiteInput *input, const double *radii)
{
    const bool *is_in_reach = points_in_reach(input, radii);
    Ints unreachable = {0};
    for (int demand = 0; demand < input->problem.travel->demand_count; demand++)
        if (!is_in_reach[demand])
            PUSH(unreachable, demand);
    call->on_unreachable = UNREACHABLE_IGNORE;
    call_unreachable(call, "demand points", input->problem.demand_ids, &unreachable);
}

static void notice_ignored(const Call *call, const Question *question, const PlanColumns *plan)
{
    if (plan->shares.present && !plan->covers.present)
        host_notice("sites: column \"shares\" plays no part without a column \"covers\"",
                    "To follow a plan, select both.");
    if (question->is_split && plan->covers.present)
        host_notice("argument \"split\" plays no part in following a plan",
                    "To allocate anew, leave the column \"covers\" out of sites.");
    else if (question->is_split && !call->has_capacities && question->travel->site_count > 0)
        host_notice("argument \"split\" plays no part in this call of allocate",
                    "It counts where sites has a column \"capacity\".");
}

SQL_SOLVER(allocate)
{
    SiteMethod method = argument_method(call, SITE_METHODS);
    bool has_routes = flag_argument(call, "routes");
    if (has_routes && !argument_given(call, "edges"))
        fail(FAILURE_INPUT, "Pass the roads as edges, or leave routes out for straight lines.",
             "argument \"routes\" needs edges");
    PlanColumns plan = plan_columns_new();
    Column radius = RADIUS_COLUMN, load = LOAD_COLUMN;
    SiteInput input = read_site_input_with(
        call, (MoreColumns){.sites = (Column *[]){&plan.covers, &plan.shares, &radius, NULL},
                            .demand = (Column *[]){&load, NULL},
                            .covers = &plan.covers});
    if (has_routes && !input.site_points && input.problem.travel->site_count > 0)
        fail(FAILURE_INPUT, "Give edges a column \"geom\".",
             "argument \"routes\" needs edges with a geometry");
    int unlimited;
    const double *radii = radii_of(call, &input, &radius, &unlimited);
    note_unreachable(call, &input, radii);
    Question question = allocation_question(&input.problem, input.site_ids);
    question.radii = radii;
    question.loads = loads_of(&input, &load);
    question.is_split = flag_argument(call, "split");
    notice_ignored(call, &question, &plan);

    Answer answer =
        plan.covers.present ? answer_by_plan(&input, &question, &plan) : solve_allocation(&question, method);
    detail_set("served_weight", answer_served_weight(&question, &answer));
    detail_set("total_weight", doubles_sum(question.weights, question.travel->demand_count));
    call->is_provisional = answer.is_provisional;
    call_solved(call, answer.outcome);
    if (has_routes)
        put_routed_visits(call, &input, &answer.visits);
    else
        put_straight_visits(call, &input, &answer.visits);
    put_unserved(call, &input, &answer.visits);
}
