/*
 * A point that has all the sites of another in reach is covered with it, so covers and bounds are the same
 * without it. Demand is visited along a curve and sieved at once, and the pairs are never all held. Sites are
 * numbered along a curve too, which makes each row a few blocks of columns.
 */
#include "sites/hard_demand.h"

#include "cover/multicover.h"
#include "cover/reduce/sieve.h"
#include "geo/curve.h"
#include "sites/plan_check.h"
#include "travel/reach.h"

enum {
    FEWEST_POINTS = 5000, /* fewer have too few pairs to matter */
    MOST_SITES = 250000   /* the sieve takes SIEVE_WIDTH bytes for each */
};

typedef struct {
    Sieve *sieve;
    int times;
    bool *is_reachable;
} Sifting;

bool hard_demand_pays(const SiteProblem *problem, CoverMethod method)
{
    return (method == COVER_AUTO || method == COVER_LOCAL_SEARCH) && !problem->capacities &&
           problem->travel->demand_count >= FEWEST_POINTS && problem->travel->site_count <= MOST_SITES;
}

static int *spatial_order(const Point *points, int count)
{
    return points ? order_along_curve(points, count) : ints_identity(count);
}

static void sift(void *context, int demand, const Ints *sites)
{
    Sifting *sifting = context;
    sifting->is_reachable[demand] = sites->count >= sifting->times;
    if (sifting->is_reachable[demand])
        sieve_offer(sifting->sieve, sites);
}

HardDemand find_hard_demand(Travel *travel, const Point *points, double radius, int times)
{
    run_phase("matrix");
    Sifting sifting = {.sieve = sieve_new(travel->site_count),
                       .times = times,
                       .is_reachable = NEW(bool, travel->demand_count)};
    int *order = spatial_order(points, travel->demand_count);
    visit_sites_within(travel, order, travel_radius(travel, radius),
                       (ReachVisitor){.visit = sift, .context = &sifting});
    memory_free(order);
    return (HardDemand){.rows = sieve_finish(sifting.sieve), .is_reachable = sifting.is_reachable};
}

Cover choose_for_hard_demand(const SiteProblem *problem, Lists *rows, const Point *site_points, int times,
                             CoverMethod method)
{
    int count = problem->travel->site_count;
    const int *site_of = spatial_order(site_points, count), *column_of = ints_inverse(site_of, count);
    double *costs = NEW(double, count);
    bool *required = NEW(bool, count);
    for (int column = 0; column < count; column++) {
        costs[column] = problem->costs[site_of[column]];
        required[column] = problem->required[site_of[column]];
    }
    for (int i = 0; i < rows->entries.count; i++)
        rows->entries.items[i] = column_of[rows->entries.items[i]];
    Matrix matrix = {.columns = lists_transpose(rows, count), .costs = costs};
    int row_count = rows->count;
    lists_free(rows);
    matrix.rows = lists_transpose(&matrix.columns, row_count);

    Cover cover = times > 1 ? multicover_solve(&matrix, times, required, method)
                            : cover_solve(&matrix, required, method);
    for (int i = 0; i < cover.columns.count; i++)
        cover.columns.items[i] = site_of[cover.columns.items[i]];
    return cover;
}

SitePlan cover_hard_demand(const SiteProblem *problem, Lists *rows, const Point *site_points, double radius,
                           int times, CoverMethod method)
{
    Cover cover = choose_for_hard_demand(problem, rows, site_points, times, method);
    SitePlan plan = plan_by_nearest(problem, cover.columns, travel_radius(problem->travel, radius), times,
                                    cover_outcome(&cover));
    verify_site_cover(problem, &plan, radius, times);
    return plan;
}
