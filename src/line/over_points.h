/* Placing intervals, or centres, over weighted points. */
#ifndef STALOC_LINE_OVER_POINTS_H
#define STALOC_LINE_OVER_POINTS_H

#include "line/measure.h"

/* The points in ascending order. On a ring, their numbers go on counting into a second lap. */
typedef struct {
    int count;
    double *positions, *weights;
    int *origins;
    double circumference;
    double ring_extent; /* on a ring, the magnitude whose rounding the unwrapped positions carry */
} SortedPoints;

SortedPoints sort_points(const double *positions, const double *weights, int count, double circumference);
double point_position(const SortedPoints *points, int number);

/* Consecutive points, none of which is in another group. */
typedef struct {
    int first, last;
    double centre; /* halfway between the two; it may be in the second lap */
    double weight;
} Group;

typedef struct {
    VECTOR(Group) groups;
    double weight;
    double widest; /* the greatest distance from a group's first point to its last */
} Grouping;

/* How far rounding can put a distance of about `length`, near this position, from its decimal value. */
double distance_error(const SortedPoints *points, double position, double length);

/* At most k groups no wider than `length` but for distance_error, with the most weight. */
Grouping heaviest_groups(const SortedPoints *points, double length, int k);

/* At most k groups with at least this weight, or with every point if it is NaN, and the widest least. */
Grouping narrowest_groups(const SortedPoints *points, double least_weight, int k);

#endif
