/*
 * The search aims at a radius below the incumbent's. Once it covers the subset, its sites are tried on all
 * demand: either points join the subset, or the radius falls. Sites and weights carry over, as both change
 * the problem little.
 *
 * It works in spells, each on a core of the sites: those of a sample that no other dominates on the subset
 * when the spell begins.
 *
 * Invariant: the search holds as many distinct free sites as there may be, all in the core.
 */
#include "sites/center/descent.h"

#include "cover/reduce/reduce.h"
#include "sites/center/weighting.h"

enum {
    WORK_PER_ENTRY = 4,
    DOMINANCE_WORK_PER_ENTRY = 26,
    ATTEMPTS_PER_SPELL = 12, /* each may take as much work as choosing the core did */
    MOST_MEAN_WEIGHT = 2000  /* heavier rows would take too long to overturn */
};
/* The stride grows a little after a success and halves after a failure, so it ends just below the objective.
 */
static const double LONGEST_STRIDE = 0.08, STRIDE_AFTER_SUCCESS = 0.002, STRIDE_GROWTH = 1.2;
/* Few sites do while the radius falls fast. A spell that gains less than this share widens the sample. */
static const double FIRST_BREADTH = 20, BREADTH_GROWTH = 2, FAST_GAIN = 0.005;

RadiusDescent radius_descent_new(Centers *centers)
{
    RadiusDescent descent = {.centers = centers,
                             .random = {.state = current_run->seed},
                             .sites = centers_free_sites(centers),
                             .weights = ints_with_room(8),
                             .stride = LONGEST_STRIDE,
                             .breadth = FIRST_BREADTH,
                             .core = ints_with_room(8),
                             .column_of = NEW(int, centers->problem->travel->site_count),
                             .columns = lists_new()};
    RESERVE(descent.columns.entries, 8);
    RESERVE(descent.distances, 8);
    return descent;
}

static double aim(const RadiusDescent *descent)
{
    const Incumbent *best = &descent->centers->best;
    return clamp(best->objective * (1 - descent->stride), best->bound, centers_next_radius(descent->centers));
}

/*
 * Covering the subset with a sample of the sites. A site is drawn with a chance that falls with its rank in a
 * point's list, so dense places are thinned most, whatever the kind of travel.
 */
static Matrix sampled_matrix(RadiusDescent *descent, double radius)
{
    Centers *centers = descent->centers;
    int site_count = centers->problem->travel->site_count;
    double per_point = descent->breadth * centers->free_count / MAX(centers->subset.count, 1);
    float *deepest = NEW(float, site_count); /* the rank up to which a site is drawn */
    for (int site = 0; site < site_count; site++)
        deepest[site] = (float)MIN(per_point / (1 - random_share(&descent->random)), site_count);
    bool *is_drawn = flags_of(&descent->sites, site_count);
    for (int position = 0; position < centers->subset.count; position++) {
        const SiteList *list = centers_list(centers, position);
        host_poll();
        for (int i = 0; i < list->count; i++)
            is_drawn[list->sites[i]] |= (float)i <= deepest[list->sites[i]];
    }
    Lists rows = lists_new();
    for (int position = 0; position < centers->subset.count; position++) {
        const SiteList *list = centers_list(centers, position);
        host_poll();
        if (centers->to_required.items[position] <= radius)
            continue;
        int within = count_at_most(list->distances, list->count, radius);
        for (int i = 0; i < within; i++)
            if (is_drawn[list->sites[i]])
                lists_add(&rows, list->sites[i]);
        lists_close(&rows);
    }
    centers->work += 2 * centers->entries;
    return matrix_from_rows(&rows, site_count, doubles_filled(site_count, 1));
}

static void add_to_core(RadiusDescent *descent, int site)
{
    if (descent->column_of[site] != NONE)
        return;
    descent->column_of[site] = descent->core.count;
    PUSH(descent->core, site);
}

/* Sites that share points get numbers near each other, which keeps the search's table in the cache. */
static void choose_core(RadiusDescent *descent, const Matrix *matrix)
{
    const bool *is_undominated = cover_undominated_columns(matrix, true);
    descent->centers->work += DOMINANCE_WORK_PER_ENTRY * matrix_size(matrix);
    descent->core.count = 0;
    for (int site = 0; site < matrix->columns.count; site++)
        descent->column_of[site] = NONE;
    for (int i = 0; i < descent->sites.count; i++) {
        add_to_core(descent, descent->sites.items[i]);
        FOR_ITEMS (row, &matrix->columns, descent->sites.items[i]) {
            host_poll();
            FOR_ITEMS (site, &matrix->rows, row)
                if (is_undominated[site])
                    add_to_core(descent, site);
        }
    }
    for (int site = 0; site < matrix->columns.count; site++)
        if (is_undominated[site])
            add_to_core(descent, site);
    lists_clear(&descent->columns);
    descent->distances.count = 0;
}

/* Lists the core's sites for the points that have none yet. */
static void list_core(RadiusDescent *descent)
{
    Centers *centers = descent->centers;
    for (int position = descent->columns.count; position < centers->subset.count; position++) {
        const SiteList *list = centers_list(centers, position);
        host_poll();
        for (int i = 0; i < list->count && list->distances[i] < centers->best.objective; i++) {
            if (descent->column_of[list->sites[i]] == NONE)
                continue;
            lists_add(&descent->columns, descent->column_of[list->sites[i]]);
            PUSH(descent->distances, list->distances[i]);
        }
        lists_close(&descent->columns);
        centers->work += list->count;
    }
}

/* A point that has just joined starts at half the mean, so that it need not climb all the way. */
static void renew_weights(RadiusDescent *descent)
{
    Ints *weights = &descent->weights;
    int count = descent->centers->subset.count;
    int64_t total = 0;
    for (int i = 0; i < weights->count; i++)
        total += weights->items[i];
    int mean = (int)(total / MAX(weights->count, 1));
    if (mean > MIN(MOST_MEAN_WEIGHT, MOST_TOTAL_WEIGHT / 2 / MAX(count, 1))) {
        for (int i = 0; i < weights->count; i++)
            weights->items[i] = (weights->items[i] + 1) / 2;
        mean /= 2;
    }
    while (weights->count < count)
        PUSH(*weights, 1 + mean / 2);
}

typedef enum { COVERED, NOT_COVERED, CORE_TOO_SMALL } Attempt;

static Attempt search_core(RadiusDescent *descent, double radius, int64_t end)
{
    Centers *centers = descent->centers;
    Lists rows = lists_new();
    Ints positions = ints_with_room(centers->subset.count), weights = ints_with_room(centers->subset.count);
    for (int position = 0; position < centers->subset.count; position++) {
        if (centers->to_required.items[position] <= radius)
            continue;
        const double *distances = descent->distances.items + descent->columns.starts.items[position];
        int within = count_at_most(distances, list_size(&descent->columns, position), radius);
        if (within == 0)
            return CORE_TOO_SMALL;
        lists_append(&rows, list_items(&descent->columns, position), within);
        PUSH(positions, position);
        PUSH(weights, descent->weights.items[position]);
        poll_at(position);
    }
    Matrix matrix = {.rows = rows, .columns = lists_transpose(&rows, descent->core.count)};
    centers->work += WORK_PER_ENTRY * matrix_size(&matrix);
    Ints chosen = {0};
    for (int i = 0; i < descent->sites.count; i++)
        PUSH(chosen, descent->column_of[descent->sites.items[i]]);
    WeightingTask task = {
        .matrix = &matrix, .chosen = &chosen, .weights = weights.items, .random = &descent->random};
    int uncovered = cover_by_swaps(task, &centers->work, end);
    for (int i = 0; i < chosen.count; i++)
        descent->sites.items[i] = descent->core.items[chosen.items[i]];
    for (int row = 0; row < positions.count; row++)
        descent->weights.items[positions.items[row]] = weights.items[row];
    return uncovered == 0 ? COVERED : NOT_COVERED;
}

/* False if the core cannot serve the subset any more. */
static bool attempt(RadiusDescent *descent, int64_t work)
{
    Centers *centers = descent->centers;
    double radius = aim(descent);
    list_core(descent);
    renew_weights(descent);
    Scope scope = scope_open();
    Attempt result = search_core(descent, radius, centers->work + work);
    scope_close(scope);
    if (result == COVERED)
        centers_try(centers, &descent->sites, radius);
    else if (result == NOT_COVERED)
        descent->stride /= 2;
    if (centers->best.objective <= radius)
        descent->stride = clamp(descent->stride * STRIDE_GROWTH, STRIDE_AFTER_SUCCESS, LONGEST_STRIDE);
    return result != CORE_TOO_SMALL;
}

static void run_spell(RadiusDescent *descent)
{
    Centers *centers = descent->centers;
    int64_t start = centers->work;
    double before = centers->best.objective;
    Scope scope = scope_open();
    Matrix matrix = sampled_matrix(descent, aim(descent));
    choose_core(descent, &matrix);
    scope_close(scope);
    int64_t work = centers->work - start, end = centers->work + ATTEMPTS_PER_SPELL * work;
    while (centers->work < end && !centers_are_finished(centers))
        if (!attempt(descent, work))
            break;
    if (centers->best.objective > (1 - FAST_GAIN) * before && centers->work >= end)
        descent->breadth = MIN(descent->breadth * BREADTH_GROWTH, INT_MAX);
}

TurnResult radius_descent_improve(RadiusDescent *descent, int64_t work)
{
    Centers *centers = descent->centers;
    double before = centers->best.objective;
    int64_t end = centers->work + work;
    while (centers->work < end && !centers_are_finished(centers))
        run_spell(descent);
    return centers->best.objective < before ? TURN_HELPED : TURN_FRUITLESS;
}
