/* A need is a set of sites of which a journey must have one open. Journeys share most of theirs. */
#ifndef STALOC_REFUELLING_BOUND_NEEDS_H
#define STALOC_REFUELLING_BOUND_NEEDS_H

#include "base/id_map.h"
#include "refuelling/bound/bottleneck.h"
#include "refuelling/model.h"

typedef struct {
    RefuelModel *model;
    Lists sites;    /* per need */
    IdMap keys;     /* per need, a hash of its sites */
    Lists of_lines; /* per journey, the gaps of its lines. Those of webs are found as they matter */
    Bottleneck *bottleneck;
    Ints found;
    bool *is_marked; /* per site; false between calls */

    const double *values;
    Doubles supplies; /* per need, the sum of its sites' values; NAN until it is asked for */
} Needs;

Needs *needs_new(RefuelModel *model);

/* Lists the needs of more journeys. True once all are listed, which the calls below require. */
bool needs_list(Needs *needs, int64_t work);

/* Sets the values of the sites, which must stay as they are until the next call. */
void needs_weigh(Needs *needs, const double *values);
double supply_of(Needs *needs, int need);

typedef struct {
    int need; /* NONE, with an infinite supply, if none was found below 1 */
    double supply;
} WeakestNeed;

/* The journey's need with the least supply. While memory lasts, it is exact for values of 0 and 1. */
WeakestNeed weakest_need(Needs *needs, int journey);

#endif
