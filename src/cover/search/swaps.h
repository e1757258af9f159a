/* A choice of columns that keeps, as it changes, what each column would gain or lose. */
#ifndef STALOC_COVER_SEARCH_SWAPS_H
#define STALOC_COVER_SEARCH_SWAPS_H

#include "base/random.h"
#include "cover/matrix.h"

typedef struct {
    double score; /* the weight that it alone covers if chosen, else the uncovered weight that it would */
    int64_t changed_at;
    float inverse_cost;
    int slot;       /* in `chosen`, or NONE */
    bool may_enter; /* false from leaving until one of its rows changes, against cycling */
} Site;

typedef struct {
    int coverage;
    int coverers; /* their exclusive or: the column itself when there is one */
    int slot;     /* in `uncovered` */
} Demand;

typedef struct {
    const Matrix *matrix;
    Random *random;
    Site *sites;
    Demand *demands;
    const double *weights;
    Ints chosen, uncovered;
    Ints weakened; /* chosen columns whose score has fallen in this step */
    double cost;
    int64_t step, work, next_look;
} Swaps;

Swaps swaps_new(const Matrix *matrix, const double *weights, const Ints *columns, Random *random);

/* False once `work` is done or time has run out. */
bool swaps_next_step(Swaps *swaps, int64_t work);

void swaps_add(Swaps *swaps, int column);
void swaps_remove(Swaps *swaps, int column);

/* The chosen column that loses least for its cost: of all or, of many, of a sample and those just weakened.
 */
int swaps_pick_removal(Swaps *swaps, int64_t protected_step);
/* The column that gains most for its cost, of those on a random uncovered row that cost at most `most`. */
int swaps_pick_addition(Swaps *swaps, double most);

#endif
