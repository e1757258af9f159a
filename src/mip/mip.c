/*
 * Branch and cut. A node is a range for each column. It is closed only by a Proof that it holds nothing
 * cheaper than the cutoff, or by checking its one remaining point. So the least bound of the other nodes
 * holds whatever GLPK reports. Where GLPK's tolerances hide a difference, or it fails, the node is split all
 * the same, until fixed columns make the rest plain.
 *
 * The search dives from the open node of least bound until the dive is closed.
 */
#include "mip/mip.h"

#include "base/heap.h"
#include "mip/branching.h"

/* A dive rounds up from this fraction, as a column at one decides more than a column at zero. */
static const double ROUND_UP_FROM = 0.3;

/* A node is split after so many rounds of cuts that leave its bound where it was. */
enum { MOST_FUTILE_ROUNDS = 30 };

typedef struct {
    int column;
    Range range;
} Change;

/* A node that was split. Its children are the nodes 2 * fork + side. */
typedef struct {
    int parent;             /* a fork, or NONE */
    VECTOR(Change) changes; /* from the parent's ranges */
    Split split;
    double bound;
    Basis basis;
    int waiting; /* children not yet visited, which need the basis */
    int users;   /* children that are open or have open descendants */
} Fork;

typedef struct {
    Model *model;
    MipOptions options;
    MipResult result;
    double cutoff; /* the cost to beat */
    Simplex simplex;
    Branching branching;
    Proof by_costs;   /* without multipliers */
    Proof at_root;    /* rules out more as the cutoff falls */
    Range *widest;    /* the root's ranges */
    double unsettled; /* the least bound of the nodes that could be neither closed nor split */

    VECTOR(Fork) forks;
    Ints free_forks;
    Heap open;

    /* The present node. */
    int node; /* NONE for the root */
    double bound;
    Range *ranges, *parent_ranges;
    double *point;
} BranchAndCut;

static void copy_ranges(const BranchAndCut *search, Range *to, const Range *from)
{
    memcpy(to, from, sizeof *to * (size_t)search->model->columns.count);
}

static double cost_limit(const BranchAndCut *search)
{
    return improvement_limit(search->cutoff, search->options.step);
}

static bool is_beaten(const BranchAndCut *search, double bound)
{
    return bound_meets(bound, search->cutoff, search->options.step);
}

static void update_cutoff(BranchAndCut *search)
{
    search->cutoff = MIN(search->cutoff, search->result.objective);
    if (search->options.known_cost)
        search->cutoff = MIN(search->cutoff, *search->options.known_cost);
}

/* Raises the present node's bound, and with it the result's, which must be valid whenever GLPK is called. */
static void raise_bound(BranchAndCut *search, double bound)
{
    search->bound = MAX(search->bound, bound);
    double least = MIN(search->bound, search->unsettled);
    if (search->open.count)
        least = MIN(least, search->open.items[0].key);
    search->result.bound = MAX(search->result.bound, round_bound_up(least, search->options.step));
}

static bool is_done(const BranchAndCut *search)
{
    double cutoff = search->cutoff, bound = search->result.bound;
    return is_beaten(search, bound) ||
           (isfinite(cutoff) && cutoff - bound <= search->options.gap * fabs(cutoff)) ||
           simplex_is_spent(&search->simplex);
}

static bool has_continuous_column(const Model *model)
{
    for (int column = 0; column < model->columns.count; column++)
        if (!model->columns.items[column].is_integer)
            return true;
    return false;
}

/* Keeps the values if they are feasible and cheaper. */
static bool offer(BranchAndCut *search, const double *values)
{
    MipResult *result = &search->result;
    double objective = model_objective(search->model, values);
    if (!(objective < result->objective) || !model_is_satisfied(search->model, values))
        return false;
    /* Continuous values may pass a row by more than a proof allows for. */
    INVARIANT(has_continuous_column(search->model) || objective > cost_limit(search) ||
              search->bound <= objective + OPTIMALITY_TOLERANCE * fabs(objective));
    memcpy(result->values, values, sizeof *values * (size_t)search->model->columns.count);
    result->objective = objective;
    update_cutoff(search);
    return true;
}

/* False if the deadline may have cut the separator short. */
static bool separate(BranchAndCut *search, const double *values)
{
    if (!search->options.separate)
        return true;
    search->options.separate(search->options.context, search->model, values);
    update_cutoff(search);
    return !out_of_time();
}

/* Narrows the node's ranges without the simplex method. False if that closes it. */
static bool narrow(BranchAndCut *search, const Ints *rows)
{
    const Model *model = search->model;
    narrow_by_cost(&search->at_root, model, cost_limit(search), search->ranges);
    prove_bound(&search->by_costs, model, search->ranges, (Multipliers){0});
    raise_bound(search, search->by_costs.bound);
    if (is_beaten(search, search->bound))
        return false;
    narrow_by_cost(&search->by_costs, model, cost_limit(search), search->ranges);
    return narrow_by_rows(model, rows, search->ranges);
}

/* Whether the node is one point, which is then in `point`. */
static bool is_single_point(BranchAndCut *search)
{
    for (int column = 0; column < search->model->columns.count; column++) {
        if (!range_is_fixed(search->ranges[column]))
            return false;
        search->point[column] = search->ranges[column].low;
    }
    return true;
}

/* Whether the relaxation's integer columns are nearly whole. They are then rounded in `point`. */
static bool rounds_to_point(BranchAndCut *search)
{
    const Model *model = search->model;
    const double *values = search->simplex.values;
    for (int column = 0; column < model->columns.count; column++) {
        if (is_fractional(model, values, column))
            return false;
        search->point[column] =
            model->columns.items[column].is_integer ? rint(values[column]) : values[column];
    }
    return true;
}

/* Narrows the ranges by the relaxation's proof. False if that cuts off its values, as poor duals can. */
static bool narrow_by_duals(BranchAndCut *search)
{
    const Proof *proof = &search->simplex.proof;
    const double *values = search->simplex.values;
    int count = search->model->columns.count;
    if (search->node == NONE) {
        search->at_root.bound = proof->bound;
        memcpy(search->at_root.slopes, proof->slopes, sizeof(double) * (size_t)count);
    }
    narrow_by_cost(proof, search->model, cost_limit(search), search->ranges);
    for (int column = 0; column < count; column++) {
        Range range = search->ranges[column];
        if (is_fractional(search->model, values, column) &&
            (values[column] < range.low || values[column] > range.high))
            return false;
    }
    return true;
}

typedef enum { CLOSED, FRACTIONAL, WHOLE, UNCLEAR } Verdict;

/* Solves the relaxation with all the cuts that it needs. */
static Verdict relax(BranchAndCut *search, bool is_precise)
{
    Simplex *simplex = &search->simplex;
    for (int round = 0, futile_rounds = 0;; round++) {
        double before = search->bound;
        SimplexGoal goal = {.limit = cost_limit(search), .stops_early = true, .is_precise = is_precise};
        SimplexStatus status = simplex_solve(simplex, search->ranges, goal);
        raise_bound(search, simplex->proof.bound);
        if (is_beaten(search, search->bound))
            return CLOSED;
        if (status != SIMPLEX_OPTIMAL)
            return UNCLEAR;
        if (simplex_add_broken_rows(simplex, simplex->values))
            continue;
        bool is_whole = rounds_to_point(search);
        const double *values = is_whole ? search->point : simplex->values;
        int known_rows = search->model->rows.count;
        if (!separate(search, values))
            return UNCLEAR;
        bool has_gained = search->bound > before + OPTIMALITY_TOLERANCE * fabs(search->bound);
        futile_rounds = has_gained ? 0 : futile_rounds + 1;
        /* Cuts that GLPK takes for satisfied would come back for ever. */
        bool is_stuck = futile_rounds > MOST_FUTILE_ROUNDS || (round > 0 && simplex->iterations == 0);
        if (search->model->rows.count == known_rows || is_stuck || !simplex_add_broken_rows(simplex, values))
            return is_whole ? WHOLE : FRACTIONAL;
    }
}

/* Never gives WHOLE. */
static Verdict examine(BranchAndCut *search)
{
    bool is_precise = false;
    while (narrow(search, &search->simplex.rows)) {
        if (is_single_point(search)) {
            if (!separate(search, search->point))
                return UNCLEAR;
            offer(search, search->point);
            return CLOSED;
        }
        Verdict verdict = relax(search, is_precise);
        if (verdict == FRACTIONAL && !narrow_by_duals(search))
            continue;
        if (verdict != WHOLE)
            return verdict;
        /* A better solution removes dear columns, after which the relaxation is sharper. */
        if (offer(search, search->point))
            continue;
        if (is_precise)
            return UNCLEAR;
        is_precise = true;
    }
    return CLOSED;
}

static int add_fork(BranchAndCut *search, Split split, Basis basis)
{
    Fork fork = {.parent = search->node == NONE ? NONE : search->node / 2,
                 .split = split,
                 .bound = search->bound,
                 .basis = basis,
                 .waiting = 2,
                 .users = 2};
    for (int column = 0; column < search->model->columns.count; column++) {
        Range range = search->ranges[column], before = search->parent_ranges[column];
        if (range.low != before.low || range.high != before.high)
            PUSH(fork.changes, (Change){.column = column, .range = range});
    }
    if (!search->free_forks.count) {
        PUSH(search->forks, fork);
        return search->forks.count - 1;
    }
    int index = POP(search->free_forks);
    search->forks.items[index] = fork;
    return index;
}

static void free_fork(Fork *fork)
{
    memory_free(fork->changes.items);
    basis_free(&fork->basis);
    *fork = (Fork){0};
}

/* Frees the forks above a closed node that nothing else needs. */
static void release(BranchAndCut *search, int node)
{
    int index = node == NONE ? NONE : node / 2;
    while (index != NONE && --search->forks.items[index].users == 0) {
        int parent = search->forks.items[index].parent;
        free_fork(&search->forks.items[index]);
        PUSH(search->free_forks, index);
        index = parent;
    }
}

static double bound_of(const BranchAndCut *search, int node)
{
    const Fork *fork = &search->forks.items[node / 2];
    return MAX(fork->bound, fork->split.bounds[node % 2]);
}

/* Gives the child to dive into, with the other one left open; or NONE if the node cannot be split. */
static int branch(BranchAndCut *search, Verdict verdict)
{
    Simplex *simplex = &search->simplex;
    Basis basis = simplex_basis(simplex);
    Split split;
    if (verdict == FRACTIONAL)
        split = split_fractional(&search->branching, simplex, search->ranges, &basis, cost_limit(search));
    else
        split = split_blindly(search->model, search->ranges, simplex->values);
    if (split.column == NONE) {
        basis_free(&basis);
        search->unsettled = MIN(search->unsettled, search->bound);
        return NONE;
    }
    int fork = add_fork(search, split, basis);
    Side side = split.value - floor(split.value) >= ROUND_UP_FROM ? UP : DOWN;
    if (is_beaten(search, split.bounds[side]))
        side = side == UP ? DOWN : UP;
    int child = 2 * fork + (int)side, sibling = child ^ 1;
    heap_push(&search->open, bound_of(search, sibling), sibling);
    return child;
}

static void rebuild_ranges(BranchAndCut *search, int fork)
{
    copy_ranges(search, search->ranges, search->widest);
    for (; fork != NONE; fork = search->forks.items[fork].parent)
        for (int i = 0; i < search->forks.items[fork].changes.count; i++) {
            Change change = search->forks.items[fork].changes.items[i];
            Range *range = &search->ranges[change.column];
            *range = (Range){MAX(range->low, change.range.low), MIN(range->high, change.range.high)};
        }
}

/* Makes the node the present one. False if its bound closes it. In a dive, its parent was the last one. */
static bool enter(BranchAndCut *search, int node, bool is_dive)
{
    Fork *fork = &search->forks.items[node / 2];
    search->node = node;
    search->bound = -INFINITY;
    raise_bound(search, bound_of(search, node));
    bool is_open = !is_beaten(search, search->bound);
    if (is_open && !is_dive) {
        rebuild_ranges(search, node / 2);
        simplex_restore(&search->simplex, search->ranges, &fork->basis);
        simplex_drop_slack_cuts(&search->simplex);
    }
    if (--fork->waiting == 0)
        basis_free(&fork->basis);
    if (is_open) {
        copy_ranges(search, search->parent_ranges, search->ranges);
        Range *range = &search->ranges[fork->split.column];
        *range = side_range(*range, &fork->split, (Side)(node % 2));
        INVARIANT(range->low <= range->high);
    }
    return is_open;
}

/* Examines the present node, and gives the child to dive into, or NONE. */
static int visit(BranchAndCut *search)
{
    Verdict verdict = examine(search);
    if (search->node != NONE) {
        const Fork *fork = &search->forks.items[search->node / 2];
        double reached = verdict == CLOSED ? search->cutoff : search->bound;
        branching_learn(&search->branching, &fork->split, (Side)(search->node % 2), reached - fork->bound);
    }
    /* Nodes that need no simplex method count as work too. */
    search->simplex.work += search->model->columns.count;
    return verdict == CLOSED ? NONE : branch(search, verdict);
}

static void search_tree(glp_prob *problem, void *context)
{
    BranchAndCut *search = context;
    simplex_load(&search->simplex, problem, search->widest);
    int child = visit(search);
    while (child != NONE || search->open.count) {
        if (is_done(search))
            return;
        bool is_dive = child != NONE;
        if (!is_dive)
            release(search, search->node);
        int node = is_dive ? child : heap_pop(&search->open).index;
        child = enter(search, node, is_dive) ? visit(search) : NONE;
    }
    raise_bound(search, INFINITY);
}

/* Sets the root's ranges. False if they hold nothing cheaper than the cutoff. */
static bool narrow_root(BranchAndCut *search)
{
    const Model *model = search->model;
    for (int column = 0; column < model->columns.count; column++) {
        Range range = model->columns.items[column].range;
        if (model->columns.items[column].is_integer)
            range = (Range){ceil(range.low), floor(range.high)};
        if (range.low > range.high)
            return false;
        search->ranges[column] = range;
    }
    Ints rows = flagged_indices(NULL, model->rows.count);
    bool is_open = narrow(search, &rows);
    memory_free(rows.items);
    copy_ranges(search, search->widest, search->ranges);
    copy_ranges(search, search->parent_ranges, search->ranges);
    return is_open;
}

/* No scope does this, because what the separator allocates must outlive the search. */
static void free_search(BranchAndCut *search)
{
    for (int i = 0; i < search->forks.count; i++)
        free_fork(&search->forks.items[i]);
    void *blocks[] = {search->forks.items, search->free_forks.items, search->open.items, search->widest,
                      search->ranges,      search->parent_ranges,    search->point};
    for (int i = 0; i < LENGTH_OF(blocks); i++)
        memory_free(blocks[i]);
    proof_free(&search->by_costs);
    proof_free(&search->at_root);
    branching_free(&search->branching);
    simplex_free(&search->simplex);
}

MipResult mip_solve(Model *model, MipOptions options)
{
    int count = model->columns.count;
    BranchAndCut search = {
        .model = model,
        .options = options,
        .result = {.values = NEW(double, count), .objective = INFINITY, .bound = -INFINITY},
        .cutoff = INFINITY,
        .simplex = simplex_new(model, options.work_limit),
        .branching = branching_new(model),
        .by_costs = proof_new(model),
        .at_root = proof_new(model),
        .widest = NEW(Range, count),
        .unsettled = INFINITY,
        .node = NONE,
        .bound = -INFINITY,
        .ranges = NEW(Range, count),
        .parent_ranges = NEW(Range, count),
        .point = NEW(double, count),
    };
    update_cutoff(&search);
    if (options.start)
        offer(&search, options.start);
    if (narrow_root(&search))
        guard_run(search_tree, &search);
    else
        raise_bound(&search, INFINITY);
    free_search(&search);

    /* The bound covers only what is cheaper than the cutoff, so passing it means that nothing is. */
    MipResult result = search.result;
    if (is_beaten(&search, result.bound))
        result.bound = search.cutoff;
    if (isinf(result.objective)) {
        memory_free(result.values);
        result.values = NULL;
    }
    return result;
}

void mip_reset(void)
{
    guard_reset();
}
