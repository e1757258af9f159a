/* A solution is its railways. The airports follow: the cheapest city of a tree, or both ends of a path. */
#ifndef STALOC_AIRPORTS_CORE_LAYOUT_H
#define STALOC_AIRPORTS_CORE_LAYOUT_H

#include "airports/core/cities.h"
#include "search/incumbent.h"

/* Until there is a solution, the railways may break constraints, so that a search has somewhere to start. */
typedef struct {
    Edges railways;
    double cost;    /* with penalties; INFINITY before the first */
    Incumbent best; /* has that cost once it is free of penalties */
} Layout;

Layout layout_new(const Cities *cities);

/* With penalties. INFINITY if the railways have the wrong shape or exceed the capacity. */
double railways_cost(const Cities *cities, const Edges *railways);

/*
 * Whether a search's running cost agrees with its railways, for assertions. `fresh` is their railways_cost.
 * The running sum has had penalties in it, so its rounding is a share of those.
 */
static inline bool running_cost_agrees(const Cities *cities, double running, double fresh)
{
    return fabs(running - fresh) <= FILTER_MARGIN * (fresh + prohibitive_cost(cities));
}

/* Keeps the railways if they are cheaper. */
void layout_offer(const Cities *cities, Layout *layout, const Edges *railways);

/* From a relaxation of the whole problem, less its rounding error. It may count penalties. */
void layout_raise_bound(const Cities *cities, Layout *layout, double bound);

static inline bool layout_is_feasible(const Layout *layout)
{
    return isfinite(layout->best.objective);
}

/* Reports progress, and tells whether the search can stop. */
bool layout_suffices(const Layout *layout);

/* The cities of each component: from its airport outward in a forest, and from end to end on a path. */
typedef struct {
    Lists components;
    int *next; /* per city; NONE at a tree's airport and at the last city of a path */
} Orientation;

Orientation orient_railways(const Cities *cities, const Edges *railways);

#endif
