/* Branch and bound for the p-median problem. */
#ifndef STALOC_SITES_MEDIAN_BRANCHING_H
#define STALOC_SITES_MEDIAN_BRANCHING_H

#include "sites/median/bound.h"

/* A site that a node takes, and then bars; or NONE for a node with a single child. */
typedef struct {
    int site;
    bool is_barred; /* the side that takes it has ended */
} MedianFork;

/* From the root to where a search stopped. */
typedef VECTOR(MedianFork) MedianPath;

/* An empty one, which belongs to the current scope. */
MedianPath median_path_new(void);

/* Goes on along the path. Finds better medians, and proves the best optimal if `work` suffices. */
void median_bound_branch(const MedianBound *bound, MedianPath *path, int64_t work);

#endif
