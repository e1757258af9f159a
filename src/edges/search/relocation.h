/* The best new position for a facility, anywhere along the edges, among those that close one chosen gap. */
#ifndef STALOC_EDGES_SEARCH_RELOCATION_H
#define STALOC_EDGES_SEARCH_RELOCATION_H

#include "base/random.h"
#include "edges/search/coverage.h"

/* An open edge as a facility sees it: the distances from the sites to its ends, and what it lacks from each.
 */
typedef struct {
    int rows[2];
    double lacks[2], length, weight;
} Gap;

typedef struct {
    Coverage *coverage;
    Random *random;
    int target; /* the chosen gap's edge */

    /* The hosts are the edges from which it can be closed, and the sites are their ends. */
    Ints hosts, sites;
    int *site_of, *row_of; /* per node; valid if they point back */
    Ints row_nodes;
    Doubles distances; /* a row of one per site for each node in row_nodes */
    Ints standing;     /* the open edges nearby, the target first */
    Ints neighbours;   /* the facilities that reach the sites */
    int *edge_visits, visit;

    Ints edges;
    VECTOR(Gap) gaps;
    Doubles spares; /* per site and gap: how far beyond the site a facility still closes the gap */
    KeyedVector events;
} Relocation;

typedef struct {
    GraphPoint at;
    double gain; /* the weight closed less the weight opened; -INFINITY if there is no such position */
} Move;

Relocation relocation_new(Coverage *coverage, Random *random);
void relocation_aim(Relocation *relocation, int open_edge);

/* `facility` is NONE for an additional one. Moves that gain less than `least` may be missed. */
Move best_move(Relocation *relocation, int facility, double least);

#endif
