/* The relaxation on its live columns alone, where far fewer rows differ and a step is that much quicker. */
#ifndef STALOC_COVER_DENSE_NARROWING_H
#define STALOC_COVER_DENSE_NARROWING_H

#include "cover/dense/shares.h"

typedef struct {
    Shares shares; /* of a problem of its own */
    int *origins;  /* per column of that */
    int *row_map;  /* per row of the wide problem, its row there or NONE */
} Narrowed;

bool shares_are_worth_narrowing(const Shares *shares);
Narrowed shares_narrowed(const Shares *wide);

/* Tightens the selection's bound. It does less than `work` once the relaxation is solved. */
void shares_improve(Shares *shares, Selection *selection, int64_t work);

#endif
