/* The matrix for serving all rows, without the rows and columns that their neighbours dominate. */
#ifndef STALOC_STOPS_WALKING_THINNING_H
#define STALOC_STOPS_WALKING_THINNING_H

#include "base/spans.h"
#include "cover/matrix.h"

typedef struct {
    Matrix matrix;
    Ints candidates; /* per column of the matrix, that of the spans */
} ThinMatrix;

/* Every row must have a column. It frees the spans. */
ThinMatrix thin_matrix(Spans *spans, const double *costs);

#endif
