/* What the techniques for p centres share: the best sites so far, and the subset of the demand they work on.
 */
#ifndef STALOC_SITES_CENTER_CENTERS_H
#define STALOC_SITES_CENTER_CENTERS_H

#include "cover/matrix.h"
#include "search/driver.h"
#include "sites/problem.h"

/* The subset's lists grow, so no scope may be open above this struct's when points join. */
typedef struct {
    const SiteProblem *problem;
    Ints required;
    int free_count; /* p, less the required sites */

    Ints sites; /* with the required ones */
    Incumbent best;

    Nearby nearby;
    Ints subset;
    Doubles to_required; /* beside the subset: a point needs no free site at this radius or more */
    bool *in_subset;
    int64_t entries; /* of the subset's lists */
    bool is_full;    /* memory allows no more of them */

    int64_t work; /* of all techniques so far */
} Centers;

/* `start` holds the required sites, and serves all demand. */
Centers centers_new(const SiteProblem *problem, int p, const Ints *start);

/* The best sites, without the required ones. */
Ints centers_free_sites(const Centers *centers);

/* Reports progress, and tells whether the incumbent suffices, or time or memory is up. */
bool centers_are_finished(const Centers *centers);

/* The largest radius that would be an improvement. */
double centers_next_radius(const Centers *centers);

/*
 * Keeps these sites and the required ones if they are better. Points that they leave beyond the radius join
 * the subset; returns how many.
 */
int centers_try(Centers *centers, const Ints *free_sites, double radius);

/* Some of these points join the subset: those of least key, but not close together. Returns how many. */
int centers_admit(Centers *centers, KeyedVector *points, double radius);

static inline const SiteList *centers_list(const Centers *centers, int position)
{
    return &centers->nearby.lists[centers->subset.items[position]];
}

/* Covering the subset within a radius. The columns are the sites. */
typedef struct {
    Matrix matrix;
    Ints positions;     /* per row, in the subset; points that a required site covers have no row */
    double next_radius; /* the problem is the same for all radii below this */
    bool has_empty_row;
} SubsetCover;

/* The radius must be below the objective. */
SubsetCover subset_cover(Centers *centers, double radius);

#endif
