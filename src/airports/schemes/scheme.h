/* The approximation schemes as methods, with what they need of a problem and what they report. */
#ifndef STALOC_AIRPORTS_SCHEMES_SCHEME_H
#define STALOC_AIRPORTS_SCHEMES_SCHEME_H

#include "airports/core/layout.h"

/* Whether chunks and the whole scheme can take the problem. */
bool chunks_apply(const Cities *cities);

/*
 * Each fails on a problem that it cannot take, and leaves its own solution in the layout, which must be new.
 * Only run_portals may leave none, and only if time ran out.
 */
void run_portals(Cities *cities, double epsilon, Layout *layout);
void run_chunks(Cities *cities, double epsilon, Layout *layout);

/* Theorem 5: splits by a shifted main grid, runs both on each cell, and keeps the cheaper. */
void run_scheme(Cities *cities, double epsilon, Layout *layout);

#endif
