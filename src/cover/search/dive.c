/*
 * A dive takes the columns that the fractional cover favours most, reduces what is left, solves its
 * relaxation from the present multipliers, and repeats. It proves nothing.
 *
 * Invariant: the taken columns, with any cover of the level's matrix, cover the whole. Each level takes at
 * least one column, so the dive ends.
 */
#include "cover/search/dive.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"
#include "cover/search/greedy.h"

/* Each level takes this share of the fractional cover: less rounds more carefully, in more levels. */
static const double SHARE_PER_LEVEL = 0.1;
/* Above this share a column is as good as whole. Taking it risks little, so it counts for less. */
static const double WHOLE_SHARE = 0.99, WHOLE_COLUMN_COUNTS = 0.25;
/* Shares are raised at random by up to this part, so that no two dives are alike. */
static const double NOISE = 0.2;
/* The first level gets one in so many of the work, and later ones less as they shrink. */
enum { TYPICAL_LEVELS = 10 };

typedef struct {
    Submatrix rest; /* its origins are in the whole matrix */
    Relaxation relaxation;
} Level;

/* By falling share. A column of the first row is always among them, in case all shares are 0. */
static KeyedVector rank_columns(const Level *level, Random *random)
{
    const Matrix *matrix = &level->rest.matrix;
    const double *shares = level->relaxation.shares;
    KeyedVector ranking = {0};
    for (int column = 0; column < matrix->columns.count; column++)
        if (shares[column] > 0 || column == list_items(&matrix->rows, 0)[0])
            PUSH(ranking, (Keyed){-shares[column] * (1 + NOISE * random_share(random)), column});
    sort_keyed(ranking.items, ranking.count);
    return ranking;
}

static bool has_claimed_row(const Matrix *matrix, const bool *claimed, int column)
{
    FOR_ITEMS (row, &matrix->columns, column)
        if (claimed[row])
            return true;
    return false;
}

/* Fractional columns with a row in common are likely to be alternatives, so only the first is taken. */
static Decision *choose_columns(const Level *level, Random *random)
{
    const Matrix *matrix = &level->rest.matrix;
    const double *shares = level->relaxation.shares;
    Decision *decisions = NEW(Decision, matrix->columns.count);
    bool *claimed = NEW(bool, matrix->rows.count);
    KeyedVector ranking = rank_columns(level, random);
    INVARIANT(ranking.count > 0);
    double wanted = MAX(SHARE_PER_LEVEL * doubles_sum(shares, matrix->columns.count), 1);
    for (int i = 0; i < ranking.count && wanted > 0; i++) {
        int column = ranking.items[i].index;
        bool is_whole = shares[column] > WHOLE_SHARE;
        if (!is_whole && has_claimed_row(matrix, claimed, column))
            continue;
        FOR_ITEMS (row, &matrix->columns, column)
            claimed[row] = true;
        decisions[column] = COLUMN_TAKEN;
        wanted -= is_whole ? WHOLE_COLUMN_COUNTS : 1;
    }
    return decisions;
}

static void descend(Level *level, Random *random, Ints *taken)
{
    Scope scope = scope_open();
    Reduction reduction = cover_reduce(&level->rest.matrix, choose_columns(level, random));
    INVARIANT(!reduction.infeasible);
    submatrix_append_origins(&level->rest, &reduction.taken, taken);
    submatrix_keep(scope, &reduction.kernel);
    scope_close(scope);

    Level next = {.rest = reduction.kernel,
                  .relaxation = relaxation_inherit(&level->relaxation, &reduction.kernel)};
    submatrix_trace_through(&next.rest, &level->rest);
    submatrix_free(&level->rest);
    *level = next;
}

void cover_by_diving(const Matrix *matrix, const Relaxation *relaxation, Cover *cover, Random *random,
                     int64_t work)
{
    if (cover_is_proven(cover) || out_of_time())
        return;
    Scope scope = scope_open();
    Level level = {.rest = matrix_select(matrix, NULL, NULL)};
    level.relaxation = relaxation_inherit(relaxation, &level.rest);
    Ints taken = ints_with_room(8);
    while (level.rest.matrix.rows.count && !out_of_time()) {
        descend(&level, random, &taken);
        double share = (double)level.rest.matrix.rows.entries.count / matrix->rows.entries.count;
        relaxation_improve(&level.rest.matrix, &level.relaxation, INFINITY, cover->best.step,
                           (int64_t)((double)work * share / TYPICAL_LEVELS));
    }
    greedy_complete(matrix, NULL, &taken);
    cover_offer(cover, matrix, &taken);
    scope_close(scope);
}
