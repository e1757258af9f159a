/* The cells of a two-dimensional boolean or integer array. Needs no server, so that it can be fuzzed. */
#ifndef STALOC_PG_IO_BIT_MATRIX_H
#define STALOC_PG_IO_BIT_MATRIX_H

#include "cover/matrix.h"

/* Each cell has 1, 2, 4 or 8 bytes and must be 0 or 1. The costs are not copied. */
Matrix bit_matrix_read(const unsigned char *cells, size_t cell_size, int rows, int columns, double *costs);

#endif
