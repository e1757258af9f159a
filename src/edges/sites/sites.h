/* Covering from finitely many sites, which is exactly a set cover. */
#ifndef STALOC_EDGES_SITES_SITES_H
#define STALOC_EDGES_SITES_SITES_H

#include "cover/cover.h"
#include "edges/plan.h"

/* A point on each node that has an edge. */
GraphPoints node_points(const Graph *graph);

/* Adds the multiples of half the unit inside the edges. False if the points would be more than `most`. */
bool add_half_grid(const Graph *graph, double unit, int most, GraphPoints *points);

/* A column per site. The sites are as in sweep.h, and what none reaches is left out. */
Matrix sites_matrix(const Streets *streets, const GraphPoints *sites);
GraphPoints chosen_sites(const GraphPoints *sites, const Cover *cover);
/* The bound holds for these sites only. */
EdgePlan cover_from_sites(const Streets *streets, const GraphPoints *sites, CoverMethod method);

#endif
