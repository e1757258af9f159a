#include "sites/dispersion/core/dispersal.h"

/* A bound may be infinite, or rest on a mark for "no route". Low thresholds have far fewer conflicts. */
static const double WIDEST_STRIDE = 2;

static double least_distance(Dispersal *dispersal, const Ints *sites)
{
    double *nearest = nearest_distances(dispersal->ways, sites, &dispersal->work);
    double least = least_of(nearest, sites->count);
    memory_free(nearest);
    return least;
}

static double *clearances(SiteWays ways, const Ints *required)
{
    double *clearance = doubles_filled(ways.there->site_count, INFINITY);
    Travel *travels[] = {ways.there, ways.back};
    for (int way = 0; way < LENGTH_OF(travels) && travels[way] && required->count > 0; way++) {
        Keyed *nearest = nearest_sites(travels[way], required);
        for (int site = 0; site < ways.there->site_count; site++)
            clearance[site] = MIN(clearance[site], nearest[site].key);
        memory_free(nearest);
    }
    return clearance;
}

Dispersal *dispersal_new(SiteWays ways, const bool *required, int p)
{
    Dispersal *dispersal = NEW(Dispersal, 1);
    *dispersal = (Dispersal){.ways = ways,
                             .site_count = ways.there->site_count,
                             .required = flagged_indices(required, ways.there->site_count),
                             .chosen = ints_with_room(p),
                             .random = {scramble(current_run->seed)}};
    Ints optional = ints_with_room(dispersal->site_count);
    for (int site = 0; site < dispersal->site_count; site++)
        if (!required[site])
            PUSH(optional, site);
    dispersal->optional = separation_new(ways, optional, &dispersal->work);
    dispersal->wanted = p - dispersal->required.count;
    INVARIANT(0 < dispersal->wanted && dispersal->wanted < optional.count);
    dispersal->clearance = clearances(ways, &dispersal->required);
    dispersal->best =
        incumbent_new(MAXIMISE, least_distance(dispersal, &dispersal->required), ways.there->step);
    return dispersal;
}

bool dispersal_offer(Dispersal *dispersal, const int *sites)
{
    Ints all = ints_with_room(dispersal->wanted + dispersal->required.count);
    APPEND(all, sites, dispersal->wanted);
    APPEND(all, dispersal->required.items, dispersal->required.count);
    bool is_best = incumbent_offer(&dispersal->best, least_distance(dispersal, &all));
    if (is_best) {
        all.count = dispersal->wanted;
        ASSIGN(dispersal->chosen, all);
    }
    memory_free(all.items);
    return is_best;
}

void dispersal_refute(Dispersal *dispersal, double threshold)
{
    if (threshold <= dispersal_limit(dispersal))
        incumbent_exhausted(&dispersal->best);
    else
        incumbent_bound(&dispersal->best, threshold);
}

double dispersal_between(const Dispersal *dispersal, double low, double share)
{
    double threshold = MIN(low + share * (dispersal->best.bound - low), WIDEST_STRIDE * low);
    return MAX(MIN(threshold, dispersal->ways.there->longest), dispersal_limit(dispersal));
}

double dispersal_next_threshold(const Dispersal *dispersal, double share, double narrow_gap)
{
    const Incumbent *best = &dispersal->best;
    if (best->bound / (1 + narrow_gap) > best->objective)
        return dispersal_between(dispersal, best->objective, share);
    /* That is all the proof that the user asks for. */
    double accepted = (1 + current_run->gap * (1 - STEP_TOLERANCE)) * best->objective;
    return MAX(dispersal_limit(dispersal), MIN(accepted, best->bound));
}

bool dispersal_must_stop(const Dispersal *dispersal, int64_t until)
{
    Outcome outcome = incumbent_outcome(&dispersal->best);
    run_report(outcome);
    return dispersal->work >= until || incumbent_is_proven(&dispersal->best) || outcome_suffices(outcome) ||
           out_of_time();
}
