/* A p-median problem being solved: its best medians, and the lists of sites that all techniques share. */
#ifndef STALOC_SITES_MEDIAN_SOLVER_H
#define STALOC_SITES_MEDIAN_SOLVER_H

#include "base/random.h"
#include "sites/median/medians.h"

/* Beyond this, a pass over the pairs takes long enough for the order of the steps to matter. */
enum { MANY_PAIRS = 1000000 };

/* A smaller problem is only worth making if it has this many times fewer demand points. */
enum { LEAST_SHRINKING = 4 };

/* The work of a first round: enough for some tens of passes over the pairs. */
enum { FIRST_WORK_PER_PAIR = 60 };

/* A list passes the sites of two medians before it has met both, and of half a third to be safe. */
static const double MEDIANS_PER_LIST = 2.5;

typedef struct {
    Medians medians;
    Nearby nearby;
    Random random;
    int longest_list;                /* for all of them to fit in memory */
    int needed_list;                 /* to reach the second nearest median, typically */
    const double *first_multipliers; /* for the bound, or NULL */
} MedianSolver;

/* `start` must serve all demand. `sites` are those that may open; NULL allows all. */
MedianSolver median_solver_new(const SiteProblem *problem, const Ints *start, const Ints *sites);

/* From now on only these may open. They must include the medians. */
void median_solver_keep_sites(MedianSolver *solver, const Ints *sites);

/* In the memory that is left. */
int median_pairs_that_fit(void);

/* About how many pairs of demand and site its lists hold. */
int64_t median_solver_pairs(const MedianSolver *solver);

static inline bool median_lists_fit(const MedianSolver *solver)
{
    return solver->needed_list <= solver->longest_list;
}

/* As search_medians. If the lists do not fit, it descends once among a sample of the sites. */
void median_solver_search(MedianSolver *solver, const Ints *start, int64_t work);

#endif
