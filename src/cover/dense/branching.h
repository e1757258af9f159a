/* Branch and bound on the columns, for choices of few. */
#ifndef STALOC_COVER_DENSE_BRANCHING_H
#define STALOC_COVER_DENSE_BRANCHING_H

#include "cover/dense/shares.h"

/* A step on the way from the root. A column that is not taken was barred once its subtree was searched. */
typedef struct {
    int column;
    bool is_taken;
} BranchStep;

typedef VECTOR(BranchStep) BranchTrail;

/*
 * Improves the selection and its bound with about this much work. With enough, it proves the selection.
 * `trail` is where the last call stopped, and is empty at first. It must have room already.
 */
void dense_branch(const Shares *start, Selection *selection, BranchTrail *trail, int64_t work);

#endif
