/* Small random streets with whole lengths, and what a point reaches in them. */
#ifndef STALOC_TEST_EDGE_CASES_H
#define STALOC_TEST_EDGE_CASES_H

#include "edges/streets.h"
#include "harness.h"

enum { MOST_NODES = 7, MOST_EDGES = 8 };

typedef struct {
    Graph graph;
    bool is_demand[MOST_EDGES];
    double radius, between[MOST_NODES][MOST_NODES];
    GraphPoints existing;
    const double *setbacks; /* beside them, or NULL */
} EdgeCase;

/* In a plain case all edges are demand and have a length, and no facility exists yet. */
EdgeCase *random_edge_case(Random *random, int longest, bool is_plain);

/* A bit for each demand sample that the point reaches; for NULL, all of them. */
uint64_t samples_reached(const EdgeCase *instance, const GraphPoint *point);

/*
 * A ring of double edges, which no reduction shortens, with a radius for which it needs `fewest` facilities.
 * One covers twice the radius of it at most, and no less than that without two edges.
 */
Streets *doubled_ring(Random *random, int nodes, int fewest);

#endif
