/*
 * Flow refuelling: which sites to open, so that the most traffic can make its round trip.
 *
 * A flow is served if it can drive some cheapest path out, and some cheapest path back. On each it starts
 * with half the range, fills up at one open site or more, and arrives with at least half the range left.
 */
#ifndef STALOC_REFUELLING_PROBLEM_H
#define STALOC_REFUELLING_PROBLEM_H

#include "base/run.h"
#include "graph/driveways.h"

/* The terminals are each flow's origin and destination in turn, and then the sites. */
typedef struct {
    int flow_count, site_count;
    const double *weights;
    const double *site_costs;
    const bool *is_required;
    double range;

    Roads roads;
    const int *nodes;          /* per terminal */
    const Driveway *driveways; /* per terminal; NULL if all stand on their nodes */
    double length_error; /* how far the rounding of coordinates can lengthen a stretch between stations */
    double cost_error;   /* and how far it can part the costs of two paths that tie */

    /* The most weight within these limits, */
    int max_sites;
    double budget;
    /* or the least cost for this share of the weight that can be served. */
    bool seeks_share;
    double coverage;
} RefuelProblem;

static inline int terminal_of_site(const RefuelProblem *problem, int site)
{
    return 2 * problem->flow_count + site;
}

static inline double driveway_of(const RefuelProblem *problem, int terminal)
{
    return problem->driveways ? problem->driveways[terminal].length : 0;
}

/* Terminals at the same place need no way to each other, and are alike in all that concerns travel. */
static inline int place_of_terminal(const RefuelProblem *problem, int terminal)
{
    if (driveway_of(problem, terminal) == 0)
        return problem->nodes[terminal];
    return problem->roads.graph->node_count + problem->driveways[terminal].place;
}

/* The longest stretch between two stations, as sums of lengths may pass the range by rounding alone. */
static inline double longest_stretch(const RefuelProblem *problem)
{
    return MIN(limit_with_tolerance(problem->range) + problem->length_error, DBL_MAX);
}

#endif
