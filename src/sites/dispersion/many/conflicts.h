/* The pairs in conflict at one threshold, as a graph whose independent sets are the solutions. */
#ifndef STALOC_SITES_DISPERSION_MANY_CONFLICTS_H
#define STALOC_SITES_DISPERSION_MANY_CONFLICTS_H

#include "sites/dispersion/core/dispersal.h"

typedef struct {
    Dispersal *dispersal;
    Ints sites;   /* per vertex */
    Lists rivals; /* per vertex, its neighbours, nearest first */

    Ints clique;
    KeyedVector candidates;
    int *hits; /* per vertex, 0 between calls */
} Conflicts;

/* About how many sites are in conflict with one. */
double mean_rivals(Dispersal *dispersal, double threshold);

/*
 * Leaves out sites that some largest independent set can do without. False if the work, the time or the
 * memory runs out first.
 */
bool conflicts_find(Conflicts *conflicts, Dispersal *dispersal, double threshold, int64_t until);

/* Sets `clique` to a maximal one with this vertex, heavy and then near ones first. Returns its weight. */
double conflicts_grow_clique(Conflicts *conflicts, int vertex, const double *weights);

/* The vertices are independent, and at least as many as are wanted. */
void conflicts_offer(Conflicts *conflicts, const Ints *vertices);

#endif
