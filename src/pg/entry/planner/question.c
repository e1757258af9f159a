#include "pg/entry/planner/question.h"

#include "pg/entry/planner/columns.h"
#include "pg/entry/planner/quotas.h"

typedef struct {
    Column existing, min_load, radius, kind, load, penalty;
} PlannerColumns;

static void read_limits(Call *call, Question *question)
{
    question->max_sites = argument_count_or(call, "max_sites", 0, INT_MAX);
    question->max_new = argument_count_or(call, "max_new", 0, INT_MAX);
    question->budget = argument_number_or(call, "budget", MAY_BE_INFINITE, INFINITY);
    question->cost_per_distance = argument_number_or(call, "cost_per_distance", 0, 1);
    question->is_split = argument_given(call, "split") && DatumGetBool(argument(call, "split"));
    question->has_coverage = argument_given(call, "coverage");
    question->coverage = argument_number_or(call, "coverage", 0, 0);
    if (question->coverage > 1)
        fail(FAILURE_INPUT, "It is a share: 0.9 means 90%.",
             "argument \"coverage\" is %g, but must be from 0 to 1", question->coverage);
}

static void read_spacing(Call *call, const SiteInput *input, Question *question)
{
    int site_count = question->travel->site_count;
    question->min_spacing = argument_number_or(call, "min_spacing", 0, 0);
    if (question->min_spacing == 0 || site_count == 0)
        return;
    if (!input->site_points)
        fail(FAILURE_INPUT, "Give sites a column \"geom\".",
             "min_spacing is measured in a straight line, but sites has no geometry");
    frame_check_distance(&call->frame, "min_spacing", question->min_spacing);
    question->space = &call->frame.space;
    question->site_places = places_of(question->space, input->site_points, site_count);
}

/* A point with a penalty costs that much whether it is out of reach or left out by choice. */
static double penalty_out_of_reach(const SiteInput *input, const Column *penalty, const bool *is_in_reach)
{
    const double *penalties = demand_numbers(input, penalty);
    double sum = 0;
    for (int demand = 0; demand < input->problem.travel->demand_count; demand++)
        if (!is_in_reach[demand] && isfinite(penalties[demand]))
            sum += penalties[demand] * input->problem.weights[demand];
    return sum;
}

/* A cover by sites that reach everywhere is one site, so a radius was forgotten, unless something else limits
 * them. */
static void refuse_unlimited_reach(const Call *call, const Question *question, int site)
{
    if (site == NONE || question->goal == LOCATE_COST || argument_given(call, "distances") ||
        call->has_capacities)
        return;
    fail(FAILURE_INPUT, "Pass radius, or give sites a column \"radius\" or polygons.",
         "goal '%s' needs a radius, but sites has none for id %s", LOCATE_GOALS[question->goal],
         id_name(question->site_ids[site]));
}

static bool has_finite(const Column *column)
{
    for (int row = 0; row < column->numbers.count; row++)
        if (isfinite(column->numbers.items[row]))
            return true;
    return false;
}

static void notice_ignored(const Question *question, const char *what, const char *hint)
{
    host_notice(psprintf("%s plays no part in this call with goal '%s'", what, LOCATE_GOALS[question->goal]),
                hint);
}

static void notice_for_goal(const Question *question, const PlannerColumns *columns)
{
    bool has_penalties = has_finite(&columns->penalty);
    if (question->goal == LOCATE_MAX_COVER && question->has_coverage)
        notice_ignored(question, "argument \"coverage\"",
                       "goal => 'cover' finds the cheapest sites for a share.");
    if (question->goal == LOCATE_COST && question->has_coverage && !has_penalties)
        notice_ignored(
            question, "argument \"coverage\"",
            "Demand without a penalty must be served. Give it a column \"penalty\", which may be 0.");
    if (question->goal == LOCATE_COST)
        return;
    if (has_penalties)
        notice_ignored(question, "demand: column \"penalty\"",
                       "goal => 'cost' weighs penalties against sites and ways.");
    if (question->cost_per_distance != 1)
        notice_ignored(question, "argument \"cost_per_distance\"",
                       "goal => 'cost' weighs the ways against the sites.");
}

static void notice_for_rules(const Question *question, const PlannerColumns *columns)
{
    static const char *const LIMIT_HINT = "It counts where sites has a column \"capacity\" or \"min_load\".";
    int site_count = question->travel->site_count;
    bool costs_differ = false;
    for (int site = 1; site < site_count; site++)
        costs_differ |= question->costs[site] != question->costs[0];
    if (question->goal == LOCATE_MAX_COVER && costs_differ && isinf(question->budget))
        notice_ignored(question, "sites: column \"cost\"", "Costs count once you pass a budget.");
    if (isfinite(question->budget) && site_count > 0 && doubles_sum(question->costs, site_count) == 0)
        notice_ignored(question, "argument \"budget\"",
                       "It limits the sum of the sites' column \"cost\", and all are 0.");
    if (question_has_load_limits(question))
        return;
    if (has_finite(&columns->load))
        notice_ignored(question, "demand: column \"load\"", LIMIT_HINT);
    if (question->is_split && !(question->goal == LOCATE_COST && question->has_coverage))
        notice_ignored(question, "argument \"split\"", LIMIT_HINT);
}

static SiteInput read_sources(Call *call, LocateGoal goal, PlannerColumns *columns)
{
    *columns = (PlannerColumns){
        .existing = {.name = "existing", .kind = COLUMN_FLAG, .flags = MAY_BE_MISSING | MAY_BE_NULL},
        .min_load = OPTIONAL_NUMBER("min_load", 0, 0),
        .radius = RADIUS_COLUMN,
        .kind = {.name = "kind", .kind = COLUMN_ID, .flags = MAY_BE_MISSING | MAY_BE_NULL},
        .load = LOAD_COLUMN,
        .penalty = OPTIONAL_NUMBER("penalty", MAY_BE_INFINITE, INFINITY)};
    Column *kind = argument_given(call, "quotas") ? &columns->kind : NULL;
    return read_site_input_with(call,
                                (MoreColumns){.sites = (Column *[]){&columns->existing, &columns->min_load,
                                                                    &columns->radius, kind, NULL},
                                              .demand = (Column *[]){&columns->load, &columns->penalty, NULL},
                                              .default_cost = goal == LOCATE_COST ? 0 : 1,
                                              .keeps_areas = !argument_given(call, "radius")});
}

static bool *existing_sites(const SiteInput *input, const Column *existing)
{
    bool *flags = NEW(bool, input->problem.travel->site_count);
    for (int site = 0; site < input->problem.travel->site_count; site++)
        flags[site] = existing->truths.items[input->site_rows[site]];
    return flags;
}

Question read_question(Call *call, SiteInput *input)
{
    argument(call, "goal");
    LocateGoal goal = argument_choice(call, "goal", LOCATE_GOALS);
    PlannerColumns columns;
    *input = read_sources(call, goal, &columns);
    int unlimited;
    const double *radii = radii_of(call, input, &columns.radius, &unlimited);
    const bool *is_in_reach = points_in_reach(input, radii);
    double fixed_penalty = penalty_out_of_reach(input, &columns.penalty, is_in_reach);
    keep_reachable(call, input, is_in_reach);

    Question question = question_new(goal, &input->problem, input->site_ids);
    question.site_points = input->site_points;
    question.demand_points = input->demand_points;
    question.radii = radii;
    question.existing = existing_sites(input, &columns.existing);
    question.min_loads = site_numbers(input, &columns.min_load);
    question.loads = loads_of(input, &columns.load);
    if (goal == LOCATE_COST) {
        question.penalties = demand_numbers(input, &columns.penalty);
        question.fixed_penalty = fixed_penalty;
    }
    read_limits(call, &question);
    read_spacing(call, input, &question);
    if (argument_given(call, "quotas"))
        question.quotas = read_quotas(call, input, &columns.kind);
    refuse_unlimited_reach(call, &question, unlimited);
    if (goal == LOCATE_BACKUP && question_has_load_limits(&question))
        fail(FAILURE_UNSUPPORTED,
             "Leave the columns \"capacity\" and \"min_load\" out, or use goal => 'cover'.",
             "goal 'backup' cannot honour the capacity or min_load of sites");
    notice_for_goal(&question, &columns);
    notice_for_rules(&question, &columns);
    return question;
}
