/* A large-neighbourhood step: cuts neighbouring trees into pieces, and joins those anew by savings. */
#ifndef STALOC_AIRPORTS_FORESTS_REJOIN_H
#define STALOC_AIRPORTS_FORESTS_REJOIN_H

#include "airports/forests/forest.h"

/* A connected part of a cut tree, or a whole other tree. Joined pieces add up at their root. */
typedef struct {
    double load, airport;
    int tree;     /* the whole tree that it is, or NONE */
    int size;     /* in cities */
    int new_tree; /* where an accepted step puts it; NONE until then */
} Piece;

typedef struct {
    Edge railway;
    int pieces[2];
    double noise;
} Link;

/* A step is worked out on the side, and only changes the forest if it is accepted. */
typedef struct {
    Forest *forest;
    Random *random;
    int64_t step;
    Ints cut_trees;
    Ints loose;           /* their cities; piece i starts as loose city i */
    int64_t *isolated_at; /* per city, the latest step that cut all its railways */
    int *piece_of;        /* per loose city, after the cuts */
    int *next_in_piece;   /* per position in `loose`, the next one round its piece */
    VECTOR(Piece) pieces;
    Ints parents; /* per piece, as a union-find */
    Edges kept;   /* the railways that were not cut, and the new ones */
    VECTOR(Link) links;
} Rejoin;

Rejoin rejoin_new(Forest *forest, Random *random);

/* Up to `noise` is added to each railway's cost in choosing. The step is kept if it costs at most
 * `allowance`. */
void cut_and_rejoin(Rejoin *rejoin, double noise, double allowance);

#endif
