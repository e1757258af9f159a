#include "cover/search/dive.h"

#include "base/sort.h"
#include "cover/reduce/reduce.h"
#include "cover/search/greedy.h"

/* Each level takes this share of the fractional cover, beyond what is whole already. */
static const double SHARE_PER_LEVEL = 0.1;
enum { TYPICAL_LEVELS = 10 };

typedef struct {
    Submatrix rest; /* its origins are in the whole matrix */
    Relaxation relaxation;
} Level;

/* The largest shares, with a little noise for variety. No two of them have a row in common. */
static Decision *choose_columns(const Level *level, Random *random)
{
    const Matrix *matrix = &level->rest.matrix;
    const double *shares = level->relaxation.shares;
    Decision *decisions = NEW(Decision, matrix->columns.count);
    bool *claimed = NEW(bool, matrix->rows.count);
    KeyedVector ranking = {0};
    for (int column = 0; column < matrix->columns.count; column++)
        if (shares[column] > 0 || column == *list_items(&matrix->rows, 0))
            PUSH(ranking, (Keyed){-shares[column] * (1 + 0.2 * random_share(random)), column});
    sort_keyed(ranking.items, ranking.count);

    double wanted = MAX(SHARE_PER_LEVEL * doubles_sum(shares, matrix->columns.count), 1);
    for (int i = 0; i < ranking.count && wanted > 0; i++) {
        int column = ranking.items[i].index;
        bool is_whole = shares[column] > 0.99, collides = false;
        FOR_ITEMS (row, &matrix->columns, column)
            collides |= claimed[row];
        if (collides && !is_whole)
            continue;
        FOR_ITEMS (row, &matrix->columns, column)
            claimed[row] = true;
        decisions[column] = COLUMN_TAKEN;
        wanted -= is_whole ? 0.25 : 1;
    }
    return decisions;
}

static void descend(Level *level, Random *random, Ints *taken)
{
    Scope scope = scope_open();
    Reduction reduction = cover_reduce(&level->rest.matrix, choose_columns(level, random));
    submatrix_append_origins(&level->rest, &reduction.taken, taken);
    submatrix_keep(scope, &reduction.kernel);
    scope_close(scope);

    Level next = {reduction.kernel, relaxation_inherit(&level->relaxation, &reduction.kernel)};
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
    Level level = {matrix_select(matrix, NULL, NULL)};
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
