/* Sites that push each other apart, like soft discs. */
#ifndef STALOC_SITES_DISPERSION_SEARCH_DISCS_H
#define STALOC_SITES_DISPERSION_SEARCH_DISCS_H

#include "sites/dispersion/core/dispersal.h"

typedef struct {
    int spot;
    int32_t force;
} Push;

typedef struct {
    int first, count; /* among the pushes; the count is 0 until they are listed */
} PushList;

typedef struct {
    int disc, spot;
} DiscMove;

/* A spot is a position among the sites of the pool. It may be used in inner scopes. */
typedef struct {
    Dispersal *dispersal;
    Separation *pool;
    int *spot_of_site; /* NONE outside the pool */
    double diameter;

    VECTOR(Push) pushes;
    int most_pushes;
    PushList *lists;    /* per spot, what a disc there does to itself and those around */
    int64_t *pressures; /* per spot */
    int *disc_at;       /* per spot, or NONE */
    int *spots;         /* per disc */
    int64_t energy;     /* 0 if no discs overlap each other or a required site */

    Ints restless; /* the discs that may have a better spot */
    bool *is_restless;
    VECTOR(DiscMove) undoing;
} Discs;

/* The pool must have more sites than are wanted. */
Discs discs_new(Dispersal *dispersal, Separation *pool);

/* Puts the discs on these different spots, which may be their own, and lets them settle. */
void discs_arrange(Discs *discs, const int *spots, double diameter);

/* Moves a disc and lets all settle, then undoes that unless it is about as good. Some must overlap. */
void discs_hop(Discs *discs);

#endif
