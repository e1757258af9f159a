/*
 * The search of the whole descends from the bound, as a threshold far above the optimum is refuted on few
 * clusters. Each refutation is a bound, and the last, just above the best solution, is the proof.
 */
#include "sites/dispersion/few/exact.h"

enum {
    MOST_WANTED = 40,        /* the search grows exponentially with them */
    MOST_TABLE_SITES = 5000, /* each split of a table looks up every pair of its members with all sites */
    MOST_CLUSTERS = 6144,
    MOST_NEARBY_CLUSTERS = 2048, /* a fresh start is then cheaper than their long rows */
    POLISH_WORK = 100000000
};
/* Under a narrow gap, a threshold costs nearly as much as the last one. */
static const double DESCENT_SHARE = 0.4, NARROW_GAP = 0.04;
/* Polishing tries to gain the first share, then less and less of it. Tiny gains split clusters in vain. */
static const double FIRST_GAIN = 0.01, GAIN_DECAY = 0.25, LAST_GAIN = 1e-4;

bool exact_search_applies(const Dispersal *dispersal)
{
    return dispersal->wanted <= MOST_WANTED &&
           (dispersal->ways.there->is_spatial || dispersal->site_count <= MOST_TABLE_SITES);
}

static bool pass_nearby(TileSearch *search, const int *sites, double threshold, int64_t until)
{
    clusters_set_threshold(search->clusters, threshold);
    if (!clusters_narrow(search->clusters, until))
        return false;
    tile_search_start_near(search, sites);
    return tile_search_run(search, until) == THRESHOLD_PASSED &&
           dispersal_offer(search->clusters->dispersal, search->sites);
}

void exact_polish(ExactSearch *exact, const int *sites)
{
    Dispersal *dispersal = exact->dispersal;
    TileSearch *search = &exact->nearby;
    int64_t until =
        dispersal->work + POLISH_WORK + dispersal->wanted * 50 * dispersal->ways.there->search_work;
    if (dispersal_must_stop(dispersal, until))
        return;
    if (!search->clusters)
        *search = tile_search_new(clusters_new(dispersal, MOST_NEARBY_CLUSTERS));
    if (clusters_are_full(search->clusters) && search->clusters->count < dispersal->optional.sites.count) {
        clusters_reset(search->clusters);
        memset(search->picks, 0, sizeof *search->picks * (size_t)search->wanted);
    }
    if (!pass_nearby(search, sites, dispersal_limit(dispersal), until))
        return;
    for (double gain = FIRST_GAIN; !dispersal_must_stop(dispersal, until);) {
        double threshold = dispersal_limit(dispersal);
        if (gain >= LAST_GAIN)
            threshold = MAX(threshold, MIN((1 + gain) * dispersal->best.objective, dispersal->best.bound));
        if (pass_nearby(search, dispersal->chosen.items, threshold, until))
            continue;
        if (threshold == dispersal_limit(dispersal))
            return;
        gain *= GAIN_DECAY;
    }
}

/* A search goes on at any threshold from its own up. False if the clusters are not ready for a new one. */
static bool prepare(ExactSearch *exact, int64_t until)
{
    Dispersal *dispersal = exact->dispersal;
    Clusters *clusters = exact->whole.clusters;
    double threshold = dispersal_next_threshold(dispersal, DESCENT_SHARE, NARROW_GAP);
    if (exact->is_under_way && clusters->threshold < dispersal->best.bound) {
        if (clusters->threshold < dispersal_limit(dispersal))
            clusters_set_threshold(clusters, threshold);
        return true;
    }
    clusters_set_threshold(clusters, threshold);
    exact->is_under_way = clusters_narrow(clusters, until);
    if (exact->is_under_way)
        tile_search_start(&exact->whole);
    return exact->is_under_way;
}

TurnResult exact_search_improve(ExactSearch *exact, int64_t work)
{
    Dispersal *dispersal = exact->dispersal;
    TileSearch *search = &exact->whole;
    int64_t until = dispersal->work + work;
    if (!search->clusters)
        *search = tile_search_new(clusters_new(dispersal, MOST_CLUSTERS));
    TurnResult result = TURN_FRUITLESS;
    while (!dispersal_must_stop(dispersal, until)) {
        Verdict verdict = prepare(exact, until) ? tile_search_run(search, until) : THRESHOLD_OPEN;
        if (verdict == THRESHOLD_OPEN) {
            exact->is_full = dispersal->work < until && clusters_are_full(search->clusters);
            break;
        }
        result = TURN_HELPED;
        if (verdict == THRESHOLD_REFUTED) {
            dispersal_refute(dispersal, search->clusters->threshold);
            exact->is_under_way = false;
        } else {
            dispersal_offer(dispersal, search->sites);
            exact_polish(exact, search->sites);
        }
    }
    detail_set("clusters", search->clusters->count);
    return result;
}
