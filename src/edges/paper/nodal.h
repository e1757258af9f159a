/* Facilities anywhere, approximated by facilities at nodes: Theorem 3.4 and Corollary 3.5 of the paper. */
#ifndef STALOC_EDGES_PAPER_NODAL_H
#define STALOC_EDGES_PAPER_NODAL_H

#include "edges/plan.h"

EdgePlan solve_by_nodes(const Streets *streets);

#endif
