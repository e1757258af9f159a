/* The consecutive ones property: a column order in which each row is one block. */
#ifndef STALOC_COVER_EXACT_CONSECUTIVE_H
#define STALOC_COVER_EXACT_CONSECUTIVE_H

#include "cover/matrix.h"

/* The columns in such an order, or NULL if there is none. Takes O(ones × log columns). */
int *consecutive_order(const Matrix *matrix);

#endif
