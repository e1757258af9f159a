/* All the cheapest paths from one node, as links between the nodes that have sites. */
#ifndef STALOC_REFUELLING_COURSES_TIES_H
#define STALOC_REFUELLING_COURSES_TIES_H

#include "graph/paths.h"
#include "refuelling/problem.h"

typedef struct {
    const RefuelProblem *problem;
    const Lists *sites_at; /* per node */
    Graph graphs[2];       /* along the roads and against them, with arcs as long as they cost */
    bool is_turned;
    int source;
    Paths cheapest;
    int *ranks; /* per settled node, its place in the order of cost; else NONE */
    int settled;

    Paths shortest;
    int *list_of;    /* per node, its list in `tails`, or NONE until it is asked for */
    Lists tails;     /* nodes */
    Doubles lengths; /* beside tails.entries */
} TiedPaths;

TiedPaths *tied_paths_new(const RefuelProblem *problem, const Lists *sites_at);

/* Forgets the last source. Turned paths lead to the source, and are seen from their end. */
void tied_paths_start(TiedPaths *paths, int source, bool is_turned);

/* Searches as far as the node. False if there is no path. */
bool tied_paths_reach(TiedPaths *paths, int node);

/*
 * For a node on a cheapest path to one that was reached, its list in `tails`: the source and the nodes with
 * sites from which such a path leads to it within range, past no other site. Each has the least such length.
 */
int tied_paths_into(TiedPaths *paths, int node);

#endif
