/*
 * The relaxation alone. Where costs are too wide for GLPK, the cost of one answer shows which of them are
 * forbidding, and the next solve is sharper without them.
 */
#include "mip/mip.h"
#include "mip/simplex.h"

/* Each round gains up to nine orders of magnitude. */
enum { MOST_ROUNDS = 4 };
/* Cuts that GLPK takes for satisfied would come back for ever. */
enum { MOST_FUTILE_ROUNDS = 1000 };

typedef struct {
    Model *model;
    MipOptions options;
    Simplex simplex;
    Range *ranges;
    MipResult result;
} Relaxation;

static bool solve_with_cuts(Relaxation *relaxation, double limit)
{
    Simplex *simplex = &relaxation->simplex;
    for (int futile_rounds = 0; futile_rounds < MOST_FUTILE_ROUNDS;) {
        SimplexStatus status = simplex_solve(simplex, relaxation->ranges, (SimplexGoal){.limit = limit});
        futile_rounds = simplex->proof.bound > relaxation->result.bound ? 0 : futile_rounds + 1;
        relaxation->result.bound = MAX(relaxation->result.bound, simplex->proof.bound);
        if (status != SIMPLEX_OPTIMAL)
            return false;
        if (!relaxation->options.separate)
            return true;
        relaxation->options.separate(relaxation->options.context, relaxation->model, simplex->values);
        if (out_of_time())
            return false;
        if (!simplex_add_broken_rows(simplex, simplex->values))
            return true;
    }
    return false;
}

static void keep_answer(Relaxation *relaxation, double objective)
{
    const Simplex *simplex = &relaxation->simplex;
    MipResult *result = &relaxation->result;
    result->objective = objective;
    memcpy(result->values, simplex->values, sizeof(double) * (size_t)relaxation->model->columns.count);
    memory_free(result->duals);
    result->duals = NEW(double, relaxation->model->rows.count);
    for (int i = 0; i < simplex->duals.count; i++)
        result->duals[simplex->rows.items[i]] = simplex->duals.items[i];
}

static void relax(glp_prob *problem, void *context)
{
    Relaxation *relaxation = context;
    const MipResult *result = &relaxation->result;
    simplex_load(&relaxation->simplex, problem, relaxation->ranges);
    for (int round = 0; round < MOST_ROUNDS && solve_with_cuts(relaxation, result->objective); round++) {
        double objective = model_objective(relaxation->model, relaxation->simplex.values);
        if (objective >= result->objective)
            return;
        keep_answer(relaxation, objective);
        if (bound_meets(result->bound, objective, 0))
            return;
    }
}

MipResult lp_solve(Model *model, MipOptions options)
{
    int count = model->columns.count;
    Relaxation relaxation = {
        .model = model,
        .options = options,
        .simplex = simplex_new(model, options.work_limit),
        .ranges = NEW(Range, count),
        .result = {.values = NEW(double, count), .objective = INFINITY, .bound = -INFINITY},
    };
    for (int column = 0; column < count; column++)
        relaxation.ranges[column] = model->columns.items[column].range;
    guard_run(relax, &relaxation);
    simplex_free(&relaxation.simplex);
    memory_free(relaxation.ranges);
    if (isinf(relaxation.result.objective)) {
        memory_free(relaxation.result.values);
        relaxation.result.values = NULL;
    }
    return relaxation.result;
}
