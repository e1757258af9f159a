#include "mip/mip.h"

#include <glpk.h>
#include <setjmp.h>
#include <stdio.h>

/*
 * GLPK's own time limit is not dependable and its simplex has no callback. So its progress messages stay
 * on, and the terminal hook leaves by longjmp. Results are copied out as they appear, and GLPK's whole
 * environment is dropped after each solve.
 */
typedef struct {
    Model *model;
    MipOptions options;
    MipResult result;
    glp_prob *problem;
    double cost_scale; /* GLPK's tolerances assume costs near 1 */
    double *values, *row_terms;
    int *row_columns, *term_of;
    int loaded_rows;
    bool start_offered;
    char error[200];
    jmp_buf exit;
} Session;

static bool glpk_in_use;

void mip_reset(void)
{
    if (glpk_in_use)
        glp_free_env();
    glpk_in_use = false;
}

static void leave(void *session)
{
    longjmp(((Session *)session)->exit, 1);
}

static void leave_if_spent(Session *session)
{
    const Model *model = session->model;
    int64_t size = model->rows.count + model->columns.count + model->rows.entries.count / 4;
    int64_t work = session->problem ? glp_get_it_cnt(session->problem) * size : 0;
    if (out_of_time() || (session->options.work_limit && work > session->options.work_limit))
        leave(session);
}

static int on_message(void *info, const char *text)
{
    Session *session = info;
    if (!glp_at_error())
        leave_if_spent(session);
    else if (!session->error[0])
        snprintf(session->error, sizeof session->error, "%.*s", (int)strcspn(text, "\n"), text);
    return 1;
}

static int range_type(Range range)
{
    if (isinf(range.low))
        return isinf(range.high) ? GLP_FR : GLP_UP;
    return isinf(range.high) ? GLP_LO : range.low == range.high ? GLP_FX : GLP_DB;
}

static void load_row(Session *session, int row)
{
    const Model *model = session->model;
    const double *coefficient = model->coefficients.items + model->rows.starts.items[row];
    int count = 0;
    FOR_ITEMS (column, &model->rows, row) {
        if (!session->term_of[column]) {
            session->term_of[column] = ++count;
            session->row_columns[count] = column + 1;
            session->row_terms[count] = 0;
        }
        session->row_terms[session->term_of[column]] += *coefficient++;
    }
    FOR_ITEMS (column, &model->rows, row)
        session->term_of[column] = 0;
    Range range = model->row_ranges.items[row];
    int number = glp_add_rows(session->problem, 1);
    glp_set_row_bnds(session->problem, number, range_type(range), range.low, range.high);
    glp_set_mat_row(session->problem, number, count, session->row_columns, session->row_terms);
}

/* False if the model has no new rows. */
static bool load_new_rows(Session *session)
{
    int before = session->loaded_rows;
    for (; session->loaded_rows < session->model->rows.count; session->loaded_rows++) {
        leave_if_spent(session);
        load_row(session, session->loaded_rows);
    }
    return session->loaded_rows > before;
}

static void load_problem(Session *session)
{
    const Model *model = session->model;
    glp_prob *problem = session->problem = glp_create_prob();
    /* One more column and one free row, because GLPK refuses an empty problem. */
    glp_add_cols(problem, model->columns.count + 1);
    glp_add_rows(problem, 1);
    for (int i = 0; i < model->columns.count; i++) {
        MipColumn column = model->columns.items[i];
        poll_at(i);
        glp_set_obj_coef(problem, i + 1, column.cost / session->cost_scale);
        glp_set_col_bnds(problem, i + 1, range_type(column.range), column.range.low, column.range.high);
        glp_set_col_kind(problem, i + 1, column.is_integer ? GLP_IV : GLP_CV);
    }
    load_new_rows(session);
}

static void read_values(Session *session, double (*value_of)(glp_prob *, int))
{
    for (int column = 0; column < session->model->columns.count; column++)
        session->values[column] = value_of(session->problem, column + 1);
}

static bool separate(Session *session)
{
    if (!session->options.separate)
        return false;
    read_values(session, glp_get_col_prim);
    session->options.separate(session->options.context, session->model, session->values);
    return load_new_rows(session);
}

static void raise_bound(Session *session, double scaled)
{
    double bound = round_bound_up(scaled * session->cost_scale, session->options.step);
    session->result.bound = MAX(session->result.bound, bound);
}

/* Keeps the values if they are feasible and cheaper. */
static void offer(Session *session, const double *values)
{
    MipResult *result = &session->result;
    double objective = model_objective(session->model, values);
    if (objective < result->objective && model_is_satisfied(session->model, values)) {
        memcpy(result->values, values, sizeof *values * (size_t)session->model->columns.count);
        result->objective = objective;
    }
}

static bool solve_relaxation(Session *session)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.meth = GLP_DUALP;
    settings.r_test = GLP_RT_FLIP;
    settings.tol_dj = 1e-9;
    settings.out_frq = 5;
    do {
        if (glp_simplex(session->problem, &settings) != 0)
            return false;
        if (glp_get_status(session->problem) == GLP_NOFEAS)
            session->result.bound = INFINITY;
        if (glp_get_status(session->problem) != GLP_OPT)
            return false;
        raise_bound(session, glp_get_obj_val(session->problem));
    } while (separate(session));
    return true;
}

static void offer_start(Session *session, glp_tree *tree)
{
    int count = session->model->columns.count;
    if (session->start_offered || isinf(session->result.objective))
        return;
    session->start_offered = true;
    memcpy(session->row_terms + 1, session->result.values, sizeof(double) * (size_t)count);
    session->row_terms[count + 1] = 0;
    glp_ios_heur_sol(tree, session->row_terms);
}

static void on_tree_event(glp_tree *tree, void *info)
{
    Session *session = info;
    const MipResult *result = &session->result;
    int reason = glp_ios_reason(tree);
    if (reason == GLP_IBINGO) {
        read_values(session, glp_mip_col_val);
        offer(session, session->values);
    } else if (reason == GLP_IHEUR) {
        offer_start(session, tree);
    } else if (reason == GLP_IROWGEN) {
        separate(session);
    } else if (reason == GLP_ISELECT) {
        /* GLPK has pruned against its own incumbent, which caps what its open nodes prove. */
        double open = glp_ios_node_bound(tree, glp_ios_best_node(tree));
        bool has_solution = glp_mip_status(session->problem) == GLP_FEAS;
        if (open > -DBL_MAX)
            raise_bound(session, has_solution ? MIN(open, glp_mip_obj_val(session->problem)) : open);
    }
    if (isfinite(result->objective) &&
        (bound_meets(result->bound, result->objective, session->options.step) ||
         result->objective - result->bound <= session->options.gap * fabs(result->objective)))
        leave(session);
    leave_if_spent(session);
}

static void branch_and_cut(Session *session)
{
    if (!solve_relaxation(session))
        return;
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.cb_func = on_tree_event;
    settings.cb_info = session;
    settings.out_dly = 0;
    settings.out_frq = 5;
    settings.tol_obj = 1e-10;
    settings.tol_int = 1e-7;
    /* Its rounding heuristic would accept solutions that the separator never saw. */
    settings.sr_heur = session->options.separate ? GLP_OFF : GLP_ON;
    if (glp_intopt(session->problem, &settings) != 0)
        return;
    if (glp_mip_status(session->problem) == GLP_OPT) {
        read_values(session, glp_mip_col_val);
        offer(session, session->values);
        raise_bound(session, glp_mip_obj_val(session->problem));
    } else if (glp_mip_status(session->problem) == GLP_NOFEAS && isinf(session->result.objective)) {
        session->result.bound = INFINITY;
    }
}

static void relax(Session *session)
{
    if (!solve_relaxation(session))
        return;
    MipResult *result = &session->result;
    read_values(session, glp_get_col_prim);
    memcpy(result->values, session->values, sizeof(double) * (size_t)session->model->columns.count);
    result->objective = glp_get_obj_val(session->problem) * session->cost_scale;
    result->duals = NEW(double, session->loaded_rows);
    for (int row = 0; row < session->loaded_rows; row++)
        result->duals[row] = glp_get_row_dual(session->problem, row + 2) * session->cost_scale;
}

/* Whole multiples of a step stay whole, which lets GLPK round its bounds. */
static double choose_cost_scale(const Model *model, double step)
{
    double log_sum = 0;
    int count = 0;
    for (int column = 0; column < model->columns.count; column++)
        if (model->columns.items[column].cost != 0) {
            log_sum += ilogb(model->columns.items[column].cost);
            count++;
        }
    double typical = count ? ldexp(1, (int)(log_sum / count)) : 1;
    return step > typical * 1e-5 ? step : typical / 128;
}

/* Apart, so that no local variable lives across the setjmp. */
static void run_guarded(Session *session, void (*solve)(Session *))
{
    glpk_in_use = true;
    if (setjmp(session->exit) == 0) {
        if (glp_init_env() > 1)
            fail(FAILURE_MEMORY, NULL, "out of memory while starting GLPK");
        glp_error_hook(leave, session);
        glp_term_hook(on_message, session);
        glp_mem_limit((int)clamp((double)(memory_available() >> 20), 1, INT_MAX));
        load_problem(session);
        solve(session);
    }
    size_t glpk_peak;
    glp_mem_usage(NULL, NULL, NULL, &glpk_peak);
    current_run->memory.peak = MAX(current_run->memory.peak, current_run->memory.used + glpk_peak);
    mip_reset();
}

static MipResult run_session(Model *model, MipOptions options, void (*solve)(Session *))
{
    int count = model->columns.count;
    Session session = {
        .model = model,
        .options = options,
        .result = {NEW(double, count), INFINITY, -INFINITY},
        .cost_scale = choose_cost_scale(model, options.step),
        .values = NEW(double, count),
        .row_terms = NEW(double, count + 2),
        .row_columns = NEW(int, count + 1),
        .term_of = NEW(int, count),
    };
    if (options.start)
        offer(&session, options.start);
    run_guarded(&session, solve);
    memory_free(session.values);
    memory_free(session.row_terms);
    memory_free(session.row_columns);
    memory_free(session.term_of);

    /* Any other error is numerical trouble inside GLPK; what it proved before that still holds. */
    if (strstr(session.error, "memory"))
        memory_fail_over_limit();
    if (session.error[0])
        detail_add("glpk_errors", 1);
    MipResult result = session.result;
    if (isinf(result.objective))
        result.values = NULL;
    else if (bound_meets(result.bound, result.objective, options.step))
        result.bound = result.objective;
    return result;
}

MipResult mip_solve(Model *model, MipOptions options)
{
    return run_session(model, options, branch_and_cut);
}

MipResult lp_solve(Model *model, MipOptions options)
{
    options.start = NULL;
    options.step = 0;
    return run_session(model, options, relax);
}
