/* Rows that are one street, drawn once in each direction. */
#ifndef STALOC_GRAPH_TWINS_H
#define STALOC_GRAPH_TWINS_H

#include "graph/network.h"

/*
 * Per row, the first row that has its vertices, and any nodes, in reverse order; else the row itself. A row
 * left out gets NONE. Rows without geometry or length have no twins. The lines must have been measured.
 */
int *find_twins(const NetworkInput *input);

#endif
