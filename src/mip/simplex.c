/*
 * A proof works with any duals, so GLPK may be given a tamer problem than the model. It resolves costs only
 * to about 1e-12 of the largest, so those of fixed columns and those far above the limit are cut down. Rows
 * lose their fixed columns and negligible terms.
 */
#include "mip/simplex.h"

enum {
    FIRST_ROW = 2, /* GLPK counts from 1, and refuses an empty problem: so one row and column are spare */
    SETUP_ITERATIONS = 1, /* what a call costs before its first iteration */
    MESSAGE_MILLISECONDS = 5,
    SLICE_WORK = 20000000,    /* between polls in a shared environment: some hundredths of a second */
    LEAST_SLICE = 50,         /* iterations, as each slice starts its pricing afresh */
    SLICE_MILLISECONDS = 500, /* ends a slice in which GLPK refactorises without iterating */
    STALL_ITERATIONS = 200,   /* a solve has stalled after this many, and STALL_FACTOR per row and column */
    STALL_FACTOR = 5,
    MOST_RAYS = 10
};

/* GLPK scales larger costs down to 1000 by itself, and its tolerances are absolute. */
static const double LARGEST_SCALED_COST = 512;
/* New costs spoil the basis, so they are loaded only when the largest falls by this factor. */
static const double RESCALE_FACTOR = 64;
/* A cost of this many times the room below the limit forbids a column as well as any larger one. */
static const double FORBIDDING_FACTOR = 1024;
/* Rows whose largest term lies outside 1 to this are scaled. Callers choose their scale within it. */
static const double LARGEST_TERM = 0x1p20;
/* Terms below this share of a row's largest make poor pivots, on which GLPK stalls. */
static const double NEGLIGIBLE_TERM = 1e-9;
/* GLPK's own tolerances. No proof rests on them. */
static const double DUAL_TOLERANCE = 1e-9, PRECISE_PRIMAL_TOLERANCE = 1e-11;

Simplex simplex_new(const Model *model, int64_t work_limit)
{
    int count = model->columns.count;
    Simplex simplex = {
        .model = model,
        .work_limit = work_limit ? work_limit : INT64_MAX,
        .values = NEW(double, count),
        .proof = proof_new(model),
        .first_cut = model->rows.count,
        .widest = NEW(Range, count),
        .ranges = NEW(Range, count),
        .costs = NEW(double, count),
        .cost_scale = 1,
        .term_of = NEW(int, count),
    };
    RESERVE(simplex.terms, count + 1);
    RESERVE(simplex.indices, count + 1);
    return simplex;
}

void simplex_free(Simplex *simplex)
{
    void *blocks[] = {simplex->values,           simplex->duals.items,    simplex->rows.items,
                      simplex->row_scales.items, simplex->position.items, simplex->widest,
                      simplex->ranges,           simplex->costs,          simplex->terms.items,
                      simplex->indices.items,    simplex->term_of};
    for (int i = 0; i < LENGTH_OF(blocks); i++)
        memory_free(blocks[i]);
    proof_free(&simplex->proof);
}

bool simplex_is_spent(const Simplex *simplex)
{
    return out_of_time() || simplex->work >= simplex->work_limit;
}

static int range_type(Range range)
{
    if (isinf(range.low))
        return isinf(range.high) ? GLP_FR : GLP_UP;
    if (isinf(range.high))
        return GLP_LO;
    return range_is_fixed(range) ? GLP_FX : GLP_DB;
}

/* Adds up the row's terms by column, from index 1 of `indices` and `terms`. Gives their number. */
static int gather_terms(Simplex *simplex, int row)
{
    const Model *model = simplex->model;
    const double *coefficient = model_row_coefficients(model, row);
    int count = 0;
    FOR_ITEMS (column, &model->rows, row) {
        if (!simplex->term_of[column]) {
            simplex->term_of[column] = ++count;
            simplex->indices.items[count] = column;
            simplex->terms.items[count] = 0;
        }
        simplex->terms.items[simplex->term_of[column]] += *coefficient++;
    }
    FOR_ITEMS (column, &model->rows, row)
        simplex->term_of[column] = 0;
    return count;
}

static void load_row(Simplex *simplex, int row)
{
    int count = gather_terms(simplex, row), kept = 0, *columns = simplex->indices.items;
    double *terms = simplex->terms.items, largest = 0;
    for (int i = 1; i <= count; i++)
        if (!range_is_fixed(simplex->widest[columns[i]]))
            largest = MAX(largest, fabs(terms[i]));
    double scale = largest > 0 ? clamp(largest, 1, LARGEST_TERM) / largest : 1;

    Range limits = simplex->model->row_ranges.items[row];
    for (int i = 1; i <= count; i++) {
        Range range = simplex->widest[columns[i]];
        if (range_is_fixed(range) || fabs(terms[i]) * (range.high - range.low) < NEGLIGIBLE_TERM * largest) {
            limits.low += least_product(-terms[i], range);
            limits.high -= least_product(terms[i], range);
        } else {
            kept++;
            columns[kept] = columns[i] + 1;
            terms[kept] = terms[i] * scale;
        }
    }
    limits = (Range){limits.low * scale, limits.high * scale};

    int number = glp_add_rows(simplex->problem, 1);
    glp_set_row_bnds(simplex->problem, number, range_type(limits), limits.low, limits.high);
    glp_set_mat_row(simplex->problem, number, kept, columns, terms);
    simplex->position.items[row] = simplex->rows.count;
    PUSH(simplex->rows, row);
    PUSH(simplex->row_scales, scale);
}

static void list_new_rows(Simplex *simplex)
{
    while (simplex->position.count < simplex->model->rows.count)
        PUSH(simplex->position, NONE);
}

static void load_range(Simplex *simplex, int column, Range range)
{
    simplex->ranges[column] = range;
    glp_set_col_bnds(simplex->problem, column + 1, range_type(range), range.low, range.high);
}

void simplex_load(Simplex *simplex, glp_prob *problem, const Range *widest)
{
    const Model *model = simplex->model;
    simplex->problem = problem;
    glp_add_cols(problem, model->columns.count + 1);
    glp_add_rows(problem, 1);
    for (int column = 0; column < model->columns.count; column++) {
        poll_at(column);
        simplex->widest[column] = widest[column];
        load_range(simplex, column, widest[column]);
    }
    list_new_rows(simplex);
    for (int row = 0; row < model->rows.count && !out_of_time(); row++)
        load_row(simplex, row);
    guard_check_memory();
}

bool simplex_add_broken_rows(Simplex *simplex, const double *values)
{
    const Model *model = simplex->model;
    int before = simplex->rows.count;
    list_new_rows(simplex);
    for (int row = simplex->first_cut; row < model->rows.count; row++) {
        poll_at(row);
        if (simplex->position.items[row] == NONE && !model_row_is_satisfied(model, row, values))
            load_row(simplex, row);
    }
    return simplex->rows.count > before;
}

static void load_ranges(Simplex *simplex, const Range *ranges)
{
    for (int column = 0; column < simplex->model->columns.count; column++)
        if (ranges[column].low != simplex->ranges[column].low ||
            ranges[column].high != simplex->ranges[column].high)
            load_range(simplex, column, ranges[column]);
}

static void load_costs(Simplex *simplex, double limit)
{
    const Model *model = simplex->model;
    double largest = 0, room = limit;
    for (int column = 0; column < model->columns.count; column++) {
        double cost = model->columns.items[column].cost;
        room -= least_product(cost, simplex->ranges[column]);
        if (!range_is_fixed(simplex->ranges[column]))
            largest = MAX(largest, fabs(cost));
    }
    /* The room shifts from node to node, so a cap that is still forbidding stays. */
    double needed = largest;
    if (room > 0) {
        needed = MIN(largest, FORBIDDING_FACTOR * room);
        largest = MIN(largest, 2 * FORBIDDING_FACTOR * room);
    }
    if (needed <= simplex->largest_cost && needed * RESCALE_FACTOR >= simplex->largest_cost)
        return;
    simplex->largest_cost = largest;
    simplex->cost_scale = largest > 0 ? ldexp(1, ilogb(largest)) / LARGEST_SCALED_COST * 2 : 1;
    for (int column = 0; column < model->columns.count; column++) {
        simplex->costs[column] = clamp(model->columns.items[column].cost, -largest, largest);
        glp_set_obj_coef(simplex->problem, column + 1, simplex->costs[column] / simplex->cost_scale);
    }
}

/* The value of GLPK's objective from which the model's should be above the limit. */
static double scaled_limit(const Simplex *simplex, double limit)
{
    const Model *model = simplex->model;
    limit += OPTIMALITY_TOLERANCE * fabs(limit);
    for (int column = 0; column < model->columns.count; column++)
        limit -= least_product(model->columns.items[column].cost - simplex->costs[column],
                               simplex->ranges[column]);
    return MIN(limit / simplex->cost_scale, DBL_MAX);
}

/* Runs for at most so many iterations, and gives GLPK's return code. */
static int iterate(Simplex *simplex, glp_smcp settings, int64_t iterations)
{
    glp_prob *problem = simplex->problem;
    int64_t size = 1 + simplex->rows.count + simplex->model->columns.count + glp_get_num_nz(problem) / 4;
    int64_t slice = guard_is_shared() ? MAX(SLICE_WORK / size, LEAST_SLICE) : INT_MAX - 1;
    int code = GLP_EITLIM;
    while ((code == GLP_EITLIM || code == GLP_ETMLIM) && iterations > 0 && !simplex_is_spent(simplex)) {
        int64_t affordable = MAX((simplex->work_limit - simplex->work) / size, 1);
        settings.it_lim = (int)MIN(MIN(iterations, slice), affordable);
        glp_set_it_cnt(problem, 0);
        code = glp_simplex(problem, &settings);
        int done = glp_get_it_cnt(problem);
        simplex->iterations += done;
        simplex->work += (done + SETUP_ITERATIONS) * size;
        iterations -= code == GLP_ETMLIM ? settings.it_lim : MAX(done, 1);
        guard_check_memory();
    }
    return code;
}

static Multipliers multipliers_of(const Simplex *simplex, const double *values)
{
    return (Multipliers){.rows = simplex->rows.items, .values = values, .count = simplex->rows.count};
}

/* Whether the row of the inverse basis at this position is a ray that proves infeasibility. */
static bool is_ray(Simplex *simplex, int basis_position)
{
    int count = simplex->rows.count;
    RESERVE(simplex->terms, count + FIRST_ROW);
    double *ray = simplex->terms.items;
    memset(ray, 0, sizeof *ray * (size_t)(count + FIRST_ROW));
    ray[basis_position] = 1;
    glp_btran(simplex->problem, ray);
    for (int i = 0; i < count; i++)
        ray[FIRST_ROW + i] *= simplex->row_scales.items[i];
    return prove_infeasible(&simplex->proof, simplex->model, simplex->ranges,
                            multipliers_of(simplex, ray + FIRST_ROW));
}

/* GLPK numbers the rows, then the columns. */
static bool is_out_of_range(glp_prob *problem, int variable)
{
    int column = variable - glp_get_num_rows(problem);
    if (column > 0) {
        double value = glp_get_col_prim(problem, column);
        return value < glp_get_col_lb(problem, column) - CHECK_TOLERANCE ||
               value > glp_get_col_ub(problem, column) + CHECK_TOLERANCE;
    }
    double value = glp_get_row_prim(problem, variable);
    return value < glp_get_row_lb(problem, variable) - CHECK_TOLERANCE ||
           value > glp_get_row_ub(problem, variable) + CHECK_TOLERANCE;
}

/* Tries the basic variable that GLPK blames or, if it names none, some that are out of range. */
static bool finds_ray(Simplex *simplex)
{
    glp_prob *problem = simplex->problem;
    if (!glp_bf_exists(problem) && glp_factorize(problem) != 0)
        return false;
    int blamed = glp_get_unbnd_ray(problem), tried = 0;
    for (int position = 1; position <= glp_get_num_rows(problem) && tried < MOST_RAYS; position++) {
        int variable = glp_get_bhead(problem, position);
        if (blamed ? variable != blamed : !is_out_of_range(problem, variable))
            continue;
        if (is_ray(simplex, position))
            return true;
        tried++;
    }
    return false;
}

/* Proves what it can from the state in which GLPK stopped. */
static SimplexStatus conclude(Simplex *simplex, int code)
{
    glp_prob *problem = simplex->problem;
    simplex->duals.count = 0;
    for (int i = 0; i < simplex->rows.count; i++)
        PUSH(simplex->duals,
             glp_get_row_dual(problem, FIRST_ROW + i) * simplex->row_scales.items[i] * simplex->cost_scale);
    if (code == 0 && glp_get_status(problem) == GLP_NOFEAS && finds_ray(simplex)) {
        simplex->proof.bound = INFINITY;
        return SIMPLEX_UNFINISHED;
    }
    prove_bound(&simplex->proof, simplex->model, simplex->ranges,
                multipliers_of(simplex, simplex->duals.items));
    if (code != 0 || glp_get_status(problem) != GLP_OPT)
        return SIMPLEX_UNFINISHED;
    for (int column = 0; column < simplex->model->columns.count; column++) {
        Range range = simplex->ranges[column];
        simplex->values[column] = clamp(glp_get_col_prim(problem, column + 1), range.low, range.high);
    }
    return SIMPLEX_OPTIMAL;
}

static glp_smcp settings_for(SimplexGoal goal)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = GLP_DUALP;
    settings.r_test = GLP_RT_FLIP;
    settings.tol_dj = DUAL_TOLERANCE;
    if (goal.is_precise)
        settings.tol_bnd = PRECISE_PRIMAL_TOLERANCE;
    settings.msg_lev = guard_is_shared() ? GLP_MSG_OFF : GLP_MSG_ON;
    settings.out_frq = settings.out_dly = MESSAGE_MILLISECONDS;
    if (guard_is_shared())
        settings.tm_lim = SLICE_MILLISECONDS;
    return settings;
}

SimplexStatus simplex_solve(Simplex *simplex, const Range *ranges, SimplexGoal goal)
{
    load_ranges(simplex, ranges);
    if (!goal.iterations)
        load_costs(simplex, goal.limit);
    simplex->iterations = 0;
    int64_t patience =
        STALL_ITERATIONS + STALL_FACTOR * ((int64_t)simplex->rows.count + simplex->model->columns.count);
    glp_smcp settings = settings_for(goal);
    if (goal.stops_early && isfinite(goal.limit))
        settings.obj_ul = scaled_limit(simplex, goal.limit);
    int code = iterate(simplex, settings, goal.iterations ? goal.iterations : patience);
    SimplexStatus status = conclude(simplex, code);
    if (goal.iterations)
        return status;

    /* An early stop that proves nothing goes on. After a failure comes a fresh start with GLPK's defaults. */
    settings.obj_ul = DBL_MAX;
    if (code == GLP_EOBJUL && simplex->proof.bound <= goal.limit)
        status = conclude(simplex, iterate(simplex, settings, patience));
    if (status == SIMPLEX_OPTIMAL || simplex->proof.bound > goal.limit || simplex->proof.bound == INFINITY ||
        simplex_is_spent(simplex))
        return status;
    glp_smcp defaults;
    glp_init_smcp(&defaults);
    settings.r_test = defaults.r_test;
    settings.tol_dj = defaults.tol_dj;
    settings.tol_bnd = defaults.tol_bnd;
    glp_std_basis(simplex->problem);
    return conclude(simplex, iterate(simplex, settings, patience));
}

Basis simplex_basis(const Simplex *simplex)
{
    Basis basis = {0};
    for (int column = 0; column < simplex->model->columns.count; column++) {
        int state = glp_get_col_stat(simplex->problem, column + 1);
        if (state == GLP_BS || state == GLP_NU)
            PUSH(basis.columns, 2 * column + (state == GLP_BS));
    }
    for (int i = 0; i < simplex->rows.count; i++) {
        int state = glp_get_row_stat(simplex->problem, FIRST_ROW + i);
        if (state != GLP_BS)
            PUSH(basis.rows, 2 * simplex->rows.items[i] + (state == GLP_NU));
    }
    return basis;
}

void basis_free(Basis *basis)
{
    memory_free(basis->columns.items);
    memory_free(basis->rows.items);
    *basis = (Basis){0};
}

/* GLPK corrects a state that does not suit the variable's range. */
void simplex_restore(Simplex *simplex, const Range *ranges, const Basis *basis)
{
    glp_prob *problem = simplex->problem;
    load_ranges(simplex, ranges);
    for (int column = 0; column < simplex->model->columns.count; column++)
        glp_set_col_stat(problem, column + 1, GLP_NL);
    for (int i = 0; i < simplex->rows.count; i++)
        glp_set_row_stat(problem, FIRST_ROW + i, GLP_BS);
    for (int i = 0; i < basis->columns.count; i++) {
        int entry = basis->columns.items[i];
        glp_set_col_stat(problem, entry / 2 + 1, entry % 2 ? GLP_BS : GLP_NU);
    }
    for (int i = 0; i < basis->rows.count; i++) {
        int entry = basis->rows.items[i], row = entry / 2;
        if (simplex->position.items[row] == NONE)
            load_row(simplex, row);
        glp_set_row_stat(problem, FIRST_ROW + simplex->position.items[row], entry % 2 ? GLP_NU : GLP_NL);
    }
}

void simplex_drop_slack_cuts(Simplex *simplex)
{
    int kept = 0, dropped = 0;
    RESERVE(simplex->indices, simplex->rows.count + 1);
    for (int i = 0; i < simplex->rows.count; i++) {
        int row = simplex->rows.items[i];
        if (row >= simplex->first_cut && glp_get_row_stat(simplex->problem, FIRST_ROW + i) == GLP_BS) {
            simplex->indices.items[++dropped] = FIRST_ROW + i;
            simplex->position.items[row] = NONE;
        } else {
            simplex->position.items[row] = kept;
            simplex->rows.items[kept] = row;
            simplex->row_scales.items[kept++] = simplex->row_scales.items[i];
        }
    }
    simplex->rows.count = simplex->row_scales.count = kept;
    if (dropped)
        glp_del_rows(simplex->problem, dropped, simplex->indices.items);
}
