/*
 * Every better choice has only live columns, so the problem of those alone bounds it. Rows that have the same
 * live columns become one, with the mean of their splits by weight. That keeps every profit, so the
 * relaxation goes on where it was.
 */
#include "cover/dense/narrowing.h"

/* It narrows once the live columns are fewer by this factor, which soon repays the merging of rows. */
enum { NARROWING_FACTOR = 2 };
/* The relaxation counts as solved when it could close only this share of the gap. */
static const double SOLVED = 0.02;

bool shares_are_worth_narrowing(const Shares *shares)
{
    return shares->bound.live.count < shares->bound.dense->spans.edges.count / NARROWING_FACTOR;
}

static float *mean_splits(const Shares *wide, const DenseQuota *narrow, const int *row_map)
{
    const DenseQuota *dense = wide->bound.dense;
    float *splits = NEW(float, narrow->spans.row_count);
    double *earned = NEW(double, narrow->spans.row_count);
    for (int row = 0; row < dense->spans.row_count; row++)
        if (row_map[row] != NONE)
            earned[row_map[row]] += dense->weights[row] * wide->splits[row];
    for (int row = 0; row < narrow->spans.row_count; row++)
        splits[row] = (float)MIN(earned[row] / narrow->weights[row], 1);
    memory_free(earned);
    return splits;
}

Narrowed shares_narrowed(const Shares *wide)
{
    const Ints *live = &wide->bound.live;
    Narrowed narrowed = {.shares = *wide,
                         .origins = COPY(live->items, live->count),
                         .row_map = NEW(int, wide->bound.dense->spans.row_count)};
    DenseQuota *dense = NEW(DenseQuota, 1);
    *dense = dense_among(wide->bound.dense, live, narrowed.row_map);
    Shares *shares = &narrowed.shares;
    shares->bound = dense_bound_new(dense);
    shares->bound.value = wide->bound.value;
    shares->splits = mean_splits(wide, dense, narrowed.row_map);
    shares->shares = NEW(double, live->count);
    for (int column = 0; column < live->count; column++) {
        shares->shares[column] = wide->shares[live->items[column]];
        shares->bound.slack[column] = wide->bound.slack[live->items[column]];
    }
    return narrowed;
}

/* A row that no live column has leaves nothing to count anyway, so its split is 1. */
static void take_back(Shares *wide, const Narrowed *narrowed)
{
    const Shares *shares = &narrowed->shares;
    for (int row = 0; row < wide->bound.dense->spans.row_count; row++)
        wide->splits[row] = narrowed->row_map[row] == NONE ? 1 : shares->splits[narrowed->row_map[row]];
    for (int column = 0; column < wide->bound.live.count; column++) {
        wide->shares[narrowed->origins[column]] = shares->shares[column];
        wide->bound.slack[narrowed->origins[column]] = shares->bound.slack[column];
    }
    wide->bound.live.count = shares->bound.live.count;
    for (int i = 0; i < shares->bound.live.count; i++)
        wide->bound.live.items[i] = narrowed->origins[shares->bound.live.items[i]];
    wide->bound.value = shares->bound.value;
    wide->count_price = shares->count_price;
    wide->cost_price = shares->cost_price;
    wide->value = shares->value;
    wide->steps = shares->steps;
}

static bool is_solved(const Shares *shares, const Incumbent *best)
{
    return best->bound - shares->value <= SOLVED * (best->bound - best->objective);
}

void shares_improve(Shares *shares, Selection *selection, int64_t work)
{
    const Incumbent *best = &selection->best;
    while (work > 0 && !incumbent_is_proven(best) && !out_of_time()) {
        if (shares_are_worth_narrowing(shares)) {
            Scope scope = scope_open();
            Narrowed narrowed = shares_narrowed(shares);
            shares_improve(&narrowed.shares, selection, work);
            take_back(shares, &narrowed);
            scope_close(scope);
            break;
        }
        work -= shares_run_next_epoch(shares, selection);
        if (is_solved(shares, best))
            break;
    }
}
