/*
 * For any multipliers y, the cost c x equals y (A x) + (c - y A) x. Each row's activity and each column lies
 * in a range, so the least of every term adds up to a lower bound. With c = 0, a positive bound shows that
 * there is no solution. Nothing is assumed of y, so GLPK's tolerances can weaken a bound but not falsify it.
 *
 * Each reduced cost is an interval, which covers our own rounding and the rows' tolerances. A huge cost on a
 * column at zero therefore adds no error.
 */
#include "mip/proof.h"

/* Later passes seldom find more, and the simplex method sees the rest. */
enum { MOST_PASSES = 4 };

/* Shrinking the duals by this share lifts reduced costs of zero above their error. */
static const double UNBOUNDED_SHRINK = 10 * LOAD_TOLERANCE;

/* Sums of whole numbers are exact up to here. */
static const double LARGEST_EXACT_SUM = 0x1p53;

Proof proof_new(const Model *model)
{
    int count = model->columns.count;
    return (Proof){.bound = -INFINITY,
                   .slopes = NEW(double, count),
                   /* Blocks are aligned for doubles only, so these have room to be moved up. */
                   .space = NEW(long double, 2 * (size_t)count + 1)};
}

void proof_free(Proof *proof)
{
    memory_free(proof->slopes);
    memory_free(proof->space);
}

typedef struct {
    long double value, error;
} Estimate;

static Estimate *reduced_costs(const Proof *proof)
{
    size_t excess = (uintptr_t)proof->space % _Alignof(Estimate);
    return (Estimate *)((char *)proof->space + (excess ? _Alignof(Estimate) - excess : 0));
}

static void add_term(Estimate *sum, long double term, double tolerance)
{
    sum->value += term;
    sum->error += (tolerance + LDBL_EPSILON) * fabsl(term) + LDBL_EPSILON * fabsl(sum->value);
}

static long double least_term(long double factor, Range range)
{
    if (factor == 0)
        return 0;
    return factor * (factor > 0 ? range.low : range.high);
}

static double rounded_down(long double value)
{
    double nearest = (double)value;
    return nearest > value ? nextafter(nearest, -INFINITY) : nearest;
}

/* The bound for costs times `cost_factor`, and multipliers times `factor`. */
static double combine(Proof *proof, const Model *model, const Range *ranges, Multipliers multipliers,
                      double cost_factor, double factor)
{
    Estimate *reduced = reduced_costs(proof), sum = {0};
    for (int column = 0; column < model->columns.count; column++)
        reduced[column] = (Estimate){.value = cost_factor * model->columns.items[column].cost};
    for (int i = 0; i < multipliers.count; i++) {
        int row = multipliers.rows[i];
        long double multiplier = factor * multipliers.values[i];
        long double term = least_term(multiplier, model->row_ranges.items[row]);
        if (multiplier == 0 || !isfinite(term))
            continue;
        add_term(&sum, term, 0);
        const double *coefficient = model_row_coefficients(model, row);
        FOR_ITEMS (column, &model->rows, row)
            add_term(&reduced[column], -multiplier * *coefficient++, model->row_tolerances.items[row]);
    }
    for (int column = 0; column < model->columns.count; column++) {
        Estimate cost = reduced[column];
        long double term = MIN(least_term(cost.value - cost.error, ranges[column]),
                               least_term(cost.value + cost.error, ranges[column]));
        if (term != 0)
            add_term(&sum, term, 0);
    }
    return isfinite(sum.value) ? rounded_down(sum.value - sum.error) : -INFINITY;
}

void prove_bound(Proof *proof, const Model *model, const Range *ranges, Multipliers duals)
{
    proof->bound = combine(proof, model, ranges, duals, 1, 1);
    if (isinf(proof->bound))
        proof->bound = combine(proof, model, ranges, duals, 1, 1 - UNBOUNDED_SHRINK);
    const Estimate *reduced = reduced_costs(proof);
    for (int column = 0; column < model->columns.count; column++) {
        double least = (double)(fabsl(reduced[column].value) - reduced[column].error);
        proof->slopes[column] = least > 0 ? copysign(least, (double)reduced[column].value) : 0;
    }
}

bool prove_infeasible(Proof *proof, const Model *model, const Range *ranges, Multipliers ray)
{
    return combine(proof, model, ranges, ray, 0, 1) > 0 || combine(proof, model, ranges, ray, 0, -1) > 0;
}

/* Keeps `width` of the range, at its low end for a positive slope. True if that cuts something off. */
static bool keep_width(Range *range, double slope, double width)
{
    if (!(width < range->high - range->low))
        return false;
    if (slope > 0)
        range->high = range->low + width;
    else
        range->low = range->high - width;
    return true;
}

void narrow_by_cost(const Proof *proof, const Model *model, double limit, Range *ranges)
{
    double room = (limit - proof->bound) * (1 + FILTER_MARGIN);
    if (!isfinite(room) || room < 0)
        return;
    for (int column = 0; column < model->columns.count; column++) {
        double slope = proof->slopes[column];
        Range *range = &ranges[column];
        if (slope == 0)
            continue;
        /* A continuous column only gets a finite range, as a sliver would upset the simplex method. */
        if (model->columns.items[column].is_integer)
            keep_width(range, slope, floor(room / fabs(slope)));
        else if (isinf(range->high - range->low))
            keep_width(range, slope, ceil(room / fabs(slope)) + 1);
    }
}

/* How far `sign` times the row's activity can rise from its least before it passes `limit`. */
static double row_slack(const Model *model, int row, double sign, double limit, const Range *ranges)
{
    const double *coefficient = model_row_coefficients(model, row);
    double tolerance = model->row_tolerances.items[row], least = 0, magnitude = fabs(limit);
    bool is_exact = tolerance == 0;
    FOR_ITEMS (column, &model->rows, row) {
        double term = least_product(sign * *coefficient++, ranges[column]);
        least += term;
        magnitude += fabs(term);
        is_exact = is_exact && magnitude < LARGEST_EXACT_SUM && term == (double)(int64_t)term;
    }
    if (is_exact)
        return limit - least;
    /* A solution that uses up the slack has terms of up to twice this magnitude. */
    return limit - least + (2 * tolerance + RUNNING_SUM_ERROR) * magnitude;
}

/* One side of a row: sign * activity <= limit. False if it cannot hold. */
static bool narrow_by_side(const Model *model, int row, double sign, double limit, Range *ranges,
                           bool *has_changed)
{
    if (isinf(limit))
        return true;
    double slack = row_slack(model, row, sign, limit, ranges);
    if (slack < 0)
        return false;
    const double *coefficient = model_row_coefficients(model, row);
    FOR_ITEMS (column, &model->rows, row) {
        double slope = sign * *coefficient++;
        Range *range = &ranges[column];
        if (fabs(slope) * (range->high - range->low) > slack &&
            (model->columns.items[column].is_integer || slack == 0))
            *has_changed |= keep_width(range, slope, floor(slack / fabs(slope)));
    }
    return true;
}

bool narrow_by_rows(const Model *model, const Ints *rows, Range *ranges)
{
    bool has_changed = true;
    for (int pass = 0; has_changed && pass < MOST_PASSES; pass++) {
        has_changed = false;
        for (int i = 0; i < rows->count; i++) {
            int row = rows->items[i];
            Range limits = model->row_ranges.items[row];
            poll_at(i);
            if (!narrow_by_side(model, row, 1, limits.high, ranges, &has_changed) ||
                !narrow_by_side(model, row, -1, -limits.low, ranges, &has_changed))
                return false;
        }
    }
    return true;
}
