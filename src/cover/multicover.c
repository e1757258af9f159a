#include "cover/multicover.h"

#include "base/heap.h"
#include "base/random.h"
#include "cover/bound/relaxation.h"
#include "cover/exact/program.h"
#include "search/driver.h"

enum { LOCAL_SEARCH_ROUNDS = 9, LARGEST_MIP = 50000, REMOVAL_SAMPLES = 64 };
/* Free columns rank as if they cost this, so that their merits are finite and still differ. */
static const double LEAST_COST = 1e-150;

/* One connected part of what the forced columns leave. */
typedef struct {
    Submatrix cut;
    Cover cover;
    Relaxation relaxation; /* has the needs */
    double *weights;
} Part;

/* Row weighting, as for single covers. A score is the weight that flipping the column would gain or lose. */
typedef struct {
    const Matrix *matrix;
    double *weights, *scores;
    int *lacking; /* per row; negative if it has more than it needs */
    int *slots;   /* per column in `chosen`, or NONE */
    int64_t *changed_at;
    Ints chosen, short_rows; /* the latter may also list rows that are no longer short */
    double cost;
    int64_t step, work;
} Search;

static void flip(Search *search, int column)
{
    const Matrix *matrix = search->matrix;
    bool adds = search->slots[column] == NONE;
    double own = search->scores[column];
    FOR_ITEMS (row, &matrix->columns, column) {
        /* Columns outside gain while a row lacks any, and those inside lose while it has none to spare. */
        int higher = adds ? search->lacking[row]-- : ++search->lacking[row];
        if (higher == 1 && !adds)
            PUSH(search->short_rows, row);
        if (higher != 0 && higher != 1)
            continue;
        FOR_ITEMS (other, &matrix->rows, row)
            if ((search->slots[other] == NONE) == (higher == 1))
                search->scores[other] += adds ? -search->weights[row] : search->weights[row];
        search->work += 2 * list_size(&matrix->rows, row);
    }
    search->scores[column] = own;
    search->changed_at[column] = search->step;
    search->cost += adds ? matrix->costs[column] : -matrix->costs[column];
    search->work += list_size(&matrix->columns, column) + 20;
    if (adds) {
        search->slots[column] = search->chosen.count;
        PUSH(search->chosen, column);
        return;
    }
    search->slots[ints_remove_at(&search->chosen, search->slots[column])] = search->slots[column];
    search->slots[column] = NONE;
    /* A column that dwarfs the others has taken their digits out of the running sum. */
    if (DBL_EPSILON * matrix->costs[column] > SUM_ERROR * search->cost)
        search->cost = matrix_cost_of(matrix, &search->chosen);
}

static Search search_new(Part *part)
{
    const Matrix *matrix = &part->cut.matrix;
    int rows = matrix->rows.count, columns = matrix->columns.count;
    Search search = {matrix,
                     part->weights,
                     NEW(double, columns),
                     NEW(int, rows),
                     ints_filled(columns, NONE),
                     NEW(int64_t, columns),
                     .chosen = ints_with_room(8),
                     .short_rows = flagged_indices(NULL, rows),
                     .step = 2};
    for (int row = 0; row < rows; row++) {
        search.lacking[row] = (int)part->relaxation.needs[row];
        FOR_ITEMS (column, &matrix->rows, row)
            search.scores[column] += search.weights[row];
        host_poll();
    }
    return search;
}

static double merit_of(const Search *search, int column)
{
    return search->scores[column] / MAX(search->matrix->costs[column], LEAST_COST);
}

static void record(Search *search, Cover *cover)
{
    for (int i = search->chosen.count - 1; i >= 0; i--)
        if (search->scores[search->chosen.items[i]] == 0)
            flip(search, search->chosen.items[i]);
    search->cost = matrix_cost_of(search->matrix, &search->chosen);
    search->work += search->chosen.count;
    cover_keep_if_cheaper(cover, search->matrix, &search->chosen);
}

/* With `shares`, the columns that the relaxation favours come first. */
static void build_greedily(Part *part, const double *shares)
{
    Scope scope = scope_open();
    Search search = search_new(part);
    Heap heap = heap_new();
    for (int column = 0; column < search.matrix->columns.count; column++)
        heap_push(&heap, -INFINITY, column);
    while (heap.count) {
        Keyed best = heap_pop(&heap);
        double key = -merit_of(&search, best.index) * (shares ? 0.05 + shares[best.index] : 1);
        host_poll();
        if (key > best.key)
            heap_push(&heap, key, best.index);
        else if (search.scores[best.index] > 0)
            flip(&search, best.index);
    }
    record(&search, &part->cover);
    scope_close(scope);
}

static bool is_preferred(const Search *search, int column, int rival, double sign)
{
    if (rival == NONE || search->changed_at[rival] >= search->step - 1)
        return true;
    double lead = sign * (merit_of(search, column) - merit_of(search, rival));
    return search->changed_at[column] < search->step - 1 &&
           (lead > 0 || (lead == 0 && search->changed_at[column] < search->changed_at[rival]));
}

static void remove_weakest(Search *search, Random *random)
{
    int weakest = NONE, count = search->chosen.count, first = random_below(random, count);
    for (int i = 0; i < MIN(count, REMOVAL_SAMPLES); i++)
        weakest = is_preferred(search, search->chosen.items[(first + i) % count], weakest, -1)
                      ? search->chosen.items[(first + i) % count]
                      : weakest;
    search->work += 5 * MIN(count, REMOVAL_SAMPLES);
    flip(search, weakest);
}

/* Makes the short rows heavier, and drops the others and repeats from their list. */
static void weigh_short_rows(Search *search)
{
    Ints *rows = &search->short_rows;
    int kept = 0;
    sort_ints(rows->items, rows->count);
    for (int i = 0; i < rows->count; i++) {
        int row = rows->items[i];
        if (search->lacking[row] <= 0 || (kept && rows->items[kept - 1] == row))
            continue;
        rows->items[kept++] = row;
        search->weights[row]++;
        FOR_ITEMS (column, &search->matrix->rows, row)
            search->scores[column]++;
        search->work += list_size(&search->matrix->rows, row) + 20;
    }
    rows->count = kept;
}

static void search_by_weighting(Part *part, Random *random, int64_t work)
{
    Scope scope = scope_open();
    Search search = search_new(part);
    for (int i = 0; i < part->cover.columns.count; i++)
        flip(&search, part->cover.columns.items[i]);
    for (search.work = 0; search.work < work && !cover_is_proven(&part->cover) && !out_of_time();
         search.step++) {
        weigh_short_rows(&search);
        if (search.short_rows.count == 0) {
            record(&search, &part->cover);
        } else {
            int best = NONE, row = search.short_rows.items[random_below(random, search.short_rows.count)];
            FOR_ITEMS (column, &search.matrix->rows, row)
                best = search.slots[column] == NONE && is_preferred(&search, column, best, 1) ? column : best;
            flip(&search, best);
        }
        while (search.chosen.count && search.cost > incumbent_limit(&part->cover.best))
            remove_weakest(&search, random);
    }
    scope_close(scope);
}

static void improve_part(Part *part, CoverMethod method, int round, Random *random)
{
    const Matrix *matrix = &part->cut.matrix;
    int64_t work =
        work_in_round(100 * ((int64_t)matrix->rows.entries.count + 3 * (int64_t)matrix->rows.count), round);
    if (cover_is_proven(&part->cover) || out_of_time())
        return;
    relaxation_improve(matrix, &part->relaxation, incumbent_limit(&part->cover.best), 0, work);
    cover_raise_bound(&part->cover, part->relaxation.bound);
    if (method == COVER_AUTO)
        build_greedily(part, part->relaxation.shares);
    if (method == COVER_AUTO || method == COVER_LOCAL_SEARCH)
        search_by_weighting(part, random, work);
    if (!cover_is_proven(&part->cover) &&
        (method == COVER_MIP || (method == COVER_AUTO && matrix->rows.entries.count < LARGEST_MIP)))
        cover_by_mip(matrix, part->relaxation.needs, &part->cover, 4 * work);
}

/* Takes the required columns and those of rows without a choice, and returns what is left of the matrix. */
static Submatrix take_forced(const Matrix *matrix, int times, const bool *required, Ints *taken,
                             int **coverage)
{
    bool *is_free = NEW(bool, matrix->columns.count), *is_open = NEW(bool, matrix->rows.count);
    for (int column = 0; column < matrix->columns.count; column++) {
        is_free[column] = !(required && required[column]);
        FOR_ITEMS (row, &matrix->columns, column)
            is_free[column] &= list_size(&matrix->rows, row) > times;
        if (!is_free[column])
            PUSH(*taken, column);
        host_poll();
    }
    *coverage = matrix_coverage(matrix, taken);
    for (int row = 0; row < matrix->rows.count; row++)
        is_open[row] = (*coverage)[row] < times;
    return matrix_select(matrix, is_open, is_free);
}

static Part part_new(Submatrix cut, const int *coverage, int times)
{
    Part part = {cut, cover_new(&cut.matrix), relaxation_new(&cut.matrix),
                 doubles_filled(cut.matrix.rows.count, 1)};
    part.relaxation.needs = NEW(double, cut.matrix.rows.count);
    for (int row = 0; row < cut.matrix.rows.count; row++)
        part.relaxation.needs[row] = times - coverage[cut.row_origins[row]];
    build_greedily(&part, NULL);
    cover_raise_bound(&part.cover, part.relaxation.bound);
    return part;
}

/* Returns the sum of the parts' bounds. */
static double improve_parts(Part *parts, int count, CoverMethod method, double forced_cost)
{
    int rounds = INT_MAX;
    if (method == COVER_GREEDY)
        rounds = 1;
    else if (method == COVER_LOCAL_SEARCH)
        rounds = LOCAL_SEARCH_ROUNDS;
    Random random = {current_run->seed};
    for (int round = 0;; round++) {
        Outcome total = {.objective = forced_cost, .bound = forced_cost};
        for (Part *part = parts; part < parts + count; part++) {
            improve_part(part, method, round, &random);
            total.objective += part->cover.best.objective;
            total.bound += part->cover.best.bound;
        }
        run_report(total);
        if (round + 1 == rounds || outcome_suffices(total) || out_of_time())
            return total.bound;
    }
}

Cover multicover_solve(const Matrix *matrix, int times, const bool *required, CoverMethod method)
{
    run_phase("search");
    Ints columns = ints_with_room(8);
    int *coverage;
    Submatrix rest = take_forced(matrix, times, required, &columns, &coverage);
    Submatrices cuts = matrix_parts(&rest.matrix);
    Part *parts = NEW(Part, cuts.count);
    for (int i = 0; i < cuts.count; i++) {
        submatrix_trace_through(&cuts.items[i], &rest);
        parts[i] = part_new(cuts.items[i], coverage, times);
    }
    double bound = improve_parts(parts, cuts.count, method, matrix_cost_of(matrix, &columns));
    for (const Part *part = parts; part < parts + cuts.count; part++)
        submatrix_append_origins(&part->cut, &part->cover.columns, &columns);

    Cover cover = cover_new(matrix);
    cover_keep_if_cheaper(&cover, matrix, &columns);
    cover_raise_bound(&cover, bound);
    cover_finish(&cover, matrix, times, required);
    return cover;
}
