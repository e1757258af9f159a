/*
 * Near radii have like relaxations, so each starts from the shares and multipliers of the one before. Only
 * the start carries over: the bound is summed afresh on the matrix at hand.
 */
#include "sites/center/fractions.h"

#include "travel/reach.h"

enum { FEWEST_STEPS_PER_CORE = 60, WORK_PER_POINT = 150, WORK_PER_PAIR = 20 };
/* Smaller shares are left over from the iteration, and would only lengthen the lists. */
static const double LEAST_SHARE = 0.005;
/* A point that lacks less than this would hardly change the bound. */
static const double LEAST_LACK = 0.1;

Fractions fractions_new(const Centers *centers)
{
    Fractions fractions = {.shares = NEW(double, centers->problem->travel->site_count)};
    RESERVE(fractions.multipliers, 8);
    return fractions;
}

static Relaxation resume(const Fractions *fractions, const SubsetCover *cover)
{
    int rows = cover->matrix.rows.count;
    Relaxation relaxation = {.shares = COPY(fractions->shares, cover->matrix.columns.count),
                             .multipliers = NEW(double, rows),
                             .prices = NEW(double, rows),
                             .estimate = INFINITY,
                             .balance = fractions->balance};
    for (int row = 0; row < rows; row++)
        relaxation.multipliers[row] = fractions->multipliers.items[cover->positions.items[row]];
    return relaxation;
}

Relaxation fractions_improve(Fractions *fractions, Centers *centers, const SubsetCover *cover, int steps)
{
    const Matrix *matrix = &cover->matrix;
    while (fractions->multipliers.count < centers->subset.count)
        PUSH(fractions->multipliers, 0);
    Relaxation relaxation = fractions->balance > 0 ? resume(fractions, cover) : relaxation_new(matrix);
    /* Better multipliers give a core that lasts longer. */
    for (int done = 0; done < steps && !relaxation_has_settled(&relaxation, 0) && !out_of_time();) {
        int on_core = MAX(FEWEST_STEPS_PER_CORE, done / 2);
        centers->work += relaxation_iterate_on_core(matrix, &relaxation, 0, on_core);
        done += on_core;
    }

    memcpy(fractions->shares, relaxation.shares, sizeof(double) * (size_t)matrix->columns.count);
    for (int row = 0; row < matrix->rows.count; row++)
        fractions->multipliers.items[cover->positions.items[row]] = relaxation.multipliers[row];
    fractions->balance = relaxation.balance;
    return relaxation;
}

int fractions_admit_missed(const Fractions *fractions, Centers *centers, double radius)
{
    Travel *travel = centers->problem->travel;
    const bool *required = centers->problem->required;
    KeyedVector missed = {0};
    RESERVE(missed, 8);
    Scope scope = scope_open();
    Ints used = ints_with_room(8);
    for (int site = 0; site < travel->site_count; site++)
        if (required[site] || fractions->shares[site] >= LEAST_SHARE)
            PUSH(used, site);
    Lists reach = nearest_sites_within(travel, &used, radius, INT_MAX);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        double covered = 0;
        FOR_ITEMS (site, &reach, demand)
            covered += required[site] ? 1 : fractions->shares[site];
        if (covered < 1 - LEAST_LACK)
            PUSH(missed, (Keyed){.key = covered, .index = demand});
        poll_at(demand);
    }
    centers->work +=
        WORK_PER_POINT * (int64_t)travel->demand_count + WORK_PER_PAIR * (int64_t)reach.entries.count;
    scope_close(scope);
    int joined = centers_admit(centers, &missed, radius);
    memory_free(missed.items);
    return joined;
}
