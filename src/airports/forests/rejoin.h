/* A large-neighbourhood step: cuts neighbouring trees into pieces, and joins those anew by savings. */
#ifndef STALOC_AIRPORTS_FORESTS_REJOIN_H
#define STALOC_AIRPORTS_FORESTS_REJOIN_H

#include "airports/forests/forest.h"

/* A connected part of a cut tree, or a whole other tree. Joined pieces add up at their root. */
typedef struct {
    double load, airport;
    int tree; /* the whole tree that it is, or NONE */
    int size, new_tree;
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
    Ints cut_trees, loose; /* and their cities */
    int64_t *isolated_at;
    int *piece_of, *next_in_piece;
    VECTOR(Piece) pieces;
    Ints parents;
    Edges kept;
    VECTOR(Link) links;
} Rejoin;

Rejoin rejoin_new(Forest *forest, Random *random);

/* Up to `noise` is added to each railway's cost in choosing. The step is kept if it costs at most
 * `allowance`. */
void cut_and_rejoin(Rejoin *rejoin, double noise, double allowance);

#endif
