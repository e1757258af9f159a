/* A covering problem as a tree of ever smaller ones, which the portfolio works on. */
#ifndef STALOC_COVER_TASK_H
#define STALOC_COVER_TASK_H

#include "cover/bound/parity_cuts.h"
#include "cover/exact/elimination.h"
#include "cover/reduce/reduce.h"
#include "cover/search/core.h"
#include "cover/search/shifting.h"

typedef struct Task {
    Submatrix cut; /* with origins in the parent's matrix */
    Cover cover;
    Relaxation relaxation;
    double inherited_limit; /* a dearer cover is of no use to the parent */
    bool is_beyond_limit;   /* every cover is dearer than that */

    bool is_split;
    Ints taken; /* by the reduction; with covers of the children, they make a cover */
    struct Task *children;
    int child_count;

    /* What the techniques keep from one turn to the next, until the task is split. */
    Driver driver;
    Random *random;
    bool lacks_consecutive_ones;
    CoreSearch core_search;
    Shifting shifting;
    Elimination elimination;
    bool is_too_wide; /* for the tree program */
    Tightened tightened;
} Task;

/* The most that a cover may cost and still matter. */
double task_limit(const Task *task);

/* Whether a cover within the limit may still exist. */
bool task_is_open(const Task *task);

/* No cover is within the limit. */
void task_close(Task *task);

/* Reduces the matrix, and makes a child of each connected part. `decisions` is as for cover_reduce. */
void task_split(Task *task, const Decision *decisions);

/* Builds a split task's cover and bound from its children's. Returns the total of their bounds and `taken`.
 */
double task_gather(Task *task);

#endif
