/* A state of the portal program: how the solution inside a square looks from outside. */
#ifndef STALOC_AIRPORTS_SCHEMES_INTERFACE_H
#define STALOC_AIRPORTS_SCHEMES_INTERFACE_H

#include "airports/core/cities.h"

/* The number of states grows exponentially with these. */
enum { MOST_CROSSINGS = 4, MOST_CROSSINGS_PER_PORTAL = 2 };

/* A railway that leaves the square. */
typedef struct {
    uint8_t portal, piece;
    int16_t city; /* where it starts in the cheapest such solution; no part of the state's identity */
} Stub;

/* The pieces are the unfinished components inside. */
typedef struct {
    Stub stubs[MOST_CROSSINGS];
    double loads[MOST_CROSSINGS];     /* per piece; 0 without a capacity */
    uint8_t airports[MOST_CROSSINGS]; /* per piece */
    uint8_t stub_count, piece_count;
    int16_t finished; /* components; 0 unless their number is fixed */
} Interface;

/* The same for states that differ only in the order of their stubs and pieces. */
int64_t interface_key(const Interface *interface);

/* For assertions: each stub has a portal and a piece, and each piece fits and has no airport too many. */
bool interface_is_sound(const Cities *cities, const Interface *interface, int portal_count);

/* The railways that a join completes. */
typedef struct {
    int16_t ends[MOST_CROSSINGS][2];
    int count;
} Completed;

/*
 * Joins stub i of `a` to stub partners[i] of `b`, unless that is NONE. False if this makes a cycle, an
 * overload, or a component with the wrong airports. At most MOST_CROSSINGS stubs may be left.
 */
bool interface_join(const Cities *cities, const Interface *a, const Interface *b, const int *partners,
                    Interface *joined, Completed *completed);

#endif
