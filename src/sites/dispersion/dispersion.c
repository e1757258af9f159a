/*
 * Chooses p sites so that the least distance between two is greatest. `few/` solves that exactly on clusters
 * of any number of sites, if few are to be chosen. `many/` works on the graph of conflicts, which is sparse
 * if many are. `search/` finds good solutions for both.
 */
#include "sites/dispersion/dispersion.h"

#include "sites/dispersion/core/farthest.h"
#include "sites/dispersion/many/cliques.h"
#include "sites/dispersion/many/conflicts.h"
#include "sites/dispersion/many/program.h"
#include "sites/dispersion/many/swaps.h"
#include "sites/dispersion/search/packing.h"

enum {
    LOCAL_SEARCH_ROUNDS = 8, /* it proves little, so a count of rounds ends it */
    FIRST_WORK_PER_SITE = 1000,
    MOST_SPARSE_RIVALS = 100, /* in the mean; with more, the graph is slow to build and to search */
    MOST_WANTED_FOR_QUICK_PROOF = 10,
    MOST_SETBACKS = 3
};
/* The bisection of method 'mip' turns to the limit under this gap. */
static const double NARROW_GAP = 0.001;

typedef struct {
    Dispersal *dispersal;
    SiteMethod method;
    ExactSearch exact;
    Packing packing;
    CliqueBound cliques;
} DispersionSolver;

static bool is_sparse(const void *context, int round)
{
    (void)round;
    Dispersal *dispersal = ((const DispersionSolver *)context)->dispersal;
    return mean_rivals(dispersal, dispersal_limit(dispersal)) <= MOST_SPARSE_RIVALS;
}

static bool may_search_clusters(const void *context, int round)
{
    (void)round;
    const DispersionSolver *solver = context;
    return exact_search_applies(solver->dispersal) && !solver->exact.is_full;
}

/* For a few sites, the search on clusters has the better bound sooner. */
static bool may_cover(const void *context, int round)
{
    const DispersionSolver *solver = context;
    if (solver->method == SITES_AUTO && solver->dispersal->wanted <= MOST_WANTED_FOR_QUICK_PROOF &&
        may_search_clusters(context, round))
        return false;
    return !clique_bound_has_settled(&solver->cliques);
}

static bool may_program(const void *context, int round)
{
    const DispersionSolver *solver = context;
    return clique_bound_has_settled(&solver->cliques) && is_sparse(context, round);
}

static TurnResult pack(void *context, Turn turn)
{
    return packing_improve(&((DispersionSolver *)context)->packing, turn.work);
}

static TurnResult swap(void *context, Turn turn)
{
    return improve_by_swaps(((DispersionSolver *)context)->dispersal, turn.work);
}

static TurnResult cover(void *context, Turn turn)
{
    return clique_bound_improve(&((DispersionSolver *)context)->cliques, turn.work);
}

static TurnResult search_clusters(void *context, Turn turn)
{
    return exact_search_improve(&((DispersionSolver *)context)->exact, turn.work);
}

static TurnResult program_at_limit(void *context, Turn turn)
{
    return decide_by_program(((DispersionSolver *)context)->dispersal, INFINITY, turn.work);
}

static TurnResult bisect_by_program(void *context, Turn turn)
{
    return decide_by_program(((DispersionSolver *)context)->dispersal, NARROW_GAP, turn.work);
}

#define SEARCHING (METHOD(SITES_AUTO) | METHOD(SITES_LOCAL_SEARCH))

static const Technique TECHNIQUES[] = {
    {.name = "swaps",
     .phase = "search",
     .methods = SEARCHING,
     .applies = is_sparse,
     .share = 1,
     .setback = 0.6,
     .most_setbacks = MOST_SETBACKS,
     .step = swap},
    {.name = "discs",
     .phase = "search",
     .methods = SEARCHING,
     .share = 1,
     .setback = 0.6,
     .most_setbacks = MOST_SETBACKS,
     .step = pack},
    {.name = "clusters",
     .phase = "exact",
     .methods = METHOD(SITES_AUTO),
     .applies = may_search_clusters,
     .share = 1,
     .step = search_clusters},
    {.name = "cliques",
     .phase = "bound",
     .methods = SEARCHING,
     .applies = may_cover,
     .share = 0.5,
     .step = cover},
    {.name = "program",
     .phase = "exact",
     .methods = METHOD(SITES_AUTO),
     .applies = may_program,
     .share = 1,
     .setback = 0.7,
     .most_setbacks = MOST_SETBACKS,
     .step = program_at_limit},
    {.name = "bisection",
     .phase = "exact",
     .methods = METHOD(SITES_MIP),
     .share = UNLIMITED_SHARE,
     .step = bisect_by_program},
};

static void improve(Dispersal *dispersal, SiteMethod method)
{
    DispersionSolver solver = {.dispersal = dispersal,
                               .method = method,
                               .exact = {.dispersal = dispersal},
                               .packing = {.dispersal = dispersal},
                               .cliques = {.dispersal = dispersal, .floor = -INFINITY}};
    if (exact_search_applies(dispersal))
        solver.packing.polisher = &solver.exact;
    const int rounds[] = {
        [SITES_AUTO] = ALL_ROUNDS, [SITES_LOCAL_SEARCH] = LOCAL_SEARCH_ROUNDS, [SITES_MIP] = 1};
    Driver driver = {.strategy = STRATEGY(TECHNIQUES),
                     .solver = &solver,
                     .methods = METHOD(method),
                     .first_work = FIRST_WORK_PER_SITE * (int64_t)dispersal->site_count,
                     .rounds = rounds[method],
                     .best = &dispersal->best};
    driver_run(&driver);
}

/* Adds the optional sites to the required ones. */
static void choose(const DispersionProblem *problem, SiteMethod method, Dispersion *result)
{
    Ints *sites = &result->sites;
    RESERVE(*sites, problem->p);
    Scope scope = scope_open();
    Dispersal *dispersal = dispersal_new(problem->ways, problem->required, problem->p);
    start_from_farthest(dispersal);
    improve(dispersal, method);
    APPEND(*sites, dispersal->chosen.items, dispersal->chosen.count);
    const Incumbent *best = &dispersal->best;
    result->outcome = incumbent_outcome(best);
    result->is_set_by_required = isfinite(best->objective) && best->objective == best->evident_bound;
    scope_close(scope);
    sort_ints(sites->items, sites->count);
}

static void verify_sites(const DispersionProblem *problem, const Ints *sites)
{
    int site_count = problem->ways.there->site_count;
    verify(sites->count == MIN(problem->p, site_count), "p sites are chosen");
    for (int i = 1; i < sites->count; i++)
        verify(sites->items[i - 1] < sites->items[i], "no site is chosen twice");
    const bool *is_chosen = flags_of(sites, site_count);
    for (int site = 0; site < site_count; site++)
        verify(is_chosen[site] || !problem->required[site], "required sites are chosen");
}

Dispersion solve_p_dispersion(const DispersionProblem *problem, SiteMethod method)
{
    run_phase("construct");
    int site_count = problem->ways.there->site_count;
    Dispersion result = {.sites = flagged_indices(problem->required, site_count)};
    if (result.sites.count > problem->p)
        fail(FAILURE_INPUT, "Required sites count toward p.", "%d sites are required, but p is %d",
             result.sites.count, problem->p);
    bool has_choice = result.sites.count < problem->p && problem->p < site_count;
    if (has_choice)
        choose(problem, method, &result);
    else if (problem->p >= site_count)
        result.sites = flagged_indices(NULL, site_count);

    verify_sites(problem, &result.sites);
    result.nearest = nearest_distances(problem->ways, &result.sites, &(int64_t){0});
    double least = least_of(result.nearest, result.sites.count);
    if (!has_choice)
        result.outcome = (Outcome){.objective = least, .bound = least};
    else if (least != result.outcome.objective)
        verify_objective(result.outcome.objective, least);
    return result;
}

static void flag_found(const Separation *separation, bool *flags)
{
    for (int i = 0; i < separation->found.count; i++)
        flags[separation->found.items[i].index] = true;
}

bool find_pair_without_way(SiteWays ways, const Ints *sites, int pair[2])
{
    if (ways.there->places || sites->count < 2)
        return false;
    int64_t work = 0;
    Separation among = separation_new(ways, *sites, &work);
    bool *is_cleared = NEW(bool, ways.there->site_count), *has_way = NEW(bool, ways.there->site_count);
    for (int i = 0; i < sites->count; i++) {
        pair[0] = sites->items[i];
        if (is_cleared[pair[0]])
            continue;
        separation_within(&among, pair[0], INFINITY, SHORTER_WAY);
        if (among.found.count < sites->count - 1) {
            flag_found(&among, has_way);
            for (int j = i + 1; j < sites->count; j++) {
                pair[1] = sites->items[j];
                if (!has_way[pair[1]])
                    return true;
            }
        }
        /* On roads, a site with ways to and from this one has all of its ways. */
        if (ways.there->is_spatial) {
            separation_within(&among, pair[0], INFINITY, LONGER_WAY);
            flag_found(&among, is_cleared);
        }
    }
    return false;
}
