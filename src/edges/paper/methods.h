/* The named methods of Fröhlich, Maier and Hamacher, for facilities anywhere along the edges. */
#ifndef STALOC_EDGES_PAPER_METHODS_H
#define STALOC_EDGES_PAPER_METHODS_H

#include "edges/plan.h"

EdgePlan solve_by_greedy(const Streets *streets);
EdgePlan solve_by_dominating_set(const Streets *streets);
EdgePlan solve_by_program(const Streets *streets);

/* Fails unless the user's lengths and radius are whole numbers. */
void require_whole_lengths(const Streets *streets);
/* `is_whole` is false if the streets were cut where existing facilities reach, which may be off the grid. */
EdgePlan solve_by_half_grid(const Streets *streets, bool is_whole);

#endif
