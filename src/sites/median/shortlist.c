#include "sites/median/shortlist.h"

#include "sites/median/interchange.h"

/* The medians, and the sites with the largest shares. */
static Ints shortlist_of(const TiledBound *bound)
{
    const Medians *medians = bound->medians;
    int count = bound->remaining.count, site_count = medians->problem->travel->site_count;
    Keyed *ranking = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        ranking[i] = (Keyed){-bound->shares[bound->remaining.items[i]], bound->remaining.items[i]};
    int wanted = (int)MIN(count, (int64_t)SHORTLISTED_PER_MEDIAN * medians->p);
    select_smallest(ranking, count, wanted);
    bool *is_listed = flags_of(&medians->sites, site_count);
    for (int i = 0; i < wanted; i++)
        is_listed[ranking[i].index] = true;
    return flagged_indices(is_listed, site_count);
}

void search_shortlist(TiledBound *bound, Random *random, int64_t work)
{
    Medians *medians = bound->medians;
    Scope scope = scope_open();
    Ints shortlist = shortlist_of(bound);
    Nearby nearby = nearby_new(medians->problem->travel, &shortlist);
    Ints rounded = tiled_bound_sites(bound, &shortlist);
    search_medians(medians, &nearby, &rounded, random, 0);
    if (work > 0 && !medians_are_final(medians))
        search_medians(medians, &nearby, &medians->sites, random, work);
    scope_close(scope);
}
