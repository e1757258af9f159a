/* A choice of columns that keeps, as it changes, what each column would gain or lose. */
#ifndef STALOC_COVER_SEARCH_SWAPS_H
#define STALOC_COVER_SEARCH_SWAPS_H

#include "base/random.h"
#include "cover/matrix.h"

typedef struct {
    double score;       /* the weight that flipping the column would lose if it is chosen, else gain */
    int64_t changed_at; /* the step of its last flip */
    float inverse_cost;
    int slot;       /* in `chosen`, or NONE */
    bool may_enter; /* false while chosen, and from leaving until one of its rows changes, against cycling */
} Site;

typedef struct {
    int coverage;
    int coverers; /* their exclusive or: the column itself when there is one. Not kept with needs. */
    int slot;     /* in `uncovered` */
} Demand;

typedef struct {
    const Matrix *matrix;
    const double *needs; /* per row, how many columns it takes to cover it; NULL for one */
    Random *random;
    Site *sites;
    Demand *demands;
    const double *weights;
    Ints chosen, uncovered;
    Ints weakened; /* chosen columns whose score has fallen in this step */
    double cost;
    int64_t step, work;
    int64_t next_look; /* the work at which to look at the clock */
} Swaps;

Swaps swaps_new(const Matrix *matrix, const double *weights, const Ints *columns, Random *random);
Swaps swaps_new_with_needs(const Matrix *matrix, const double *needs, const double *weights,
                           const Ints *columns, Random *random);

/* False once `work` is done or time has run out. */
bool swaps_next_step(Swaps *swaps, int64_t work);

void swaps_add(Swaps *swaps, int column);
void swaps_remove(Swaps *swaps, int column);
/* Removes columns that lose nothing, until each one left is needed. The weights must be whole and positive.
 */
void swaps_drop_needless(Swaps *swaps);

/*
 * The chosen column that loses least for its cost: of all or, of many, of a sample and those just weakened.
 * It passes over those that entered in step `protected_since` or later.
 */
int swaps_pick_removal(Swaps *swaps, int64_t protected_since);
/* The column that gains most for its cost, of those on a random uncovered row that cost at most `most`. */
int swaps_pick_addition(Swaps *swaps, double most);

/* For assertions. Whether the scores equal their definition, which takes whole weights to hold exactly. */
bool swaps_scores_are_exact(const Swaps *swaps);

#endif
