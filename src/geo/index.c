/*
 * A k-d tree without pointers. A node owns a range of the entries, and splits it at the median of its box's
 * longest side: the first count / 2 go to the first child. So a descent can work out each range, and only
 * the boxes are stored. Invariant: a node's box holds all its items, whole segments included. A query may
 * therefore skip any node whose box is out of reach.
 */
#include "geo/index.h"

#include "geo/curve.h"

enum {
    FEWEST_ALONG_CURVE = 20000, /* points; fewer are split quickly enough */
    MOST_RADII = 20000 /* across the points. Beyond, the curve leaves points a radius apart unsorted. */
};
/* A segment this many times its reach long fills so little of its box that a second test pays. */
static const double LONG_SEGMENT = 4;
/* A ball of half a box's diagonal holds the box. The rest is room for rounding. */
static const double BALL_PER_DIAGONAL = 0.51;

static void include(Box *box, Vec3 at)
{
    box->low = (Vec3){MIN(box->low.x, at.x), MIN(box->low.y, at.y), MIN(box->low.z, at.z)};
    box->high = (Vec3){MAX(box->high.x, at.x), MAX(box->high.y, at.y), MAX(box->high.z, at.z)};
}

static Box box_around(const IndexEntry *entries, int count)
{
    Box box = {.low = entries[0].xyz, .high = entries[0].xyz};
    for (int i = 1; i < count; i++)
        include(&box, entries[i].xyz);
    return box;
}

typedef struct {
    Keyed *keys;
    IndexEntry *entries;
} SplitBuffers;

static Vec3 longest_axis(const Box *box)
{
    Vec3 size = vec_minus(box->high, box->low);
    if (size.x >= size.y && size.x >= size.z)
        return (Vec3){1, 0, 0};
    if (size.y >= size.z)
        return (Vec3){0, 1, 0};
    return (Vec3){0, 0, 1};
}

static void build_node(PointIndex *index, int node, int first, int count, SplitBuffers scratch)
{
    IndexEntry *entries = index->entries + first;
    index->boxes[node] = box_around(entries, count);
    if (count <= INDEX_LEAF_SIZE)
        return;

    host_poll();
    Vec3 axis = longest_axis(&index->boxes[node]);
    for (int i = 0; i < count; i++)
        scratch.keys[i] = (Keyed){vec_dot(entries[i].xyz, axis), i};
    select_smallest(scratch.keys, count, count / 2);
    for (int i = 0; i < count; i++)
        scratch.entries[i] = entries[scratch.keys[i].index];
    memcpy(entries, scratch.entries, sizeof *entries * (size_t)count);
    build_node(index, 2 * node, first, count / 2, scratch);
    build_node(index, 2 * node + 1, first + count / 2, count - count / 2, scratch);
}

static PointIndex unfilled(const Space *space, const Place *places, IndexEntry *entries, int count)
{
    int node_count = 2;
    for (int size = count; size > INDEX_LEAF_SIZE; size -= size / 2)
        node_count *= 2;
    return (PointIndex){.space = space,
                        .places = places,
                        .count = count,
                        .node_count = node_count,
                        .entries = entries,
                        .boxes = NEW(Box, node_count)};
}

static PointIndex build(const Space *space, const Place *places, IndexEntry *entries, int count)
{
    PointIndex index = unfilled(space, places, entries, count);
    if (count > 0) {
        Scope scope = scope_open();
        build_node(&index, 1, 0, count,
                   (SplitBuffers){.keys = NEW(Keyed, count), .entries = NEW(IndexEntry, count)});
        scope_close(scope);
    }
    return index;
}

PointIndex index_build(const Space *space, const Place *places, int count)
{
    IndexEntry *entries = NEW(IndexEntry, count);
    for (int i = 0; i < count; i++)
        entries[i] = (IndexEntry){.xyz = places[i].xyz, .item = i};
    return build(space, places, entries, count);
}

static void include_box(Box *box, Box inner)
{
    include(box, inner.low);
    include(box, inner.high);
}

static Box fit_boxes(PointIndex *index, int node, int first, int count)
{
    Box *box = &index->boxes[node];
    poll_at(node);
    if (count <= INDEX_LEAF_SIZE) {
        *box = box_around(index->entries + first, count);
    } else {
        *box = fit_boxes(index, 2 * node, first, count / 2);
        include_box(box, fit_boxes(index, 2 * node + 1, first + count / 2, count - count / 2));
    }
    return *box;
}

/* One sort along a curve takes the place of all splits. The boxes overlap a little, which costs less. */
PointIndex index_build_for_radius(const Space *space, const Place *places, int count, double radius)
{
    if (count < FEWEST_ALONG_CURVE)
        return index_build(space, places, count);
    PointIndex index = unfilled(space, places, NEW(IndexEntry, count), count);
    Point *points = NEW(Point, count);
    for (int i = 0; i < count; i++)
        points[i] = places[i].at;
    int *order = order_along_curve(points, count);
    for (int i = 0; i < count; i++) {
        index.entries[i] = (IndexEntry){.xyz = places[order[i]].xyz, .item = order[i]};
        poll_at(i);
    }
    memory_free(points);
    memory_free(order);
    Box all = fit_boxes(&index, 1, 0, count);
    if (sqrt(chord_squared(all.low, all.high)) <= MOST_RADII * radius)
        return index;
    memory_free(index.entries);
    memory_free(index.boxes);
    return index_build(space, places, count);
}

static Box widen_to_segments(PointIndex *index, int node, int first, int count)
{
    Box *box = &index->boxes[node];
    if (count > INDEX_LEAF_SIZE) {
        include_box(box, widen_to_segments(index, 2 * node, first, count / 2));
        include_box(box, widen_to_segments(index, 2 * node + 1, first + count / 2, count - count / 2));
        return *box;
    }
    for (int i = first; i < first + count; i++) {
        int start = index->entries[i].item;
        include(box, index->places[start].xyz);
        include(box, index->places[start + 1].xyz);
    }
    return *box;
}

PointIndex index_build_segments(const Space *space, const Place *places, const Ints *starts)
{
    IndexEntry *entries = NEW(IndexEntry, starts->count);
    for (int i = 0; i < starts->count; i++) {
        int start = starts->items[i];
        entries[i] =
            (IndexEntry){.xyz = vec_between(places[start].xyz, places[start + 1].xyz, 0.5), .item = start};
    }
    PointIndex index = build(space, places, entries, starts->count);
    widen_to_segments(&index, 1, 0, index.count);
    return index;
}

typedef struct {
    Vec3 a, b;
    double reach;
    Box box;
    bool is_long; /* so that its box is a poor filter */
} Capsule;

static bool may_meet(const Capsule *capsule, const Box *box)
{
    const Box *own = &capsule->box;
    if (box->low.x > own->high.x || box->high.x < own->low.x || box->low.y > own->high.y ||
        box->high.y < own->low.y || box->low.z > own->high.z || box->high.z < own->low.z)
        return false;
    if (!capsule->is_long)
        return true;
    double reach = capsule->reach + sqrt(chord_squared(box->low, box->high)) * BALL_PER_DIAGONAL;
    return segment_gap_squared(capsule->a, capsule->b, vec_between(box->low, box->high, 0.5)) <=
           reach * reach;
}

/* Without a branch, as neither which entries are in reach nor beside which part of the segment is foreseen.
 */
static void collect_leaf(const IndexEntry *entries, int count, const Capsule *capsule, Ints *found)
{
    Vec3 a = capsule->a, b = capsule->b, along = vec_minus(b, a);
    double squared = vec_dot(along, along), limit = capsule->reach * capsule->reach;
    double shares[INDEX_LEAF_SIZE] = {0};
    for (int i = 0; i < count && squared > 0; i++) {
        double ahead = vec_dot(vec_minus(entries[i].xyz, a), along);
        shares[i] = MIN((ahead + fabs(ahead)) / 2, squared) / squared;
    }
    RESERVE(*found, count);
    int *items = found->items, kept = found->count;
    for (int i = 0; i < count; i++) {
        items[kept] = entries[i].item;
        kept += chord_squared(vec_between(a, b, shares[i]), entries[i].xyz) <= limit;
    }
    found->count = kept;
}

static void collect(const PointIndex *index, int node, int first, int count, const Capsule *capsule,
                    Ints *found)
{
    if (!may_meet(capsule, &index->boxes[node]))
        return;
    if (count > INDEX_LEAF_SIZE) {
        collect(index, 2 * node, first, count / 2, capsule, found);
        collect(index, 2 * node + 1, first + count / 2, count - count / 2, capsule, found);
        return;
    }
    collect_leaf(index->entries + first, count, capsule, found);
}

void index_near_segment(const PointIndex *index, Vec3 a, Vec3 b, double reach, Ints *found)
{
    Box box = {.low = {MIN(a.x, b.x) - reach, MIN(a.y, b.y) - reach, MIN(a.z, b.z) - reach},
               .high = {MAX(a.x, b.x) + reach, MAX(a.y, b.y) + reach, MAX(a.z, b.z) + reach}};
    Capsule capsule = {.a = a,
                       .b = b,
                       .reach = reach,
                       .box = box,
                       .is_long = chord_squared(a, b) > LONG_SEGMENT * LONG_SEGMENT * reach * reach};
    host_poll();
    found->count = 0;
    if (index->count > 0)
        collect(index, 1, 0, index->count, &capsule, found);
}

void index_within(const PointIndex *index, const Place *centre, double radius, Ints *found)
{
    index_near_segment(index, centre->xyz, centre->xyz,
                       radius + space_resolution(index->space, centre->at, radius), found);
    int kept = 0;
    for (int i = 0; i < found->count; i++) {
        poll_at(i);
        if (space_within(index->space, centre, &index->places[found->items[i]], radius))
            found->items[kept++] = found->items[i];
    }
    found->count = kept;
}

/* Visits the leaves, nearer ones first, that are no further than `limit`, which the visitor may lower. */
typedef struct Walk {
    const PointIndex *index;
    Vec3 to;
    double limit; /* squared */
    void (*visit)(struct Walk *, const IndexEntry *);

    KeyedVector *points; /* of index_nearest */
    int wanted;
    int nearest_segment; /* of index_nearest_segment */
    Ints *segments;      /* of index_segments_near */
} Walk;

static void walk_node(Walk *walk, int node, int first, int count)
{
    if (count <= INDEX_LEAF_SIZE) {
        for (int i = first; i < first + count; i++)
            walk->visit(walk, &walk->index->entries[i]);
        return;
    }
    double gaps[2] = {box_gap_squared(&walk->index->boxes[2 * node], walk->to),
                      box_gap_squared(&walk->index->boxes[2 * node + 1], walk->to)};
    int firsts[2] = {first, first + count / 2}, counts[2] = {count / 2, count - count / 2};
    int nearer = gaps[1] < gaps[0] ? 1 : 0, further = 1 - nearer;
    if (gaps[nearer] <= walk->limit)
        walk_node(walk, 2 * node + nearer, firsts[nearer], counts[nearer]);
    if (gaps[further] <= walk->limit)
        walk_node(walk, 2 * node + further, firsts[further], counts[further]);
}

static void walk_index(Walk *walk)
{
    host_poll();
    walk_node(walk, 1, 0, walk->index->count);
}

static void keep_nearest_points(Walk *walk, const IndexEntry *entry)
{
    KeyedVector *found = walk->points;
    double squared = chord_squared(entry->xyz, walk->to);
    if (squared > walk->limit)
        return;
    if (found->count < walk->wanted)
        found->count++;
    int at = found->count - 1;
    for (; at > 0 && found->items[at - 1].key > squared; at--)
        found->items[at] = found->items[at - 1];
    found->items[at] = (Keyed){squared, entry->item};
    /* Just below the furthest, so that coincident points end the walk. */
    if (found->count == walk->wanted)
        walk->limit = LAST(*found).key * (1 - DBL_EPSILON) - DBL_MIN;
}

void index_nearest(const PointIndex *index, Vec3 to, int wanted, KeyedVector *found)
{
    found->count = 0;
    RESERVE(*found, wanted);
    if (wanted > 0)
        walk_index(&(Walk){.index = index,
                           .to = to,
                           .limit = INFINITY,
                           .visit = keep_nearest_points,
                           .points = found,
                           .wanted = wanted});
}

static double gap_to_segment(const Walk *walk, int start)
{
    return segment_gap_squared(walk->index->places[start].xyz, walk->index->places[start + 1].xyz, walk->to);
}

static void keep_nearest_segment(Walk *walk, const IndexEntry *entry)
{
    double squared = gap_to_segment(walk, entry->item);
    if (squared < walk->limit || (squared == walk->limit && entry->item < walk->nearest_segment)) {
        walk->limit = squared;
        walk->nearest_segment = entry->item;
    }
}

int index_nearest_segment(const PointIndex *index, Vec3 to)
{
    Walk walk = {.index = index,
                 .to = to,
                 .limit = INFINITY,
                 .visit = keep_nearest_segment,
                 .nearest_segment = INT_MAX};
    walk_index(&walk);
    return walk.nearest_segment;
}

static void keep_near_segment(Walk *walk, const IndexEntry *entry)
{
    if (gap_to_segment(walk, entry->item) <= walk->limit)
        PUSH(*walk->segments, entry->item);
}

void index_segments_near(const PointIndex *index, Vec3 to, double reach, Ints *found)
{
    found->count = 0;
    walk_index(&(Walk){
        .index = index, .to = to, .limit = reach * reach, .visit = keep_near_segment, .segments = found});
}
