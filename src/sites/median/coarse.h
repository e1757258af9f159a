/* A small likeness of a large problem: some spread-out sites, each with its nearest demand as one point. */
#ifndef STALOC_SITES_MEDIAN_COARSE_H
#define STALOC_SITES_MEDIAN_COARSE_H

#include "sites/problem.h"

typedef struct {
    SiteProblem problem;
    Ints sites;
} Coarse;

/* Its sites, at most `size`, include `start`, which must serve all demand. */
Coarse coarse_new(const SiteProblem *problem, const Ints *start, int size);

#endif
