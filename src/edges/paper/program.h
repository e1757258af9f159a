/* The mixed-integer program of Fröhlich, Maier and Hamacher, corrected and tightened. */
#ifndef STALOC_EDGES_PAPER_PROGRAM_H
#define STALOC_EDGES_PAPER_PROGRAM_H

#include "edges/plan.h"
#include "graph/balls.h"

/* Looks for fewer facilities than the plan has, on split streets. Fails past a size limit. */
void cover_by_program(const Streets *streets, Balls *balls, const GraphPoints *witnesses, EdgePlan *plan);

#endif
