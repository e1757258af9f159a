/* The array arguments `matrix` and `costs`. */
#ifndef STALOC_PG_IO_MATRIX_INPUT_H
#define STALOC_PG_IO_MATRIX_INPUT_H

#include "cover/matrix.h"
#include "pg/runtime/call.h"

Matrix read_matrix(const Call *call);

#endif
