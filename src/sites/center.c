#include "sites/center.h"

#include "cover/portfolio.h"
#include "sites/plan_check.h"
#include "sites/spread.h"

/*
 * A radius is possible if p sites cover all demand within it. That is decided on a growing subset of the
 * demand: if the subset needs more sites, so does the whole, and a cover of it either serves all or shows
 * what to add.
 */
enum { LOCAL_SEARCH_ROUNDS = 6 };

typedef enum { POSSIBLE, IMPOSSIBLE, UNDECIDED } Verdict;

typedef struct {
    const SiteProblem *problem;
    Portfolio portfolio;
    Nearby nearby;
    Ints subset;
    bool *in_subset;
    Ints required;
    Ints sites;
    Incumbent best;
} Search;

/* Keeps the sites if they are better. The furthest demand of each, if beyond the radius, joins the subset. */
static double evaluate(Search *search, const Ints *sites, double radius)
{
    Travel *travel = search->problem->travel;
    const Keyed *nearest = nearest_sites(travel, sites);
    /* Shifted by one, so that unserved demand has a place. */
    Keyed *furthest = NEW(Keyed, travel->site_count + 1);
    double largest = 0;
    for (int demand = 0; demand < travel->demand_count; demand++) {
        Keyed *own = &furthest[nearest[demand].index + 1];
        if (nearest[demand].key > own->key && !search->in_subset[demand])
            *own = (Keyed){nearest[demand].key, demand};
        largest = MAX(largest, nearest[demand].key);
    }
    for (const Keyed *own = furthest; own <= furthest + travel->site_count; own++)
        if (own->key > radius) {
            search->in_subset[own->index] = true;
            PUSH(search->subset, own->index);
        }
    if (incumbent_offer(&search->best, largest))
        ASSIGN(search->sites, *sites);
    return largest;
}

/* The subset's rows that no required site covers. Sets the next radius at which they would differ. */
static Matrix subset_matrix(Search *search, double radius, double *next_radius)
{
    int site_count = search->problem->travel->site_count;
    Lists rows = lists_new();
    *next_radius = INFINITY;
    for (int i = 0; i < search->subset.count; i++) {
        const SiteList *list = &search->nearby.lists[search->subset.items[i]];
        int within = count_at_most(list->distances, list->count, radius);
        bool is_served = false;
        for (int j = 0; j < within; j++)
            is_served |= search->problem->required[list->sites[j]];
        if (!is_served)
            lists_append(&rows, list->sites, within);
        *next_radius = MIN(*next_radius, within < list->count ? list->distances[within] : list->beyond);
        host_poll();
    }
    return matrix_from_rows(&rows, site_count, doubles_filled(site_count, 1));
}

static Verdict cover_subset(const Search *search, const Matrix *matrix, Cover *cover)
{
    if (matrix_empty_rows(matrix).count)
        return IMPOSSIBLE;
    cover_by_portfolio(matrix, cover, search->portfolio);
    if (cover->best.objective <= search->portfolio.target)
        return POSSIBLE;
    return cover->best.bound > search->portfolio.cutoff ? IMPOSSIBLE : UNDECIDED;
}

/* Sets `next_radius` as above. */
static Verdict decide(Search *search, double radius, double *next_radius)
{
    for (;;) {
        for (int i = 0; i < search->subset.count; i++) {
            const SiteList *list = nearby_list(&search->nearby, search->subset.items[i], 1, radius);
            nearby_list(&search->nearby, search->subset.items[i],
                        count_at_most(list->distances, list->count, radius) + 1, radius);
        }
        Scope scope = scope_open();
        Matrix matrix = subset_matrix(search, radius, next_radius);
        Cover cover = cover_new(&matrix);
        Verdict verdict = cover_subset(search, &matrix, &cover);
        int known = search->subset.count;
        APPEND(cover.columns, search->required.items, search->required.count);
        bool is_settled = verdict != POSSIBLE || evaluate(search, &cover.columns, radius) <= radius ||
                          search->subset.count == known;
        scope_close(scope);
        if (is_settled || out_of_time())
            return is_settled ? verdict : UNDECIDED;
    }
}

static bool is_finished(const Search *search)
{
    run_report(incumbent_outcome(&search->best));
    return outcome_suffices(incumbent_outcome(&search->best)) || out_of_time();
}

/* Halves the range of radii. An undecided one counts as too small when seeking solutions, else as large
 * enough. */
static void bisect(Search *search, bool seeks_solutions)
{
    double low = search->best.bound, high = search->best.objective, next_radius;
    while (!bound_meets(low, high, 0) && !is_finished(search)) {
        double radius = low + (high - low) / 2;
        Verdict verdict = decide(search, radius, &next_radius);
        if (verdict == IMPOSSIBLE)
            incumbent_bound(&search->best, next_radius);
        if (verdict == IMPOSSIBLE || (verdict == UNDECIDED && seeks_solutions))
            low = next_radius;
        else
            high = MIN(radius, search->best.objective);
        if (verdict == UNDECIDED && high - low < (search->best.objective - search->best.bound) / 16)
            break;
    }
}

SitePlan solve_p_center(const SiteProblem *problem, int p, SiteMethod method)
{
    Travel *travel = problem->travel;
    run_phase("construct");
    Ints start = spread_sites(problem, p, false);
    Search search = {.problem = problem,
                     .portfolio = NESTED_PORTFOLIO,
                     .nearby = nearby_new(travel, NULL),
                     .subset = ints_with_room(8),
                     .in_subset = NEW(bool, travel->demand_count),
                     .required = flagged_indices(problem->required, travel->site_count),
                     .sites = ints_with_room(8),
                     .best = incumbent_new(MINIMISE, 0, 0)};
    const Keyed *closest = closest_sites(travel);
    for (int demand = 0; demand < travel->demand_count; demand++)
        incumbent_bound(&search.best, closest[demand].key);
    evaluate(&search, &start, 0);

    run_phase("search");
    search.portfolio.techniques = method == SITES_MIP            ? USE_MIP
                                  : method == SITES_LOCAL_SEARCH ? USE_SEARCH
                                                                 : USE_ALL;
    search.portfolio.cutoff = search.portfolio.target = (double)p - search.required.count + 0.5;
    int rounds = method == SITES_GREEDY ? 0 : method == SITES_LOCAL_SEARCH ? LOCAL_SEARCH_ROUNDS : INT_MAX;
    for (search.portfolio.rounds = 1; search.portfolio.rounds <= rounds && !is_finished(&search);
         search.portfolio.rounds++) {
        bisect(&search, true);
        bisect(&search, false);
    }
    detail_set("subset", search.subset.count);

    /* A cover may have fewer than p sites, and more can only shorten the distances. */
    Ints sites = {0};
    ASSIGN(sites, search.sites);
    if (travel->demand_count && sites.count < MIN(p, travel->site_count)) {
        spread_further(problem, p, false, &sites);
        evaluate(&search, &sites, INFINITY);
    }
    SitePlan plan = plan_by_nearest(problem, sites, INFINITY, 1, incumbent_outcome(&search.best));
    verify_centers(problem, &plan, p);
    return plan;
}
