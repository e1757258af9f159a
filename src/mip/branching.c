/*
 * A column's score is the product of the gains expected on its two sides, from the gains seen so far. Columns
 * without such a record are probed by a few iterations of the dual simplex method.
 */
#include "mip/branching.h"

enum {
    MOST_PROBES = 8, /* columns per node */
    PROBE_ITERATIONS = 20,
    RELIABLE_COUNT = 1 /* gains per side, after which a column is not probed */
};

/* Probing may take this share of all work. */
static const double PROBING_SHARE = 0.4;
/* A side without gain counts as this share of the mean, so that the other side still ranks the column. */
static const double LEAST_GAIN_SHARE = 1e-4;
/* Values this near a whole number are tried as a solution first. */
static const double NEARLY_WHOLE = 1e-6;

Branching branching_new(const Model *model)
{
    return (Branching){.gains = memory_new((size_t)model->columns.count, sizeof(Gains[2])),
                       .values = NEW(double, model->columns.count)};
}

void branching_free(Branching *branching)
{
    memory_free(branching->gains);
    memory_free(branching->candidates.items);
    memory_free(branching->values);
}

bool is_fractional(const Model *model, const double *values, int column)
{
    return model->columns.items[column].is_integer &&
           fabs(values[column] - rint(values[column])) > NEARLY_WHOLE;
}

Range side_range(Range range, const Split *split, Side side)
{
    if (side == DOWN)
        return (Range){range.low, MIN(range.high, floor(split->value))};
    return (Range){MAX(range.low, ceil(split->value)), range.high};
}

static double distance_to(double value, Side side)
{
    return side == DOWN ? value - floor(value) : ceil(value) - value;
}

void branching_learn(Branching *branching, const Split *split, Side side, double gain)
{
    if (!split->is_fractional || !isfinite(gain))
        return;
    double rate = MAX(gain, 0) / distance_to(split->value, side);
    Gains *own = &branching->gains[split->column][side];
    own->sum += rate;
    own->count++;
    branching->overall[side].sum += rate;
    branching->overall[side].count++;
}

static double mean_rate(const Branching *branching, Side side)
{
    Gains overall = branching->overall[side];
    return overall.sum > 0 ? overall.sum / overall.count : 1;
}

static double score_of(const Branching *branching, int column)
{
    double score = 1;
    for (Side side = DOWN; side <= UP; side++) {
        Gains own = branching->gains[column][side];
        double share = own.count ? own.sum / own.count / mean_rate(branching, side) : 1;
        score *= MAX(share, LEAST_GAIN_SHARE) * distance_to(branching->values[column], side);
    }
    return score;
}

static bool is_worth_probing(const Branching *branching, const Simplex *simplex, int column)
{
    const Gains *gains = branching->gains[column];
    return MIN(gains[DOWN].count, gains[UP].count) < RELIABLE_COUNT &&
           (double)branching->probing_work < PROBING_SHARE * (double)simplex->work;
}

static void probe(Branching *branching, Simplex *simplex, Range *ranges, const Basis *basis, double limit,
                  Split *split)
{
    int64_t work_before = simplex->work;
    Range whole = ranges[split->column];
    for (Side side = DOWN; side <= UP; side++) {
        ranges[split->column] = side_range(whole, split, side);
        simplex_solve(simplex, ranges,
                      (SimplexGoal){.limit = limit, .stops_early = true, .iterations = PROBE_ITERATIONS});
        branching_learn(branching, split, side, MIN(simplex->proof.bound, limit) - split->bounds[side]);
        split->bounds[side] = MAX(split->bounds[side], simplex->proof.bound);
        ranges[split->column] = whole;
        simplex_restore(simplex, ranges, basis);
    }
    branching->probing_work += simplex->work - work_before;
}

Split split_fractional(Branching *branching, Simplex *simplex, Range *ranges, const Basis *basis,
                       double limit)
{
    const Model *model = simplex->model;
    KeyedVector *candidates = &branching->candidates;
    double *values = branching->values, bound = simplex->proof.bound;
    candidates->count = 0;
    for (int column = 0; column < model->columns.count; column++) {
        values[column] = simplex->values[column];
        if (is_fractional(model, values, column))
            PUSH(*candidates, (Keyed){-score_of(branching, column), column});
    }
    INVARIANT(candidates->count > 0);
    sort_keyed(candidates->items, candidates->count);

    Split best = {.column = NONE};
    for (int i = 0, probes = 0; i < candidates->count; i++) {
        int column = candidates->items[i].index;
        Split split = {
            .column = column, .value = values[column], .bounds = {bound, bound}, .is_fractional = true};
        if (probes < MOST_PROBES && candidates->count > 1 && is_worth_probing(branching, simplex, column)) {
            probes++;
            probe(branching, simplex, ranges, basis, limit, &split);
            if (MAX(split.bounds[DOWN], split.bounds[UP]) > limit)
                return split;
        }
        if (best.column == NONE || score_of(branching, column) > score_of(branching, best.column))
            best = split;
    }
    return best;
}

/* Fixing the columns in use settles a point that breaks a row, and fixing the dearest sharpens the costs. */
Split split_blindly(const Model *model, const Range *ranges, const double *values)
{
    Split split = {.column = NONE, .bounds = {-INFINITY, -INFINITY}};
    bool best_is_used = false;
    double best_cost = -1;
    for (int column = 0; column < model->columns.count; column++) {
        Range range = ranges[column];
        if (!model->columns.items[column].is_integer || range_is_fixed(range))
            continue;
        double value = clamp(values[column], range.low, range.high);
        double cost = fabs(model->columns.items[column].cost);
        bool is_used = value > range.low;
        if (is_used == best_is_used ? cost > best_cost : is_used) {
            best_is_used = is_used;
            best_cost = cost;
            split.column = column;
            split.value = MAX(rint(value) - 0.5, range.low + 0.5);
        }
    }
    return split;
}
