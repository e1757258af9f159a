/* A static k-d tree over places. It compares chords, so on an ellipsoid it finds a superset. */
#ifndef STALOC_GEO_INDEX_H
#define STALOC_GEO_INDEX_H

#include "base/sort.h"
#include "geo/space.h"

typedef struct {
    Vec3 low, high;
} Box;

/* Without a branch, as the searches cannot predict on which side of a box they are. */
static inline double gap_on_axis(double low, double high, double other_low, double other_high)
{
    double apart = MAX(low - other_high, other_low - high);
    return (apart + fabs(apart)) / 2;
}

static inline double boxes_gap_squared(const Box *a, const Box *b)
{
    Vec3 gap = {gap_on_axis(a->low.x, a->high.x, b->low.x, b->high.x),
                gap_on_axis(a->low.y, a->high.y, b->low.y, b->high.y),
                gap_on_axis(a->low.z, a->high.z, b->low.z, b->high.z)};
    return vec_dot(gap, gap);
}

static inline double box_gap_squared(const Box *box, Vec3 to)
{
    return boxes_gap_squared(box, &(Box){.low = to, .high = to});
}

enum { INDEX_LEAF_SIZE = 16 };

typedef struct {
    Vec3 xyz;
    int item;
} IndexEntry;

typedef struct {
    const Space *space;
    const Place *places;
    int count, node_count;
    IndexEntry *entries; /* each node owns a range, and its children the halves */
    Box *boxes;          /* node n has the children 2n and 2n + 1; the root is 1 */
} PointIndex;

PointIndex index_build(const Space *space, const Place *places, int count);
/* The same, and faster to build for many points. It suits searches within about this radius. */
PointIndex index_build_for_radius(const Space *space, const Place *places, int count, double radius);

/* Replaces `found` by the items whose chord to the straight segment from a to b is at most `reach`. */
void index_near_segment(const PointIndex *index, Vec3 a, Vec3 b, double reach, Ints *found);

/* Replaces `found` by exactly the items within `radius`. */
void index_within(const PointIndex *index, const Place *centre, double radius, Ints *found);

/* Replaces `found` by the `wanted` items with the shortest chords, nearest first, keyed by their squares. */
void index_nearest(const PointIndex *index, Vec3 to, int wanted, KeyedVector *found);

/* An index of the segments from places[start] to places[start + 1], for the two queries below only. */
PointIndex index_build_segments(const Space *space, const Place *places, const Ints *starts);
/* Of equally near segments, the first. */
int index_nearest_segment(const PointIndex *index, Vec3 to);
void index_segments_near(const PointIndex *index, Vec3 to, double reach, Ints *found);

#endif
