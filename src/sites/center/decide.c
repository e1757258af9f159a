/*
 * The engine is asked only whether p sites cover the subset. If they cannot, the next radius at which the
 * subset's problem differs is a bound. If they can, the cover is tried on all demand, and the question is put
 * again if points have joined. Only a proof moves the bound.
 */
#include "sites/center/decide.h"

#include "cover/portfolio.h"
#include "cover/reduce/reduce.h"

enum { REDUCTION_WORK_PER_ENTRY = 40 };

/* Once undecided radii have narrowed the range to this share of the gap, more effort helps more than halving.
 */
static const double NARROWEST_RANGE = 1.0 / 16;
/* Of the gap. Proving less is not worth a turn. */
static const double SHORTEST_STRIDE = 1.0 / 8;

typedef struct {
    Techniques techniques;
    int rounds;  /* of each cover, or 0 for those that the work allows */
    int64_t end; /* of the work */
} Effort;

/* Appends the cover to `sites` if there is one. */
static RadiusVerdict cover_subset(Centers *centers, const SubsetCover *subset, Effort effort, Ints *sites)
{
    const Matrix *matrix = &subset->matrix;
    if (subset->has_empty_row)
        return RADIUS_IMPOSSIBLE;
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.techniques = effort.techniques;
    portfolio.rounds = effort.rounds;
    Reduction reduction = cover_reduce(matrix, NULL);
    const Matrix *kernel = &reduction.kernel.matrix;
    portfolio.target = centers->free_count - reduction.taken.count + 0.5;
    portfolio.cutoff = portfolio.target;
    centers->work += REDUCTION_WORK_PER_ENTRY * matrix_size(matrix);
    if (portfolio.target < 0)
        return RADIUS_IMPOSSIBLE;
    Cover cover = cover_new(kernel);
    if (kernel->rows.count > 0) {
        if (effort.rounds == 0)
            portfolio.rounds = portfolio_rounds_for(kernel, MAX(effort.end - centers->work, 1)) - 1;
        centers->work += portfolio_work_of(kernel, cover_by_portfolio(kernel, &cover, portfolio));
        if (cover.best.objective > portfolio.target)
            return cover.best.bound > portfolio.cutoff ? RADIUS_IMPOSSIBLE : RADIUS_UNDECIDED;
    }
    ASSIGN(*sites, reduction.taken);
    submatrix_append_origins(&reduction.kernel, &cover.columns, sites);
    return RADIUS_POSSIBLE;
}

/* Sets `next_radius` as in SubsetCover. */
static RadiusVerdict decide(Centers *centers, double radius, Effort effort, double *next_radius)
{
    Ints sites = ints_with_room(8);
    RadiusVerdict verdict;
    do {
        Scope scope = scope_open();
        SubsetCover subset = subset_cover(centers, radius);
        verdict = cover_subset(centers, &subset, effort, &sites);
        *next_radius = subset.next_radius;
        scope_close(scope);
        if (verdict == RADIUS_IMPOSSIBLE)
            incumbent_bound(&centers->best, *next_radius);
        if (verdict != RADIUS_POSSIBLE || centers_try(centers, &sites, radius) == 0)
            break;
        verdict = RADIUS_UNDECIDED;
    } while (centers->work < effort.end && !out_of_time());
    memory_free(sites.items);
    return verdict;
}

void bisect_radii(Centers *centers, int round, RadiusVerdict presumed)
{
    const Incumbent *best = &centers->best;
    Effort effort = {.techniques = USE_MIP, .rounds = round + 1, .end = INT64_MAX};
    double low = best->bound, high = best->objective;
    while (!bound_meets(low, high, 0) && !centers_are_finished(centers)) {
        double radius = low + (high - low) / 2, next_radius;
        RadiusVerdict verdict = decide(centers, radius, effort, &next_radius);
        if (verdict == RADIUS_IMPOSSIBLE || (verdict == RADIUS_UNDECIDED && presumed == RADIUS_IMPOSSIBLE))
            low = next_radius;
        else
            high = radius;
        high = MIN(high, best->objective);
        if (verdict == RADIUS_UNDECIDED && high - low < NARROWEST_RANGE * (best->objective - best->bound))
            break;
    }
}

TurnResult climb_radii(Centers *centers, double *stride, int64_t work)
{
    const Incumbent *best = &centers->best;
    Effort effort = {.techniques = USE_ALL, .end = centers->work + work};
    TurnResult result = TURN_FRUITLESS;
    while (centers->work < effort.end && !centers_are_finished(centers)) {
        double radius = best->bound + *stride * (best->objective - best->bound), next_radius;
        RadiusVerdict verdict =
            decide(centers, MIN(radius, centers_next_radius(centers)), effort, &next_radius);
        if (verdict == RADIUS_UNDECIDED) {
            *stride = MAX(*stride / 2, SHORTEST_STRIDE);
            break;
        }
        if (*stride > SHORTEST_STRIDE)
            result = TURN_HELPED;
        *stride = MIN(2 * *stride, 1);
    }
    return result;
}
