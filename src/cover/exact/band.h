/* The fixed-parameter algorithm of Mecke, Schöbel and Wagner, for columns whose rows lie close together. */
#ifndef STALOC_COVER_EXACT_BAND_H
#define STALOC_COVER_EXACT_BAND_H

#include "cover/solution.h"

/* The most rows from a column's first to its last, both included. NULL positions are the given order. */
int matrix_bandwidth(const Matrix *matrix, const int *row_positions);

/* Exact on a connected matrix; fails past its limits. Leaves the cover as it is if time runs out first. */
void cover_by_band(const Matrix *matrix, Cover *cover);

#endif
