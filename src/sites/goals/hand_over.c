#include "sites/goals/hand_over.h"

#include "cover/portfolio.h"
#include "sites/covering.h"
#include "sites/goals/core/translation.h"
#include "sites/hard_demand.h"
#include "sites/median/median.h"
#include "sites/planner/assign/serve.h"

/* Most of the effort is saved for the problem with its rules. */
enum { ROUNDS_FOR_START = 3, SERVING_WORK_PER_PAIR = 100 };
static const double TIME_SHARE_FOR_START = 0.3;

static CoverMethod cover_method_of(SiteMethod method)
{
    static const CoverMethod METHODS[] = {[SITES_AUTO] = COVER_AUTO,
                                          [SITES_GREEDY] = COVER_GREEDY,
                                          [SITES_LOCAL_SEARCH] = COVER_LOCAL_SEARCH,
                                          [SITES_MIP] = COVER_MIP};
    return METHODS[method];
}

static bool loads_matter(const Question *question)
{
    double total = doubles_sum(question->loads, question->travel->demand_count);
    for (int site = 0; site < question->travel->site_count; site++)
        if (question->capacities[site] < total || question->min_loads[site] > 0)
            return true;
    return false;
}

static bool has_one_radius(const Question *question)
{
    double widest = question_widest_radius(question);
    for (int site = 0; site < question->travel->site_count; site++)
        if (question->radii[site] != widest)
            return false;
    return true;
}

static SiteProblem site_problem_of(const Question *question)
{
    return (SiteProblem){.travel = question->travel,
                         .weights = question->weights,
                         .demand_ids = question->demand_ids,
                         .costs = COPY(question->costs, question->travel->site_count),
                         .required = question->required};
}

static Matrix matrix_of(const Question *question, const SiteRules *rules)
{
    int site_count = question->travel->site_count;
    Lists reach = has_one_radius(question)
                      ? sites_in_reach(question->travel, question_widest_radius(question))
                      : reach_of_model(model_of_question(question, rules));
    Matrix matrix = matrix_from_rows(&reach, site_count, COPY(question->costs, site_count));
    lists_free(&reach);
    return matrix;
}

/* The engine takes no required columns with a share, so it is asked for what they leave. */
static Choice cover_share(const Question *question, const Matrix *matrix, CoverMethod method)
{
    Choice choice = {.columns = flagged_indices(question->required, matrix->columns.count)};
    const int *coverage = matrix_coverage(matrix, &choice.columns);
    double *weights = COPY(question->weights, matrix->rows.count), covered = 0;
    for (int row = 0; row < matrix->rows.count; row++) {
        if (question->coverage == 1)
            weights[row] = weights[row] > 0;
        if (coverage[row] > 0) {
            covered += weights[row];
            weights[row] = 0;
        }
    }
    double fixed = matrix_cost_of(matrix, &choice.columns);
    Quota quota = {.matrix = matrix,
                   .weights = weights,
                   .most_columns = INT_MAX,
                   .budget = INFINITY,
                   .needed = doubles_sum(weights, matrix->rows.count)};
    if (question->coverage < 1)
        quota.needed =
            MIN(quota.needed, question_needed_weight(question) * (1 - LIMIT_TOLERANCE / 2) - covered);
    Choice rest = quota.needed > 0 ? partial_cover_solve(&quota, NULL, method) : (Choice){0};
    APPEND(choice.columns, rest.columns.items, rest.columns.count);
    choice.outcome =
        (Outcome){.objective = rest.outcome.objective + fixed, .bound = rest.outcome.bound + fixed};
    return choice;
}

static Choice cover_most(const Question *question, const SiteRules *rules, CoverMethod method)
{
    double budget = isfinite(rules->budget) ? question->budget : INFINITY;
    if (has_one_radius(question)) {
        SiteProblem problem = site_problem_of(question);
        WeightedReach reach =
            weighted_reach(&problem, question->demand_points, question_widest_radius(question));
        return choose_max_cover(&problem, reach, rules->most_sites, budget, method);
    }
    Matrix matrix = matrix_of(question, rules);
    Quota quota = {
        .matrix = &matrix, .weights = question->weights, .most_columns = rules->most_sites, .budget = budget};
    return partial_cover_solve(&quota, question->required, method);
}

static Cover cover_all(const Question *question, const SiteRules *rules, CoverMethod method)
{
    SiteProblem problem = site_problem_of(question);
    if (has_one_radius(question) && hard_demand_pays(&problem, method)) {
        HardDemand hard =
            find_hard_demand(question->travel, question->demand_points, question_widest_radius(question), 1);
        return choose_for_hard_demand(&problem, &hard.rows, question->site_points, 1, method);
    }
    Matrix matrix = matrix_of(question, rules);
    return cover_solve(&matrix, question->required, method);
}

static Choice choose_cover(const Question *question, const SiteRules *rules, CoverMethod method)
{
    if (question->goal == LOCATE_MAX_COVER)
        return cover_most(question, rules, method);
    if (question->has_coverage) {
        Matrix matrix = matrix_of(question, rules);
        return cover_share(question, &matrix, method);
    }
    Cover cover = cover_all(question, rules, method);
    return (Choice){.columns = cover.columns, .outcome = cover_outcome(&cover)};
}

/* Whether one site can serve everyone. Otherwise the count may be too low, which needs this model's message.
 */
static bool one_site_suffices(Travel *travel)
{
    double *distances = NEW(double, travel->demand_count);
    travel_from_site(travel, closest_sites(travel)[0].index, distances);
    bool suffices = isfinite(doubles_sum(distances, travel->demand_count));
    memory_free(distances);
    return suffices;
}

static bool is_median_problem(const Question *question, const SiteRules *rules)
{
    Travel *travel = question->travel;
    int required = 0;
    for (int site = 0; site < travel->site_count; site++) {
        if (isfinite(question->radii[site]) || (question->costs[site] > 0 && !question->required[site]))
            return false;
        required += question->required[site];
    }
    for (int demand = 0; demand < travel->demand_count; demand++)
        if (!question_must_serve(question, demand))
            return false;
    return !site_rules_go_beyond_count(rules) && required < rules->most_sites && travel->demand_count > 0 &&
           question->cost_per_distance > 0 && one_site_suffices(travel);
}

static void choose_medians(const Question *question, const SiteRules *rules, SiteMethod method,
                           Answer *answer)
{
    SiteProblem problem = site_problem_of(question);
    SitePlan plan = solve_p_median(&problem, MIN(rules->most_sites, question->travel->site_count), method);
    answer->sites = plan.sites;
    double fixed = answer_site_cost(question, answer) + question->fixed_penalty;
    answer->outcome = (Outcome){.objective = fixed + question->cost_per_distance * plan.outcome.objective,
                                .bound = fixed + question->cost_per_distance * plan.outcome.bound};
}

/* The most that a cover within the rules can cost; NAN if its cost does not decide whether it keeps to them.
 */
static double cost_limit(const Question *question, const SiteRules *rules)
{
    if (rules->most_sites == INT_MAX)
        return rules->budget;
    double fixed = 0, price = NAN;
    int room = rules->most_sites;
    for (int site = 0; site < rules->site_count; site++) {
        if (question->required[site]) {
            fixed += question->costs[site];
            room--;
        } else if (question->costs[site] == 0 || (!isnan(price) && question->costs[site] != price)) {
            return NAN;
        } else {
            price = question->costs[site];
        }
    }
    return MIN(rules->budget, fixed + room * price);
}

bool is_beyond_rules(const Question *question, const SiteRules *rules, double cost)
{
    return cost > cost_limit(question, rules) * (1 + CHECK_TOLERANCE);
}

static bool is_cover_problem(const Question *question, const SiteRules *rules)
{
    SiteRules others = *rules;
    others.budget = INFINITY;
    return !site_rules_go_beyond_count(&others) &&
           (question->goal == LOCATE_MAX_COVER || !isnan(cost_limit(question, rules)));
}

bool hand_over(const Question *question, const SiteRules *rules, SiteMethod method, Answer *answer)
{
    if (loads_matter(question))
        return false;
    if (question->goal == LOCATE_COST && is_median_problem(question, rules)) {
        detail_text("engine", "median");
        choose_medians(question, rules, method, answer);
        return true;
    }
    if (question->goal == LOCATE_COST || !is_cover_problem(question, rules))
        return false;
    detail_text("engine", "cover");
    Choice choice = choose_cover(question, rules, cover_method_of(method));
    *answer = (Answer){.sites = choice.columns, .outcome = choice.outcome};
    return true;
}

void start_from_plain_cover(FacilityModel *model, FacilityPlan *plan, SiteMethod method)
{
    if ((method != SITES_AUTO && method != SITES_LOCAL_SEARCH) || model->demand_count == 0)
        return;
    Scope scope = scope_open();
    Lists reach = reach_of_model(model);
    Matrix matrix =
        matrix_from_rows(&reach, model->site_count, COPY(model->opening_costs, model->site_count));
    Ints open = flagged_indices(model->rules.is_required, model->site_count);
    double fixed = matrix_cost_of(&matrix, &open);
    for (int i = 0; i < open.count; i++)
        matrix.costs[open.items[i]] = 0;
    Cover cover = cover_new(&matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.rounds = ROUNDS_FOR_START;
    portfolio.techniques = method == SITES_AUTO ? USE_ALL : USE_SEARCH;
    double deadline = run_shorten(TIME_SHARE_FOR_START);
    cover_by_portfolio(&matrix, &cover, portfolio);
    run_restore(deadline);
    incumbent_bound(&plan->best, less_sum_error(cover.best.bound + fixed, cover.best.bound + fixed));

    for (int i = 0; i < cover.columns.count; i++)
        if (!model->rules.is_required[cover.columns.items[i]])
            PUSH(open, cover.columns.items[i]);
    Servings servings = {0};
    RESERVE(servings, 1);
    Random random = {current_run->seed};
    if (site_rules_allow(&model->rules, &open) &&
        serve_from_sites(model, &open, &random, SERVING_WORK_PER_PAIR * model->listed_pairs, &servings))
        facility_offer(model, plan, &open, &servings);
    scope_close(scope);
}
