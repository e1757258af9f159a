/* The k-approximation of Mecke, Schöbel and Wagner, for rows of at most k blocks of consecutive ones. */
#ifndef STALOC_COVER_SEARCH_BLOCKS_H
#define STALOC_COVER_SEARCH_BLOCKS_H

#include "cover/solution.h"

/* The most blocks in a row, in the given column order. */
int matrix_most_blocks(const Matrix *matrix);

/* The bound is the LP's. Leaves the cover as it is if time runs out first. */
void cover_by_blocks(const Matrix *matrix, Cover *cover);

#endif
