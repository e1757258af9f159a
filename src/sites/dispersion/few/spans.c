/*
 * A table has no triangle inequality, so every pair of members is looked up. On roads, a way leads from a
 * member over both centres to the other member, and the radii hold for both directions. In space, two boxes
 * that lie along the line between the centres enclose the members, which errs only in the second order.
 */
#include "sites/dispersion/few/spans.h"

enum { WORK_PER_SPAN = 30, WORK_PER_BOXED_MEMBER = 3, WORK_PER_LOOKUP = 2, WORK_PER_GEODESIC = 1000 };

static void lower_widest(Span *span, double widest)
{
    span->widest = MIN(span->widest, widest);
}

/* Per cluster, raises `farthest` to the greatest distance of a member in the present row. */
static void raise_to_row(const Clusters *clusters, double *farthest)
{
    const Ints *sites = &clusters->dispersal->optional.sites;
    for (int i = 0; i < sites->count; i++) {
        int site = sites->items[i], cluster = clusters->cluster_of[site];
        farthest[cluster] = MAX(farthest[cluster], clusters->shorter[site]);
    }
    clusters->dispersal->work += WORK_PER_LOOKUP * (int64_t)sites->count;
}

static void measure_in_table(Clusters *clusters, int index)
{
    Dispersal *dispersal = clusters->dispersal;
    const Cluster *cluster = &clusters->items[index];
    double *farthest = NEW(double, clusters->count);
    for (int i = 0; i < cluster->count; i++) {
        dispersal->work +=
            ways_from_site(dispersal->ways, cluster->members[i].site, clusters->shorter, clusters->longer);
        raise_to_row(clusters, farthest);
    }
    for (int other = 0; other < clusters->count; other++)
        lower_widest(span_of(clusters, index, other), farthest[other]);
    memory_free(farthest);
}

/* A radius holds both ways, so it may be added to the shorter way of a centre. */
static void measure_on_roads(Clusters *clusters, int kept, int added)
{
    const Cluster *items = clusters->items;
    double *farthest = NEW(double, clusters->count);
    raise_to_row(clusters, farthest);
    for (int other = 0; other < clusters->count; other++) {
        Span *span = span_of(clusters, kept, other);
        lower_widest(span, span->centres + items[kept].radius + items[other].radius);
        lower_widest(span_of(clusters, added, other), farthest[other] + items[added].radius);
    }
    memory_free(farthest);
}

typedef struct {
    Vec3 along, across, up; /* of length 1, and at right angles */
} Axes;

static Vec3 unit(Vec3 v)
{
    double length = sqrt(vec_dot(v, v));
    return (Vec3){v.x / length, v.y / length, v.z / length};
}

static Vec3 cross(Vec3 a, Vec3 b)
{
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* False if the line gives no direction. */
static bool find_axes(const Space *space, Vec3 from, Vec3 to, Axes *axes)
{
    Vec3 line = vec_minus(to, from), across = cross(line, space->is_ellipsoid ? from : (Vec3){.z = 1});
    if (!isnormal(vec_dot(line, line)) || !isnormal(vec_dot(across, across)))
        return false;
    axes->along = unit(line);
    axes->up = unit(cross(across, axes->along));
    axes->across = cross(axes->along, axes->up);
    return true;
}

static Box box_around(const Cluster *cluster, Vec3 origin, const Axes *axes)
{
    Box box = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
    for (int i = 0; i < cluster->count; i++) {
        Vec3 offset = vec_minus(cluster->members[i].xyz, origin);
        Vec3 at = {vec_dot(offset, axes->along), vec_dot(offset, axes->across), vec_dot(offset, axes->up)};
        box.low = (Vec3){MIN(box.low.x, at.x), MIN(box.low.y, at.y), MIN(box.low.z, at.z)};
        box.high = (Vec3){MAX(box.high.x, at.x), MAX(box.high.y, at.y), MAX(box.high.z, at.z)};
    }
    return box;
}

static double longest_chord_by_boxes(const Space *space, const Cluster *a, const Cluster *b)
{
    Axes axes;
    Vec3 origin = a->members[0].xyz;
    if (!find_axes(space, origin, b->members[a == b ? b->count - 1 : 0].xyz, &axes))
        return INFINITY;
    Box first = box_around(a, origin, &axes), second = box_around(b, origin, &axes);
    Vec3 forward = vec_minus(second.high, first.low), backward = vec_minus(first.high, second.low);
    Vec3 longest = {MAX(forward.x, backward.x), MAX(forward.y, backward.y), MAX(forward.z, backward.z)};
    return sqrt(vec_dot(longest, longest)) * (1 + SUM_ERROR);
}

/* The inverse of space_safe_chord. */
static double longest_over_chord(const Space *space, double chord)
{
    if (!space->is_ellipsoid)
        return chord;
    double tightest = space->ellipsoid.a * (1 - space->eccentricity2);
    return chord < 2 * tightest ? 2 * tightest * asin(chord / (2 * tightest)) : M_PI * space->ellipsoid.a;
}

/* Thresholds lie between the objective and the bound, so a span outside them needs no care. */
static void measure_in_space(Clusters *clusters, int first, int second, bool has_new_centre)
{
    Dispersal *dispersal = clusters->dispersal;
    const TravelPlaces *places = dispersal->optional.places;
    const Cluster *a = &clusters->items[first], *b = &clusters->items[second];
    Span *span = span_of(clusters, first, second);
    double chord = sqrt(chord_squared(a->members[0].xyz, b->members[0].xyz));
    double widest = longest_over_chord(places->space, chord + a->radius + b->radius);
    bool is_in_doubt =
        chord <= dispersal->best.bound && MIN(widest, span->widest) >= dispersal->best.objective;
    if (has_new_centre)
        span->centres = chord;
    if (has_new_centre && is_in_doubt && places->space->is_ellipsoid) {
        span->centres = space_distance(places->space, &places->sites[a->members[0].site],
                                       &places->sites[b->members[0].site]);
        dispersal->work += WORK_PER_GEODESIC;
    }
    if (is_in_doubt || a == b) {
        widest = MIN(widest, longest_over_chord(places->space, longest_chord_by_boxes(places->space, a, b)));
        dispersal->work += WORK_PER_BOXED_MEMBER * ((int64_t)a->count + b->count);
        host_poll();
    }
    lower_widest(span, a->radius == 0 && b->radius == 0 ? span->centres : widest);
}

void measure_spans(Clusters *clusters, int kept, int added)
{
    Dispersal *dispersal = clusters->dispersal;
    dispersal->work += WORK_PER_SPAN * (int64_t)clusters->count;
    if (dispersal->optional.places) {
        for (int other = 0; other < clusters->count; other++)
            measure_in_space(clusters, added, other, true);
        for (int other = 0; other < added; other++)
            measure_in_space(clusters, kept, other, false);
        return;
    }
    for (int other = 0; other < clusters->count; other++)
        span_of(clusters, added, other)->centres = clusters->shorter[centre_of(clusters, other)];
    if (dispersal->ways.there->is_spatial) {
        measure_on_roads(clusters, kept, added);
    } else {
        measure_in_table(clusters, kept);
        measure_in_table(clusters, added);
    }
}
