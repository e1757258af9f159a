/*
 * Multicover: choose columns of the least total cost, each at most once, so that every row has `times` of
 * them. Dominance does not hold here, as a column may be needed beside a better one. So only forced columns
 * are taken, and what they leave falls into connected parts, in which each row has a need of its own.
 *
 * The parts share no column, so the cost of the forced columns plus the parts' bounds is a bound.
 * Invariant: each part has a cover from the start, so there is a solution whenever time runs out.
 */
#include "cover/multicover.h"

#include "base/heap.h"
#include "cover/bound/parity_cuts.h"
#include "cover/exact/program.h"
#include "cover/search/shifting.h"
#include "cover/search/swaps.h"
#include "cover/search/weighting.h"
#include "search/driver.h"

enum {
    FIRST_PASSES = 100,      /* a part's work in round 0, in passes over its rows */
    FIRST_DENSE_PASSES = 16, /* fewer, as its techniques look at few of the rows */
    LOCAL_SEARCH_ROUNDS = 9  /* it proves little, so it ends by itself rather than using up the time limit */
};
/* Free columns rank as if they cost this, so that their merits are finite and still differ. */
static const double LEAST_COST = 1e-150;
/* Added to each share in rounding, so that columns outside the fractional cover still rank by merit. */
static const double BASE_SHARE = 0.05;

/* One connected part of what the forced columns leave. */
typedef struct {
    Submatrix cut;
    Cover cover;
    Relaxation relaxation; /* has the needs */
    double *weights;       /* per row, as row weighting has left them */
    Shifting shifting;
    Tightened tightened;
    Random *random;
    Driver driver;
} Part;

typedef struct {
    const Matrix *matrix;
    Ints forced;
    Part *parts;
    int part_count;
    Random random;
    Cover cover;
} Multicover;

/*
 * Takes the column of most uncovered weight per cost, again and again. Scores only fall, so a column is
 * ranked anew only at the top of the heap. With `shares`, the columns that the relaxation favours come first.
 */
static void build_greedily(Part *part, const double *shares)
{
    Scope scope = scope_open();
    const Matrix *matrix = &part->cut.matrix;
    Random unused = {0};
    Swaps swaps = swaps_new_with_needs(matrix, part->relaxation.needs, part->weights, &(Ints){0}, &unused);
    Heap heap = heap_new();
    for (int column = 0; column < matrix->columns.count; column++)
        heap_push(&heap, -INFINITY, column);
    while (heap.count > 0) {
        Keyed top = heap_pop(&heap);
        double score = swaps.sites[top.index].score;
        double merit = score / MAX(matrix->costs[top.index], LEAST_COST);
        if (shares)
            merit *= BASE_SHARE + shares[top.index];
        host_poll();
        if (-merit > top.key)
            heap_push(&heap, -merit, top.index);
        else if (score > 0)
            swaps_add(&swaps, top.index);
    }
    swaps_drop_needless(&swaps);
    INVARIANT(swaps.uncovered.count == 0);
    cover_keep_if_cheaper(&part->cover, matrix, &swaps.chosen);
    scope_close(scope);
}

static TurnResult relax(void *solver, Turn turn)
{
    Part *part = solver;
    relaxation_improve(&part->cut.matrix, &part->relaxation, incumbent_limit(&part->cover.best), 0,
                       turn.work);
    cover_raise_bound(&part->cover, part->relaxation.bound);
    return TURN_HELPED;
}

/* In one turn, so that even a relaxation that the deadline cuts short yields a cover. */
static TurnResult relax_and_round(void *solver, Turn turn)
{
    Part *part = solver;
    relax(part, turn);
    build_greedily(part, part->relaxation.shares);
    return TURN_HELPED;
}

static TurnResult weigh_rows(void *solver, Turn turn)
{
    Part *part = solver;
    multicover_by_weighting(&part->cut.matrix, part->relaxation.needs, &part->cover, part->weights,
                            part->random, turn.work);
    return TURN_HELPED;
}

static bool can_shift(const void *solver, int round)
{
    const Part *part = solver;
    return shifting_applies(&part->cut.matrix, &part->cover, work_in_round(part->driver.first_work, round));
}

static TurnResult shift(void *solver, Turn turn)
{
    Part *part = solver;
    cover_by_shifting(&part->shifting, &part->cut.matrix, &part->cover, part->random, turn.work);
    return TURN_HELPED;
}

static bool cannot_shift(const void *solver, int round)
{
    return !can_shift(solver, round);
}

static bool is_sparse(const void *solver, int round)
{
    (void)round;
    const Part *part = solver;
    return !matrix_is_dense(&part->cut.matrix);
}

static TurnResult add_cuts(void *solver, Turn turn)
{
    Part *part = solver;
    if (part->tightened.own_rows == 0)
        part->tightened = tightened_new(&part->cut.matrix, &part->relaxation);
    double before = part->cover.best.bound;
    tightened_improve(&part->tightened, incumbent_limit(&part->cover.best), part->random, turn.work);
    cover_raise_bound(&part->cover, part->tightened.relaxation.bound);
    return part->cover.best.bound > before ? TURN_HELPED : TURN_FRUITLESS;
}

static bool is_within_reach_of_glpk(const void *solver, int round)
{
    (void)round;
    const Part *part = solver;
    return part->cut.matrix.rows.entries.count < COVER_LARGEST_MIP;
}

static TurnResult run_glpk(void *solver, Turn turn)
{
    Part *part = solver;
    cover_by_mip(&part->cut.matrix, part->relaxation.needs, &part->cover, turn.work);
    return TURN_HELPED;
}

static const Technique PART_TECHNIQUES[] = {
    {.name = "relaxation",
     .methods = METHOD(COVER_GREEDY) | METHOD(COVER_LOCAL_SEARCH) | METHOD(COVER_MIP),
     .share = 1,
     .step = relax},
    {.name = "rounded relaxation", .methods = METHOD(COVER_AUTO), .share = 1, .step = relax_and_round},
    {.name = "shifting",
     .methods = METHOD(COVER_AUTO) | METHOD(COVER_LOCAL_SEARCH),
     .applies = can_shift,
     .share = 4,
     .step = shift},
    {.name = "row weighting",
     .methods = METHOD(COVER_AUTO) | METHOD(COVER_LOCAL_SEARCH),
     .applies = cannot_shift,
     .share = 1,
     .step = weigh_rows},
    {.name = "cuts",
     .methods = METHOD(COVER_AUTO),
     .first_round = 2,
     .applies = is_sparse,
     .share = 2,
     .setback = 0.5,
     .most_setbacks = 2,
     .step = add_cuts},
    {.name = "mip",
     .methods = METHOD(COVER_AUTO),
     .applies = is_within_reach_of_glpk,
     .share = 4,
     .step = run_glpk},
    {.name = "mip alone", .methods = METHOD(COVER_MIP), .share = 4, .step = run_glpk},
};

/* Gives each part a round, and builds the whole cover and bound from theirs. */
static TurnResult advance_parts(void *solver, Turn turn)
{
    Multicover *whole = solver;
    Ints columns = ints_with_room(8);
    ASSIGN(columns, whole->forced);
    double bound = matrix_cost_of(whole->matrix, &whole->forced);
    for (int i = 0; i < whole->part_count; i++) {
        Part *part = &whole->parts[i];
        driver_run_round(&part->driver, turn.round);
        submatrix_append_origins(&part->cut, &part->cover.columns, &columns);
        bound += part->cover.best.bound;
    }
    cover_keep_if_cheaper(&whole->cover, whole->matrix, &columns);
    cover_raise_bound(&whole->cover, bound);
    memory_free(columns.items);
    return TURN_HELPED;
}

static const Technique WHOLE_TECHNIQUES[] = {
    {.name = "multicover", .methods = EVERY_METHOD, .share = UNLIMITED_SHARE, .step = advance_parts},
};

/* Flags the columns that are neither required nor in a row without a choice, and lists the others. */
static bool *find_optional(const Matrix *matrix, int times, const bool *required, Ints *forced)
{
    bool *is_optional = NEW(bool, matrix->columns.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        bool is_forced = required && required[column];
        FOR_ITEMS (row, &matrix->columns, column)
            if (list_size(&matrix->rows, row) <= times)
                is_forced = true;
        if (is_forced)
            PUSH(*forced, column);
        is_optional[column] = !is_forced;
        host_poll();
    }
    return is_optional;
}

/* `needs` is per row of the whole matrix. */
static void part_init(Part *part, Submatrix cut, const int *needs, CoverMethod method, Random *random)
{
    const Lists *rows = &cut.matrix.rows;
    int passes = matrix_is_dense(&cut.matrix) ? FIRST_DENSE_PASSES : FIRST_PASSES;
    *part = (Part){.cut = cut,
                   .cover = cover_new(&cut.matrix),
                   .relaxation = relaxation_new(&cut.matrix),
                   .weights = doubles_filled(rows->count, 1),
                   .random = random,
                   .driver = {.strategy = STRATEGY(PART_TECHNIQUES),
                              .solver = part,
                              .methods = METHOD(method),
                              .first_work = passes * (rows->entries.count + 3 * (int64_t)rows->count),
                              .best = &part->cover.best,
                              .is_nested = true}};
    part->relaxation.needs = NEW(double, rows->count);
    for (int row = 0; row < rows->count; row++)
        part->relaxation.needs[row] = needs[cut.row_origins[row]];
    part->shifting.needs = part->relaxation.needs;
    build_greedily(part, NULL);
    cover_raise_bound(&part->cover, part->relaxation.bound);
}

static void split_into_parts(Multicover *whole, int times, const bool *required, CoverMethod method)
{
    const Matrix *matrix = whole->matrix;
    const bool *is_optional = find_optional(matrix, times, required, &whole->forced);
    const int *coverage = matrix_coverage(matrix, &whole->forced);
    int *needs = NEW(int, matrix->rows.count);
    bool *is_open = NEW(bool, matrix->rows.count);
    for (int row = 0; row < matrix->rows.count; row++) {
        needs[row] = times - coverage[row];
        is_open[row] = needs[row] > 0;
    }
    Submatrix rest = matrix_select(matrix, is_open, is_optional);
    Submatrices cuts = matrix_parts(&rest.matrix);
    whole->parts = NEW(Part, cuts.count);
    whole->part_count = cuts.count;
    for (int i = 0; i < cuts.count; i++) {
        submatrix_trace_through(&cuts.items[i], &rest);
        part_init(&whole->parts[i], cuts.items[i], needs, method, &whole->random);
    }
}

static int rounds_of(CoverMethod method)
{
    if (method == COVER_GREEDY)
        return 1;
    return method == COVER_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : ALL_ROUNDS;
}

Cover multicover_solve(const Matrix *matrix, int times, const bool *required, CoverMethod method)
{
    cover_set_details(matrix);
    run_phase("search");
    Multicover whole = {.matrix = matrix,
                        .forced = ints_with_room(8),
                        .random = {.state = current_run->seed},
                        .cover = cover_new(matrix)};
    split_into_parts(&whole, times, required, method);
    /* Round 0 gives the first cover and bound, so it comes even after the deadline. */
    advance_parts(&whole, (Turn){.round = 0});
    Driver driver = {.strategy = STRATEGY(WHOLE_TECHNIQUES),
                     .solver = &whole,
                     .methods = EVERY_METHOD,
                     .rounds = rounds_of(method),
                     .best = &whole.cover.best,
                     .round = 1};
    driver_run(&driver);
    cover_finish(&whole.cover, matrix, times, required);
    return whole.cover;
}
