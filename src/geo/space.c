/*
 * A short distance on the ellipsoid is taken as a circular arc over the chord c. If t is the tangent of half
 * the arc's angle, its length is c (1 + t²/6 - 11 t⁴/120 + ...). Long distances, and those too near a radius
 * to call, are left to PROJ's geodesics.
 */
#include "geo/space.h"

#include "base/random.h"

static const double RADIANS_PER_DEGREE = M_PI / 180;

/* Up to this share of the radius (96 km on Earth), a corrected chord is within 0.2 µm of the geodesic. */
static const double SHORT_CHORD = 0.015;
/* Below this angle, in radians, the chord divides an arc evenly. */
static const double STRAIGHT_ANGLE = 1e-5;

Space space_on_ellipsoid(double equatorial_radius, double flattening)
{
    Space space = {.is_ellipsoid = true, .eccentricity2 = flattening * (2 - flattening)};
    geod_init(&space.ellipsoid, equatorial_radius, flattening);
    return space;
}

static Vec3 unit_normal(Point at)
{
    double longitude = at.x * RADIANS_PER_DEGREE, latitude = at.y * RADIANS_PER_DEGREE;
    return (Vec3){cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)};
}

Place place_on_ellipsoid(const Space *space, Point at)
{
    Vec3 normal = unit_normal(at);
    double radius = space->ellipsoid.a / sqrt(1 - space->eccentricity2 * normal.z * normal.z);
    return (Place){
        .at = at,
        .xyz = {radius * normal.x, radius * normal.y, radius * (1 - space->eccentricity2) * normal.z}};
}

Place *places_of(const Space *space, const Point *points, int count)
{
    Place *places = NEW(Place, count);
    for (int i = 0; i < count; i++) {
        poll_at(i);
        places[i] = place_of(space, points[i]);
    }
    return places;
}

static double geodesic_length(const Space *space, Point a, Point b)
{
    double length;
    geod_inverse(&space->ellipsoid, a.y, a.x, b.y, b.x, &length, NULL, NULL);
    return length;
}

double distance_on_ellipsoid(const Space *space, const Place *a, const Place *b)
{
    Vec3 chord = vec_minus(a->xyz, b->xyz);
    double squared = vec_dot(chord, chord), longest = SHORT_CHORD * space->ellipsoid.a;
    if (squared > longest * longest)
        return geodesic_length(space, a->at, b->at);
    if (squared == 0)
        return 0;

    /* An arc over the chord, bent as the surface x² + y² + stretch z² = a² is in that direction. */
    double stretch = 1 / (1 - space->eccentricity2);
    Vec3 normal = vec_between(a->xyz, b->xyz, 0.5);
    normal.z *= stretch;
    double bend = squared + (stretch - 1) * chord.z * chord.z;
    double tangent2 = bend * bend / (4 * squared * vec_dot(normal, normal));
    return sqrt(squared) * (1 + tangent2 * (1.0 / 6 - tangent2 * 11 / 120));
}

bool space_within(const Space *space, const Place *a, const Place *b, double radius)
{
    double distance = space_distance(space, a, b);
    if (space->is_ellipsoid && fabs(distance - radius) < CHORD_DOUBT)
        distance = geodesic_length(space, a->at, b->at);
    return distance <= radius;
}

double space_safe_chord(const Space *space, double radius)
{
    if (!space->is_ellipsoid)
        return radius;
    /* The least radius of curvature, which is the meridian's at the equator. */
    double tightest = space->ellipsoid.a * (1 - space->eccentricity2);
    if (radius > M_PI * space->ellipsoid.a)
        return radius;
    return 2 * tightest * sin(MIN(radius / (2 * tightest), M_PI / 2));
}

double space_resolution(const Space *space, Point at, double distance)
{
    if (space->is_ellipsoid)
        return GEODESIC_ERROR * space->ellipsoid.a;
    return coordinate_error(fabs(at.x) + fabs(at.y) + distance);
}

static double x_step(const Space *space, Point a, Point b)
{
    double step = b.x - a.x;
    if (space->is_ellipsoid && fabs(step) > 180)
        return remainder(step, 360);
    return step;
}

double space_coordinate_length(const Space *space, Point a, Point b)
{
    double dx = x_step(space, a, b), dy = b.y - a.y;
    return sqrt(dx * dx + dy * dy);
}

static Point along_great_circle(Point a, Point b, double share)
{
    Vec3 from = unit_normal(a), to = unit_normal(b);
    double angle = 2 * asin(MIN(sqrt(chord_squared(from, to)) / 2, 1));
    if (angle > STRAIGHT_ANGLE) {
        double from_weight = sin((1 - share) * angle), to_weight = sin(share * angle);
        share = to_weight / (from_weight + to_weight);
    }
    Vec3 at = vec_between(from, to, share);
    return (Point){atan2(at.y, at.x) / RADIANS_PER_DEGREE,
                   atan2(at.z, sqrt(at.x * at.x + at.y * at.y)) / RADIANS_PER_DEGREE};
}

Point space_between(const Space *space, Point a, Point b, double share, bool great_circle)
{
    if (share <= 0)
        return a;
    if (share >= 1)
        return b;
    if (space->is_ellipsoid && great_circle)
        return along_great_circle(a, b, share);
    double step = x_step(space, a, b);
    Point at = {a.x + share * step, a.y + share * (b.y - a.y)};
    if (step != b.x - a.x)
        at.x = remainder(at.x, 360);
    return at;
}

int64_t point_key(Point at)
{
    uint64_t bits[2];
    /* Adding zero turns -0 into 0. */
    memcpy(bits, &(Point){at.x + 0.0, at.y + 0.0}, sizeof bits);
    return (int64_t)scramble(scramble(bits[0]) + bits[1]);
}
