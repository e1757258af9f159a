/*
 * What the techniques share. All of them ask one question: are there enough sites that are more than a
 * threshold apart? Two sites within the threshold are in conflict. A no makes the threshold a bound.
 */
#ifndef STALOC_SITES_DISPERSION_CORE_DISPERSAL_H
#define STALOC_SITES_DISPERSION_CORE_DISPERSAL_H

#include "base/random.h"
#include "search/incumbent.h"
#include "sites/dispersion/core/separation.h"

typedef struct {
    SiteWays ways;
    int site_count;
    Ints required;
    Separation optional; /* the other sites */
    int wanted;          /* of those */
    double *clearance;   /* per optional site, its distance from the required ones */

    Ints chosen;    /* the optional sites of the best solution */
    Incumbent best; /* its evident bound is the least distance among the required sites */
    Random random;
    int64_t work;
} Dispersal;

typedef enum { THRESHOLD_PASSED, THRESHOLD_REFUTED, THRESHOLD_OPEN } Verdict;

/* Without a solution yet. At least one optional site must be wanted, and one left over. */
Dispersal *dispersal_new(SiteWays ways, const bool *required, int p);

/* The sites are `wanted` different optional ones. True if they are the new best. */
bool dispersal_offer(Dispersal *dispersal, const int *sites);

/* No solution passes the threshold. */
void dispersal_refute(Dispersal *dispersal, double threshold);

/* The lowest threshold worth asking about. To refute it proves the best solution optimal. */
static inline double dispersal_limit(const Dispersal *dispersal)
{
    return incumbent_limit(&dispersal->best);
}

/* A finite threshold so far of the way from `low` to the bound, and no lower than the limit. */
double dispersal_between(const Dispersal *dispersal, double low, double share);

/* The same from the objective, or the limit once the gap is under `narrow_gap`. */
double dispersal_next_threshold(const Dispersal *dispersal, double share, double narrow_gap);

/* Reports progress, and tells whether to end a turn that may work until the count reaches `until`. */
bool dispersal_must_stop(const Dispersal *dispersal, int64_t until);

#endif
