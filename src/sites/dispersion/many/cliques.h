/* A bound for any number of sites to choose, from a fractional cover of the sites by cliques. */
#ifndef STALOC_SITES_DISPERSION_MANY_CLIQUES_H
#define STALOC_SITES_DISPERSION_MANY_CLIQUES_H

#include "search/driver.h"
#include "sites/dispersion/core/dispersal.h"

typedef struct {
    Dispersal *dispersal;
    double floor; /* it has failed at this threshold, and not for lack of work; -INFINITY at first */
    bool has_tried_balls, is_cautious;
} CliqueBound;

/* Whether it has come as low as it can. */
bool clique_bound_has_settled(const CliqueBound *bound);

TurnResult clique_bound_improve(CliqueBound *bound, int64_t work);

#endif
