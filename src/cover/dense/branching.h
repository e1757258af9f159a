/* Branch and bound on the columns, for choices of few. */
#ifndef STALOC_COVER_DENSE_BRANCHING_H
#define STALOC_COVER_DENSE_BRANCHING_H

#include "cover/dense/problem.h"

/* Improves the selection and its bound with about this much work. With enough, it proves the selection. */
void dense_branch(const DenseQuota *dense, Selection *selection, int64_t work);

#endif
