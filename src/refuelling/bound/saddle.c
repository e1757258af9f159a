/*
 * The program's optimum is a saddle point of
 *
 *     sum over groups of weight * (1 - sum over its rows of blame * (1 - supply of the row's need)),
 *
 * the most over the values and the least over the blames. The primal-dual hybrid gradient method finds it:
 * the values take a step uphill and are projected into the limits, and then the blames take one downhill,
 * against the values extrapolated. Each column's step is the inverse of its rows' weighted sizes, which keeps
 * the iteration stable whatever the weights. As in Halpern's iteration, each step is doubled and then drawn
 * back towards the starting point by a falling share.
 *
 * No bound depends on convergence: the caller proves one from whatever blames result.
 */
#include "refuelling/bound/saddle.h"

#include "base/run.h"

/* The blames' step. The values' steps are inversely proportional to it. */
static const double BLAME_STEP = 0.3;
/*
 * A column in few rows is slowed as if it had this share of the mean load, as its other rows are not
 * listed.
 */
static const double LEAST_LOAD_SHARE = 0.05;
/* A projection ends once it misses its limit by this share, or after so many steps. */
static const double PROJECTION_ERROR = 1e-10;
enum { MOST_PROJECTION_STEPS = 30 };
enum { ITERATION_WORK = 200, COLUMN_WORK = 20, ROW_WORK = 8 };

typedef struct {
    Saddle *saddle;
    double *steps, *pushed, *next_values, *first_values; /* per column */
    double *first_blames, *next_blames;                  /* per row */
    double *charges, *shortfalls;                        /* per need */
} Iteration;

/* Unlike clamp, it makes 0 of NaN. */
static inline double within_unit(double value)
{
    return MIN(MAX(value, 0.0), 1.0);
}

static void charge_needs(Iteration *iteration)
{
    const Saddle *saddle = iteration->saddle;
    for (int group = 0, row = 0; group < saddle->groups.count; group++)
        FOR_ITEMS (need, &saddle->groups, group)
            iteration->charges[need] += saddle->weights.items[group] * saddle->blames.items[row++];
}

static double *column_steps(const Saddle *saddle)
{
    int count = saddle->values.count;
    double *weights = NEW(double, saddle->needs.count), *steps = NEW(double, count);
    for (int group = 0; group < saddle->groups.count; group++)
        FOR_ITEMS (need, &saddle->groups, group)
            weights[need] += saddle->weights.items[group];
    for (int need = 0; need < saddle->needs.count; need++)
        FOR_ITEMS (column, &saddle->needs, need)
            steps[column] += weights[need] * list_size(&saddle->needs, need);
    double least = LEAST_LOAD_SHARE * doubles_sum(steps, count) / MAX(count, 1);
    for (int column = 0; column < count; column++)
        steps[column] = least > DBL_MIN ? 1 / (BLAME_STEP * MAX(steps[column], least)) : 1;
    return steps;
}

/* Sets the price at which the pushed values just keep to a limit, by Newton's method within a bracket. */
static void project_into(Iteration *iteration, int which)
{
    Saddle *saddle = iteration->saddle;
    SiteLimit limit = saddle->limits.items[which];
    double low = -1, high = INFINITY, *price = &saddle->prices[which];
    for (int step = 0; step < MOST_PROJECTION_STEPS; step++) {
        double used = 0, slope = 0, whole_slope = 0;
        for (int column = 0; column < saddle->values.count; column++) {
            double size = limit.sizes[column], rate = iteration->steps[column] * size;
            double value = iteration->pushed[column];
            used += size * within_unit(value);
            slope += value > 0 && value < 1 ? rate * size : 0;
            whole_slope += rate * size;
        }
        double excess = used - limit.room;
        if (fabs(excess) <= PROJECTION_ERROR * limit.room || (excess < 0 && *price == 0) || whole_slope == 0)
            return;
        *(excess > 0 ? &low : &high) = *price;
        double next = MAX(*price + (slope > 0 ? excess / slope : ldexp(excess / whole_slope, step)), 0.0);
        if (!(next > low && next < high))
            next = (MAX(low, 0.0) + high) / 2;
        if (!isfinite(next))
            return;
        for (int column = 0; column < saddle->values.count; column++)
            iteration->pushed[column] -= (next - *price) * iteration->steps[column] * limit.sizes[column];
        *price = next;
    }
}

/* Leaves the extrapolated values in `pushed`. */
static void step_values(Iteration *iteration)
{
    Saddle *saddle = iteration->saddle;
    int count = saddle->values.count;
    double *pushed = iteration->pushed;
    memset(pushed, 0, sizeof(double) * (size_t)count);
    for (int need = 0; need < saddle->needs.count; need++) {
        double charge = iteration->charges[need];
        iteration->charges[need] = 0;
        if (charge != 0)
            FOR_ITEMS (column, &saddle->needs, need)
                pushed[column] += charge;
    }
    for (int i = 0; i < saddle->limits.count; i++)
        for (int column = 0; column < count; column++)
            pushed[column] -= saddle->prices[i] * saddle->limits.items[i].sizes[column];
    for (int column = 0; column < count; column++)
        pushed[column] = saddle->values.items[column] + iteration->steps[column] * pushed[column];
    for (int i = 0; i < saddle->limits.count; i++)
        project_into(iteration, i);
    for (int column = 0; column < count; column++) {
        iteration->next_values[column] = within_unit(pushed[column]);
        pushed[column] = 2 * iteration->next_values[column] - saddle->values.items[column];
    }
}

/* What to take off each so that the positive rests add up to at most 1. */
static inline double common_excess(const double *blames, int count)
{
    double excess = 0;
    for (int known = count + 1;;) {
        double sum = 0;
        int positive = 0;
        for (int i = 0; i < count; i++) {
            sum += blames[i] > excess ? blames[i] : 0;
            positive += blames[i] > excess;
        }
        if (sum <= 1 || positive >= known)
            return excess;
        excess = (sum - 1) / positive;
        known = positive;
    }
}

/* `kept` is the share of the doubled step that is not drawn back. The last step is taken as it is. */
static void step_blames(Iteration *iteration, double kept, bool is_last)
{
    Saddle *saddle = iteration->saddle;
    for (int need = 0; need < saddle->needs.count; need++) {
        double supply = 0;
        FOR_ITEMS (column, &saddle->needs, need)
            supply += iteration->pushed[column];
        iteration->shortfalls[need] = BLAME_STEP * (1 - supply);
    }
    const int *needs = saddle->groups.entries.items, *starts = saddle->groups.starts.items;
    double *blames = saddle->blames.items, *next = iteration->next_blames;
    for (int row = 0; row < saddle->blames.count; row++)
        next[row] = blames[row] + iteration->shortfalls[needs[row]];
    for (int group = 0; group < saddle->groups.count; group++) {
        int start = starts[group], end = starts[group + 1];
        double weight = saddle->weights.items[group];
        double excess =
            end - start == 1 ? MAX(next[start] - 1, 0.0) : common_excess(next + start, end - start);
        for (int row = start; row < end; row++) {
            double blame = MAX(next[row] - excess, 0.0);
            blames[row] = is_last
                              ? blame
                              : kept * (2 * blame - blames[row]) + (1 - kept) * iteration->first_blames[row];
            iteration->charges[needs[row]] += weight * blames[row];
        }
    }
}

int64_t saddle_improve(Saddle *saddle, int iterations)
{
    Scope scope = scope_open();
    int columns = saddle->values.count, rows = saddle->blames.count;
    Iteration iteration = {.saddle = saddle,
                           .steps = column_steps(saddle),
                           .pushed = NEW(double, columns),
                           .next_values = NEW(double, columns),
                           .first_values = COPY(saddle->values.items, columns),
                           .first_blames = COPY(saddle->blames.items, rows),
                           .next_blames = NEW(double, rows),
                           .charges = NEW(double, saddle->needs.count),
                           .shortfalls = NEW(double, saddle->needs.count)};
    charge_needs(&iteration);
    bool is_last = false;
    for (int done = 1; !is_last; done++) {
        double kept = done / (done + 1.0);
        is_last = done == iterations || out_of_time();
        step_values(&iteration);
        step_blames(&iteration, kept, is_last);
        for (int column = 0; column < columns; column++)
            saddle->values.items[column] =
                kept * iteration.pushed[column] + (1 - kept) * iteration.first_values[column];
    }
    memcpy(saddle->values.items, iteration.next_values, sizeof(double) * (size_t)columns);
    scope_close(scope);
    return (int64_t)iterations *
           (ITERATION_WORK + COLUMN_WORK * (int64_t)columns +
            ROW_WORK * ((int64_t)rows + saddle->needs.count) + saddle->needs.entries.count);
}
