/*
 * A clique is a set of sites that are all in conflict, so it holds at most one site of a solution. Give
 * cliques shares such that those of each site add up to 1 or more. Then a solution has no more sites than the
 * sum of all shares, and if that is less than are wanted, the threshold is refuted. The set-cover engine
 * finds such shares. Where conflicts are too many to list, the cliques are balls of half the threshold.
 */
#include "sites/dispersion/many/cliques.h"

#include "cover/bound/relaxation.h"
#include "sites/dispersion/many/conflicts.h"

enum {
    MOST_RIVALS_AT_FIRST = 60, /* in the mean; among more, balls give a bound far sooner */
    MOST_RIVALS = 500,         /* and among more than these, they are nearly as large as any clique */
    CLIQUES_PER_VERTEX = 8,    /* of one pricing; a vertex in so many seeds no other */
    OVERTIME = 6,              /* turns that a threshold may take once begun, as it cannot be resumed */
    FIRST_PASSES = 60,         /* over the matrix, between two looks at the cover's cost */
    MOST_PRICINGS = 8,
    WORK_PER_ENTRY = 30, /* of setting up a matrix */
    BYTES_PER_ENTRY = 64
};
/* Of the threshold: how far apart the centres of balls are. */
static const double BALL_SPACING = 0.15;
/* Balls give up once the cover needs this share of what is wanted, as the rest takes most of the steps. */
static const double HOPELESS_FOR_BALLS = 0.98;
/* Of the way from the floor to the bound. The first bound is twice the objective, and far too high. */
static const double STRIDE = 0.35, SHORTEST_STRIDE = 0.1;
/* After a threshold that took too long, or where cliques take over from balls. */
static const double CAUTIOUS_STRIDE = 0.7;
/* A clique joins if the prices of its sites add up to this. */
static const double OVERPRICED = 1.02;
/* The bisection ends at this share of the bound, or at this share of the gap. */
static const double SETTLED_SHARE = 0.001, SETTLED_SHARE_OF_GAP = 0.08;

typedef enum { COVER_IS_SMALL, COVER_IS_LARGE, COVER_IS_UNKNOWN } CoverSize;

/* If it is large, `prices` holds a price for each row. */
static CoverSize weigh_cover(Dispersal *dispersal, const Lists *cliques, int row_count, double *prices,
                             double hopeless_share, int64_t until)
{
    if (cliques->count < dispersal->wanted)
        return COVER_IS_SMALL;
    Scope scope = scope_open();
    Matrix matrix = matrix_from_columns(cliques, row_count, doubles_filled(cliques->count, 1));
    Relaxation relaxation = relaxation_new(&matrix);
    dispersal->work += WORK_PER_ENTRY * matrix_size(&matrix);
    double enough = dispersal->wanted * (1 - STEP_TOLERANCE);
    CoverSize size = COVER_IS_UNKNOWN;
    for (int64_t work = FIRST_PASSES * matrix_size(&matrix); size == COVER_IS_UNKNOWN; work += work / 2) {
        dispersal->work += relaxation_improve(&matrix, &relaxation, hopeless_share * enough, 0, work);
        if (relaxation.estimate < enough)
            size = COVER_IS_SMALL;
        else if (relaxation.bound > hopeless_share * enough || relaxation_has_settled(&relaxation, 0))
            size = COVER_IS_LARGE;
        else if (dispersal->work >= until || out_of_time())
            break;
    }
    memcpy(prices, relaxation.prices, sizeof *prices * (size_t)row_count);
    scope_close(scope);
    return size;
}

/* Without prices, cliques join until each vertex has some. With them, those that would lower the cover. */
static bool add_cliques(Conflicts *conflicts, const double *prices, Lists *cliques)
{
    int before = cliques->count, *counts = NEW(int, conflicts->sites.count);
    for (int vertex = 0; vertex < conflicts->sites.count && !out_of_time(); vertex++) {
        if (counts[vertex] >= CLIQUES_PER_VERTEX || (before > 0 && prices[vertex] == 0))
            continue;
        if (conflicts_grow_clique(conflicts, vertex, prices) < OVERPRICED && before > 0)
            continue;
        lists_append(cliques, conflicts->clique.items, conflicts->clique.count);
        FOR_ITEMS (member, cliques, cliques->count - 1)
            counts[member]++;
    }
    memory_free(counts);
    return before == 0 || cliques->count > before;
}

static CoverSize cover_by_cliques(Dispersal *dispersal, double threshold, int64_t until)
{
    Conflicts conflicts;
    if (!conflicts_find(&conflicts, dispersal, threshold, until))
        return COVER_IS_UNKNOWN;
    double *prices = NEW(double, conflicts.sites.count);
    Lists cliques = lists_new();
    CoverSize size = COVER_IS_LARGE;
    for (int pricing = 0; pricing <= MOST_PRICINGS && size == COVER_IS_LARGE; pricing++) {
        bool has_more = add_cliques(&conflicts, prices, &cliques);
        /* Cut short, the cliques may miss a vertex. */
        if (out_of_time())
            return COVER_IS_UNKNOWN;
        if (!has_more)
            break;
        size = weigh_cover(dispersal, &cliques, conflicts.sites.count, prices, 1, until);
    }
    return size;
}

/* Two sites with ways of half the threshold to and from one centre are in conflict. */
static CoverSize cover_by_balls(Dispersal *dispersal, double threshold, int64_t until)
{
    Separation *optional = &dispersal->optional;
    int *row_of = ints_filled(dispersal->site_count, NONE), row_count = 0;
    for (int i = 0; i < optional->sites.count; i++)
        if (dispersal->clearance[optional->sites.items[i]] > threshold)
            row_of[optional->sites.items[i]] = row_count++;
    bool *is_near_centre = NEW(bool, dispersal->site_count);
    size_t most_entries = MIN(memory_available() / BYTES_PER_ENTRY, (size_t)INT_MAX / 2);
    Lists balls = lists_new();
    for (int i = 0; i < optional->sites.count; i++) {
        int centre = optional->sites.items[i];
        if (row_of[centre] == NONE || is_near_centre[centre])
            continue;
        if ((size_t)balls.entries.count > most_entries || dispersal->work >= until || out_of_time())
            return COVER_IS_UNKNOWN;
        separation_within(optional, centre, threshold / 2, LONGER_WAY);
        lists_add(&balls, row_of[centre]);
        for (int j = 0; j < optional->found.count; j++) {
            Keyed member = optional->found.items[j];
            is_near_centre[member.index] |= member.key <= BALL_SPACING * threshold;
            if (row_of[member.index] != NONE)
                lists_add(&balls, row_of[member.index]);
        }
        lists_close(&balls);
    }
    return weigh_cover(dispersal, &balls, row_count, NEW(double, row_count), HOPELESS_FOR_BALLS, until);
}

bool clique_bound_has_settled(const CliqueBound *bound)
{
    const Incumbent *best = &bound->dispersal->best;
    if (bound->floor < dispersal_limit(bound->dispersal))
        return false;
    if (isinf(best->bound) || bound->floor == 0)
        return bound->floor == 0 || bound->floor >= bound->dispersal->ways.there->longest;
    double room = MAX(SETTLED_SHARE * best->bound, SETTLED_SHARE_OF_GAP * (best->bound - best->objective));
    return best->bound - bound->floor <= MAX(room, best->step);
}

/* Where rivals multiply with the distance, as in a graph with shortcuts, only low thresholds suit cliques. */
static double next_threshold(const CliqueBound *bound)
{
    Dispersal *dispersal = bound->dispersal;
    double low = MAX(bound->floor, dispersal->best.objective);
    double stride = bound->is_cautious ? CAUTIOUS_STRIDE : STRIDE;
    while (bound->has_tried_balls && stride > SHORTEST_STRIDE &&
           mean_rivals(dispersal, dispersal_between(dispersal, low, stride)) > MOST_RIVALS)
        stride /= 2;
    return dispersal_between(dispersal, low, stride);
}

/* False if the work ran out. */
static bool try_next_threshold(CliqueBound *bound, int64_t until)
{
    Dispersal *dispersal = bound->dispersal;
    double threshold = next_threshold(bound);
    int most_rivals = bound->has_tried_balls ? MOST_RIVALS : MOST_RIVALS_AT_FIRST;
    bool takes_balls = dispersal->ways.there->is_spatial && mean_rivals(dispersal, threshold) > most_rivals;
    Scope scope = scope_open();
    CoverSize size = (takes_balls ? cover_by_balls : cover_by_cliques)(dispersal, threshold, until);
    scope_close(scope);
    if (size == COVER_IS_SMALL)
        dispersal_refute(dispersal, threshold);
    if (size == COVER_IS_LARGE)
        bound->floor = threshold;
    bound->is_cautious = size == COVER_IS_UNKNOWN;
    if (takes_balls && !bound->has_tried_balls && clique_bound_has_settled(bound) &&
        mean_rivals(dispersal, dispersal_limit(dispersal)) <= MOST_RIVALS)
        *bound = (CliqueBound){
            .dispersal = dispersal, .floor = -INFINITY, .has_tried_balls = true, .is_cautious = true};
    return size != COVER_IS_UNKNOWN;
}

TurnResult clique_bound_improve(CliqueBound *bound, int64_t work)
{
    int64_t start = bound->dispersal->work;
    while (!dispersal_must_stop(bound->dispersal, start + work) && !clique_bound_has_settled(bound))
        if (!try_next_threshold(bound, start + OVERTIME * work))
            return TURN_FRUITLESS;
    return TURN_HELPED;
}
