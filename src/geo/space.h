/* Distances in the plane, or in metres on an ellipsoid. */
#ifndef STALOC_GEO_SPACE_H
#define STALOC_GEO_SPACE_H

#include <geodesic.h>

#include "base/base.h"

/* In the user's coordinates: x and y, or longitude and latitude in degrees. */
typedef struct {
    double x, y;
} Point;

typedef VECTOR(Point) Points;

/* A point in 3-D: z is 0 in the plane. The straight chord between two is never longer than their distance. */
typedef struct {
    double x, y, z;
} Vec3;

/* A point in both forms. */
typedef struct {
    Point at;
    Vec3 xyz;
} Place;

/* A zeroed Space is the plane. */
typedef struct {
    bool is_ellipsoid;
    double eccentricity2;
    struct geod_geodesic ellipsoid;
} Space;

Space space_on_ellipsoid(double equatorial_radius, double flattening);

Place place_on_ellipsoid(const Space *space, Point at);
double distance_on_ellipsoid(const Space *space, const Place *a, const Place *b);
Place *places_of(const Space *space, const Point *points, int count);

/* Whether the distance is at most `radius`, decided as ST_DWithin would even at the rim. */
bool space_within(const Space *space, const Place *a, const Place *b, double radius);

/* A chord this short is certain to span a distance of at most `radius`. */
double space_safe_chord(const Space *space, double radius);

/* The size of the rounding error in a distance near `at`. */
double space_resolution(const Space *space, Point at, double distance);

/* Longitudes take the short way round. `great_circle` only applies on an ellipsoid. */
Point space_between(const Space *space, Point a, Point b, double share, bool great_circle);

/* The length of a segment in the user's coordinates, as fractions on geometry count it. */
double space_coordinate_length(const Space *space, Point a, Point b);

static inline Vec3 vec_minus(Vec3 a, Vec3 b)
{
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline double vec_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec_between(Vec3 a, Vec3 b, double share)
{
    return (Vec3){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y), a.z + share * (b.z - a.z)};
}

static inline double chord_squared(Vec3 a, Vec3 b)
{
    Vec3 chord = vec_minus(a, b);
    return vec_dot(chord, chord);
}

/* How far from a to b the segment comes closest to p, from 0 to 1. */
static inline double closest_share(Vec3 a, Vec3 b, Vec3 p)
{
    Vec3 along = vec_minus(b, a);
    double squared = vec_dot(along, along), reach = vec_dot(vec_minus(p, a), along);
    if (reach <= 0)
        return 0;
    if (reach >= squared)
        return 1;
    return reach / squared;
}

static inline double segment_gap_squared(Vec3 a, Vec3 b, Vec3 p)
{
    return chord_squared(vec_between(a, b, closest_share(a, b, p)), p);
}

static inline Place place_of(const Space *space, Point at)
{
    if (space->is_ellipsoid)
        return place_on_ellipsoid(space, at);
    return (Place){.at = at, .xyz = {at.x, at.y, 0}};
}

static inline double space_distance(const Space *space, const Place *a, const Place *b)
{
    if (space->is_ellipsoid)
        return distance_on_ellipsoid(space, a, b);
    return sqrt(chord_squared(a->xyz, b->xyz));
}

/* A hash of the exact coordinates. */
int64_t point_key(Point at);

#endif
