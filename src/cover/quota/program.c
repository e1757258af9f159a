/*
 * A binary variable x_j per open column, and a variable z_g from 0 to 1 per group of rows with the same open
 * columns, at most the sum of their x_j. The weight is the sum of each variable times its gain. The model
 * maximises it within the limits, or minimises the cost at which it is enough. Columns were decided against
 * the selection, so its bound holds only for better choices. Its solutions are checked before they are kept.
 *
 * Nearly equal costs hide their differences from the LP, which can always buy a fraction of a column. There
 * the count is bounded first: a better choice has at most K columns, and any K - 1 are affordable. So each
 * cost may be lowered by a common part s, and the budget by K s. When cost is the objective, that takes a
 * bound which shows that K - 1 columns are too few.
 */
#include "cover/quota/program.h"

#include "base/id_map.h"
#include "base/random.h"
#include "base/sort.h"
#include "mip/mip.h"

/* GLPK needs about this many iterations per row to be worth starting. */
enum { ITERATIONS_PER_ROW = 2 };
/* Choices that pass a limit by less than GLPK's tolerance are cut off one by one, but there may be very many.
 */
enum { MOST_ATTEMPTS = 16 };
/* A limit is scaled to this, so that GLPK's tolerances are small shares of it. */
static const double SCALED_LIMIT = 1000;

typedef struct {
    const Quota *quota;
    Model model;
    Ints open;     /* the first variables are these columns; the others are groups of rows */
    int *variable; /* per column, or NONE */
    Doubles gains; /* per variable */
    int groups;    /* the model's first rows define them */
    Ints taken;
    double fixed_weight, fixed_cost; /* of the taken columns */
    double offset; /* what the model's objective lacks of the cost, or of minus the weight */
} QuotaProgram;

static bool has_terms(const Model *model, int row, const Ints *variables)
{
    const int *terms = list_items(&model->rows, row);
    return list_size(&model->rows, row) == variables->count + 1 &&
           memcmp(terms, variables->items, sizeof *terms * (size_t)variables->count) == 0;
}

/* The groups by the hash of their columns. Of two with the same hash, only the first is found again. */
typedef struct {
    IdMap hashes;
    Ints groups; /* per hash */
} GroupIndex;

static int find_or_add_group(QuotaProgram *program, GroupIndex *index, uint64_t hash, const Ints *variables)
{
    Model *model = &program->model;
    int number = id_map_add(&index->hashes, (int64_t)hash);
    if (number == index->groups.count)
        PUSH(index->groups, program->groups);
    else if (has_terms(model, index->groups.items[number], variables))
        return index->groups.items[number];
    for (int i = 0; i < variables->count; i++)
        model_add_term(model, variables->items[i], 1);
    model_add_term(model, model_add_column(model, 0, 0, 1, false), -1);
    model_close_row(model, 0, INFINITY);
    PUSH(program->gains, 0);
    return program->groups++;
}

/* A row with one open column is part of that column's gain, and rows with the same ones share a variable. */
static void add_rows(QuotaProgram *program)
{
    const Matrix *matrix = program->quota->matrix;
    const int *coverage = matrix_coverage(matrix, &program->taken);
    GroupIndex index = {.hashes = id_map_new(0), .groups = ints_with_room(8)};
    Ints variables = {0};
    for (int row = 0; row < matrix->rows.count; row++) {
        uint64_t hash = 0;
        variables.count = 0;
        FOR_ITEMS (column, &matrix->rows, row)
            if (!coverage[row] && program->variable[column] != NONE) {
                PUSH(variables, program->variable[column]);
                hash = scramble(hash + (uint64_t)column + 1);
            }
        host_poll();
        if (variables.count == 0)
            continue;
        int variable = variables.items[0];
        if (variables.count > 1)
            variable = program->open.count + find_or_add_group(program, &index, hash, &variables);
        program->gains.items[variable] += program->quota->weights[row];
    }
    INVARIANT(program->groups == program->model.rows.count);
    INVARIANT(program->gains.count == program->model.columns.count);
}

static void add_limit(Model *model, const double *coefficients, int count, double low, double high)
{
    double limit = isfinite(high) ? high : low;
    double scale = isnormal(limit) ? SCALED_LIMIT / fabs(limit) : 1;
    for (int variable = 0; variable < count; variable++)
        model_add_term(model, variable, coefficients[variable] * scale);
    model_close_row(model, low * scale, high * scale);
}

static void limit_count(QuotaProgram *program, double fewest, double most)
{
    for (int variable = 0; variable < program->open.count; variable++)
        model_add_term(&program->model, variable, 1);
    model_close_row(&program->model, fewest, most);
}

typedef struct {
    bool is_near_equal; /* the costs differ, but any `most` - 1 cost less than any `most` */
    int most;           /* open columns that the budget can buy */
    double cheapest;
    double dearest_fewer; /* the most that `most` - 1 can cost */
} AffordableCount;

static AffordableCount count_affordable(const double *costs, int count, double budget)
{
    AffordableCount counting = {0};
    const int *order = order_by(costs, count);
    double total = 0;
    while (counting.most < count && total + costs[order[counting.most]] <= budget) {
        total += costs[order[counting.most]];
        counting.most++;
    }
    if (counting.most == 0)
        return counting;
    for (int i = 1; i < counting.most; i++)
        counting.dearest_fewer += costs[order[count - i]];
    counting.cheapest = costs[order[0]];
    double spread = costs[order[count - 1]] - counting.cheapest;
    counting.is_near_equal = spread > 0 && spread * counting.most < counting.cheapest;
    return counting;
}

static void lower_costs(double *costs, int count, double common)
{
    for (int i = 0; i < count; i++)
        costs[i] -= common;
}

static void maximise_weight(QuotaProgram *program, double *costs, double budget)
{
    const Quota *quota = program->quota;
    Model *model = &program->model;
    int count = program->open.count, most = quota->most_columns - program->taken.count;
    program->offset = -program->fixed_weight;
    for (int i = 0; i < model->columns.count; i++)
        model->columns.items[i].cost = -program->gains.items[i];
    if (isfinite(budget)) {
        AffordableCount counting = count_affordable(costs, count, budget);
        if (counting.is_near_equal) {
            double common = fmin(counting.cheapest, budget - counting.dearest_fewer);
            lower_costs(costs, count, common);
            budget -= counting.most * common;
            most = MIN(most, counting.most);
        }
        add_limit(model, costs, count, -INFINITY, budget);
    }
    if (most < count)
        limit_count(program, -INFINITY, most);
}

static void minimise_cost(QuotaProgram *program, const Selection *selection, double *costs, double budget)
{
    Model *model = &program->model;
    int count = program->open.count;
    program->offset = program->fixed_cost;
    AffordableCount counting = count_affordable(costs, count, budget);
    double least_cost = selection->best.bound * (1 - RUNNING_SUM_ERROR) - program->fixed_cost;
    if (counting.is_near_equal && counting.dearest_fewer < least_cost) {
        lower_costs(costs, count, counting.cheapest);
        program->offset += counting.most * counting.cheapest;
        limit_count(program, counting.most, counting.most);
    }
    for (int i = 0; i < count; i++)
        model->columns.items[i].cost = costs[i];

    double weight = selection_weight_to_beat(program->quota, selection);
    weight = fmax(weight, round_bound_up(weight, selection->weight_step) * (1 - LIMIT_TOLERANCE));
    double missing = weight - program->fixed_weight;
    if (missing <= 0)
        return;
    /* A gain above what is missing does no more, and would only widen the row. */
    for (int i = 0; i < model->columns.count; i++)
        program->gains.items[i] = MIN(program->gains.items[i], missing);
    add_limit(model, program->gains.items, model->columns.count, missing, INFINITY);
}

static double *start_values(const QuotaProgram *program, const Selection *selection)
{
    double *values = NEW(double, program->model.columns.count);
    for (int i = 0; i < selection->columns.count; i++)
        if (program->variable[selection->columns.items[i]] != NONE)
            values[program->variable[selection->columns.items[i]]] = 1;
    for (int group = 0; group < program->groups; group++)
        FOR_ITEMS (variable, &program->model.rows, group)
            values[program->open.count + group] = MAX(values[program->open.count + group], values[variable]);
    return values;
}

static bool is_chosen(const double *values, int variable)
{
    return values[variable] > 0.5;
}

/* For a choice of too little weight. */
static void require_another_column(QuotaProgram *program, const double *values)
{
    for (int variable = 0; variable < program->open.count; variable++)
        if (!is_chosen(values, variable))
            model_add_term(&program->model, variable, 1);
    model_close_row(&program->model, 1, INFINITY);
}

/* For a choice that is too dear. */
static void forbid_together(QuotaProgram *program, const double *values)
{
    int chosen = 0;
    for (int variable = 0; variable < program->open.count; variable++) {
        if (is_chosen(values, variable)) {
            model_add_term(&program->model, variable, 1);
            chosen++;
        }
    }
    model_close_row(&program->model, -INFINITY, chosen - 1);
}

static bool offer_values(const QuotaProgram *program, const double *values, Selection *selection)
{
    Ints columns = {0};
    ASSIGN(columns, program->taken);
    for (int variable = 0; variable < program->open.count; variable++)
        if (is_chosen(values, variable))
            PUSH(columns, program->open.items[variable]);
    return selection_offer(program->quota, selection, &columns);
}

static void solve_program(QuotaProgram *program, Selection *selection, int64_t work_limit)
{
    Incumbent *best = &selection->best;
    const double *start = start_values(program, selection);
    for (int attempt = 0; attempt < MOST_ATTEMPTS && !incumbent_is_proven(best); attempt++) {
        double known_cost = best->sense * best->objective - program->offset;
        MipResult result = mip_solve(&program->model, (MipOptions){.start = start,
                                                                   .step = best->step,
                                                                   .work_limit = work_limit,
                                                                   .known_cost = &known_cost});
        bool is_refused = result.values && !offer_values(program, result.values, selection);
        /* GLPK has not looked beyond its own solution, which may be refused. */
        double bound = fmin(result.bound, result.objective);
        incumbent_bound_better_ones(best, best->sense * (program->offset + bound));
        if (!is_refused || out_of_time())
            return;
        if (quota_goal(program->quota) == GOAL_LEAST_COST)
            require_another_column(program, result.values);
        else
            forbid_together(program, result.values);
    }
}

void quota_by_mip(const Quota *quota, const Decision *decisions, Selection *selection, int64_t work_limit)
{
    Scope scope = scope_open();
    const Matrix *matrix = quota->matrix;
    QuotaProgram program = {.quota = quota,
                            .model = model_new(),
                            .open = ints_with_room(8),
                            .variable = ints_filled(matrix->columns.count, NONE)};
    RESERVE(program.gains, 8);
    for (int column = 0; column < matrix->columns.count; column++)
        if (decisions[column] == COLUMN_TAKEN)
            PUSH(program.taken, column);
    program.fixed_weight = quota_weight_of(quota, &program.taken);
    program.fixed_cost = matrix_cost_of(matrix, &program.taken);
    double budget = selection_usable_budget(quota, selection) - program.fixed_cost;

    double *costs = NEW(double, matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        if (decisions[column] == COLUMN_OPEN && matrix->costs[column] <= budget) {
            costs[program.open.count] = matrix->costs[column];
            program.variable[column] = model_add_binary(&program.model, 0);
            PUSH(program.open, column);
            PUSH(program.gains, 0);
        }
    }
    add_rows(&program);
    if (quota_goal(quota) == GOAL_LEAST_COST)
        minimise_cost(&program, selection, costs, budget);
    else
        maximise_weight(&program, costs, budget);

    if (budget < 0 || program.taken.count > quota->most_columns)
        incumbent_exhausted(&selection->best);
    else if (work_limit == 0 ||
             ITERATIONS_PER_ROW * (int64_t)program.groups * program.model.columns.count < work_limit)
        solve_program(&program, selection, work_limit);
    scope_close(scope);
}
