/* The array arguments `matrix` and `costs`. */
#ifndef STALOC_PG_MATRIX_INPUT_H
#define STALOC_PG_MATRIX_INPUT_H

#include "cover/matrix.h"
#include "pg/call.h"

Matrix read_matrix(const Call *call);

#endif
