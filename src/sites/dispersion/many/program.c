/*
 * The largest independent set of each connected part of the conflicts: a binary column per vertex, and a row
 * per clique, which holds at most one. Cliques join as the relaxation violates them. A threshold is refuted
 * if the parts' bounds add up to less than is wanted.
 */
#include "sites/dispersion/many/program.h"

#include "base/union_find.h"
#include "mip/mip.h"
#include "sites/dispersion/many/conflicts.h"

/* A clique that is violated by less tightens the relaxation too little to pay for its row. */
static const double LEAST_VIOLATION = 0.02;
enum { WORK_PER_MIP_WORK = 8 };

typedef struct {
    Conflicts *conflicts;
    const int *vertices; /* per column */
    int *column_of;      /* per vertex */
    double *weights;     /* per vertex */
} PartProgram;

/* A vertex of a clique that has just joined seeds no other, as that would mostly be the same one. */
static void add_cliques(PartProgram *part, Model *model, double least_weight)
{
    const Ints *clique = &part->conflicts->clique;
    bool *has_clique = NEW(bool, model->columns.count);
    for (int column = 0; column < model->columns.count && !out_of_time(); column++) {
        int vertex = part->vertices[column];
        if (has_clique[column] || (least_weight > 0 && part->weights[vertex] < LEAST_VIOLATION) ||
            conflicts_grow_clique(part->conflicts, vertex, part->weights) < least_weight)
            continue;
        for (int i = 0; i < clique->count; i++) {
            model_add_term(model, part->column_of[clique->items[i]], 1);
            has_clique[part->column_of[clique->items[i]]] = true;
        }
        model_close_row(model, -INFINITY, 1);
    }
    memory_free(has_clique);
}

static void separate(void *context, Model *model, const double *values)
{
    PartProgram *part = context;
    for (int column = 0; column < model->columns.count; column++)
        part->weights[part->vertices[column]] = values[column];
    add_cliques(part, model, 1 + LEAST_VIOLATION);
}

/* Adds the largest set found to `chosen`, and returns a bound. It looks only for more than `too_few`. */
static int solve_part(PartProgram *part, int size, int too_few, int64_t work, Ints *chosen)
{
    if (size == 1) {
        PUSH(*chosen, part->vertices[0]);
        return 1;
    }
    if (size <= too_few || out_of_time())
        return size;
    Scope scope = scope_open();
    Model model = model_new();
    for (int column = 0; column < size; column++)
        part->column_of[part->vertices[column]] = model_add_binary(&model, -1);
    add_cliques(part, &model, 0);
    double known_cost = -too_few;
    MipResult result = mip_solve(&model, (MipOptions){.step = 1,
                                                      .work_limit = work / WORK_PER_MIP_WORK,
                                                      .separate = separate,
                                                      .context = part,
                                                      .known_cost = &known_cost});
    for (int column = 0; result.values && column < size; column++)
        if (result.values[column] > 0.5)
            PUSH(*chosen, part->vertices[column]);
    scope_close(scope);
    return (int)clamp(-result.bound, too_few, size);
}

static Lists connected_parts(const Conflicts *conflicts)
{
    int count = conflicts->sites.count, *part_of = ints_identity(count);
    for (int vertex = 0; vertex < count; vertex++) {
        FOR_ITEMS (rival, &conflicts->rivals, vertex)
            join_sets(part_of, vertex, rival);
        poll_at(vertex);
    }
    int part_count = number_sets(part_of, count);
    return lists_by_group(part_of, count, part_count);
}

/* The largest part comes last, and need only tell whether it holds what the others leave. */
static Verdict decide(Conflicts *conflicts, int64_t work)
{
    int count = conflicts->sites.count, wanted = conflicts->dispersal->wanted, most = 0;
    Lists parts = connected_parts(conflicts);
    double *sizes = NEW(double, parts.count);
    for (int part = 0; part < parts.count; part++)
        sizes[part] = list_size(&parts, part);
    const int *order = order_by(sizes, parts.count);
    PartProgram program = {
        .conflicts = conflicts, .column_of = NEW(int, count), .weights = NEW(double, count)};
    Ints chosen = ints_with_room(wanted);
    for (int i = 0; i < parts.count && chosen.count < wanted; i++) {
        int size = list_size(&parts, order[i]);
        int too_few = i == parts.count - 1 ? MAX(wanted - 1 - most, 0) : 0;
        int64_t own_work = work > 0 ? MAX(work / count, WORK_PER_MIP_WORK) * size : 0;
        program.vertices = list_items(&parts, order[i]);
        most += solve_part(&program, size, too_few, own_work, &chosen);
    }
    if (chosen.count < wanted)
        return most < wanted ? THRESHOLD_REFUTED : THRESHOLD_OPEN;
    conflicts_offer(conflicts, &chosen);
    return THRESHOLD_PASSED;
}

/* The program does not tell its work, so each threshold counts as a share of the turn. */
TurnResult decide_by_program(Dispersal *dispersal, double narrow_gap, int64_t work)
{
    enum { THRESHOLDS_PER_TURN = 4 };
    int64_t until = work > 0 ? dispersal->work + work : INT64_MAX;
    TurnResult result = TURN_FRUITLESS;
    while (!dispersal_must_stop(dispersal, until)) {
        double threshold = dispersal_next_threshold(dispersal, 0.5, narrow_gap);
        Scope scope = scope_open();
        Conflicts conflicts;
        bool is_listed = conflicts_find(&conflicts, dispersal, threshold, until);
        Verdict verdict = is_listed ? decide(&conflicts, work) : THRESHOLD_OPEN;
        scope_close(scope);
        if (verdict == THRESHOLD_OPEN)
            break;
        if (verdict == THRESHOLD_REFUTED)
            dispersal_refute(dispersal, threshold);
        dispersal->work += work / THRESHOLDS_PER_TURN;
        result = TURN_HELPED;
    }
    return result;
}
