/* p-dispersion: the p sites whose least distance from each other is greatest. */
#ifndef STALOC_SITES_DISPERSION_DISPERSION_H
#define STALOC_SITES_DISPERSION_DISPERSION_H

#include "sites/dispersion/core/separation.h"
#include "sites/problem.h"

typedef struct {
    SiteWays ways;
    const bool *required; /* they count toward p, and so do their distances */
    int p;
} DispersionProblem;

typedef struct {
    Ints sites;              /* ascending; all of them if they are fewer than p */
    double *nearest;         /* beside them, the distance to the nearest other one */
    Outcome outcome;         /* INFINITY if no two of them have a way */
    bool is_set_by_required; /* two of those are the nearest pair, though others were to be chosen */
} Dispersion;

Dispersion solve_p_dispersion(const DispersionProblem *problem, SiteMethod method);

/* Finds two of the sites that have no way between them in either direction, if there are any. */
bool find_pair_without_way(SiteWays ways, const Ints *sites, int pair[2]);

#endif
