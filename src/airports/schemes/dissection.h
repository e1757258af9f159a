/* A randomly shifted quadtree over the cities, with portals on its lines. */
#ifndef STALOC_AIRPORTS_SCHEMES_DISSECTION_H
#define STALOC_AIRPORTS_SCHEMES_DISSECTION_H

#include "airports/core/cities.h"
#include "base/random.h"

/* A square has portals on its four sides, and on the line between its halves. */
enum { MOST_PORTALS_PER_SIDE = 3, MOST_PORTALS = 5 * MOST_PORTALS_PER_SIDE };

/*
 * A square is halved twice to give its quarters, and halves without a city are passed over. Coordinates are
 * scaled so that distances are costs. A leaf has one city, and its only portal is at that city.
 */
typedef struct {
    int city; /* NONE unless it is a leaf */
    int halves[2];
    Point portals[MOST_PORTALS];
    int outer_count, portal_count; /* the outer ones come first, then those on the line between the halves */
    double outside_floor;          /* the least that the rest of a solution costs */
} Square;

static inline double cost_between(Point a, Point b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* Halves come before their square, and the root is last. */
typedef VECTOR(Square) Dissection;

/* No solution needs a railway that costs more than `longest`, so cities further apart are dissected apart. */
Dissection dissect(const Cities *cities, double epsilon, int portals_per_side, double longest,
                   Random *random);

#endif
