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

static bool pass_nearby(Tiling *tiling, const int *sites, double threshold, int64_t until)
{
    clusters_set_threshold(tiling->clusters, threshold);
    if (!clusters_narrow(tiling->clusters, until))
        return false;
    tiling_start_near(tiling, sites);
    return tiling_run(tiling, until) == THRESHOLD_PASSED &&
           dispersal_offer(tiling->clusters->dispersal, tiling->sites);
}

void exact_polish(ExactSearch *search, const int *sites)
{
    Dispersal *dispersal = search->dispersal;
    Tiling *tiling = &search->nearby;
    int64_t until = dispersal->work + POLISH_WORK + dispersal->wanted * 50 * dispersal->ways.there->search_work;
    if (dispersal_must_stop(dispersal, until))
        return;
    if (!tiling->clusters)
        *tiling = tiling_new(clusters_new(dispersal, MOST_NEARBY_CLUSTERS));
    if (clusters_are_full(tiling->clusters) && tiling->clusters->count < dispersal->optional.sites.count) {
        clusters_reset(tiling->clusters);
        memset(tiling->picks, 0, sizeof *tiling->picks * (size_t)tiling->wanted);
    }
    if (!pass_nearby(tiling, sites, dispersal_limit(dispersal), until))
        return;
    for (double gain = FIRST_GAIN; !dispersal_must_stop(dispersal, until);) {
        double threshold = dispersal_limit(dispersal);
        if (gain >= LAST_GAIN)
            threshold = MAX(threshold, MIN((1 + gain) * dispersal->best.objective, dispersal->best.bound));
        if (pass_nearby(tiling, dispersal->chosen.items, threshold, until))
            continue;
        if (threshold == dispersal_limit(dispersal))
            return;
        gain *= GAIN_DECAY;
    }
}

/* A search goes on at any threshold from its own up. False if the clusters are not ready for a new one. */
static bool prepare(ExactSearch *search, int64_t until)
{
    Dispersal *dispersal = search->dispersal;
    Clusters *clusters = search->whole.clusters;
    double threshold = dispersal_next_threshold(dispersal, DESCENT_SHARE, NARROW_GAP);
    if (search->is_under_way && clusters->threshold < dispersal->best.bound) {
        if (clusters->threshold < dispersal_limit(dispersal))
            clusters_set_threshold(clusters, threshold);
        return true;
    }
    clusters_set_threshold(clusters, threshold);
    search->is_under_way = clusters_narrow(clusters, until);
    if (search->is_under_way)
        tiling_start(&search->whole);
    return search->is_under_way;
}

TurnResult exact_search_improve(ExactSearch *search, int64_t work)
{
    Dispersal *dispersal = search->dispersal;
    Tiling *tiling = &search->whole;
    int64_t until = dispersal->work + work;
    if (!tiling->clusters)
        *tiling = tiling_new(clusters_new(dispersal, MOST_CLUSTERS));
    TurnResult result = TURN_FRUITLESS;
    while (!dispersal_must_stop(dispersal, until)) {
        Verdict verdict = prepare(search, until) ? tiling_run(tiling, until) : THRESHOLD_OPEN;
        if (verdict == THRESHOLD_OPEN) {
            search->is_full = dispersal->work < until && clusters_are_full(tiling->clusters);
            break;
        }
        result = TURN_HELPED;
        if (verdict == THRESHOLD_REFUTED) {
            dispersal_refute(dispersal, tiling->clusters->threshold);
            search->is_under_way = false;
        } else {
            dispersal_offer(dispersal, tiling->sites);
            exact_polish(search, tiling->sites);
        }
    }
    detail_set("clusters", tiling->clusters->count);
    return result;
}
