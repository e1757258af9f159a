/*
 * The demand is numbered along a space-filling curve. For straight lines, a binary tree of boxes over that
 * order gives a site whole runs of points at once, and only the points near its rim are measured.
 */
#include "travel/discs.h"

#include "geo/curve.h"
#include "geo/index.h"
#include "travel/reach.h"

/* Measuring so many points costs about as much as testing the boxes that would part them. */
enum { POINTS_PER_LEAF = 16 };

typedef struct {
    const TravelPlaces *places;
    const int *order;
    int count, leaf_count; /* the latter is a power of two */
    Box *boxes;            /* node n has the children 2n and 2n + 1; the root is 1 */
} RunTree;

typedef struct {
    const Place *centre;
    double radius;
    double inner2, outer2; /* squared chords that are surely within the radius, and surely beyond */
} Disc;

static Box box_around_both(Box a, Box b)
{
    return (Box){.low = {MIN(a.low.x, b.low.x), MIN(a.low.y, b.low.y), MIN(a.low.z, b.low.z)},
                 .high = {MAX(a.high.x, b.high.x), MAX(a.high.y, b.high.y), MAX(a.high.z, b.high.z)}};
}

static RunTree run_tree_new(const TravelPlaces *places, const int *order, int count)
{
    RunTree tree = {.places = places, .order = order, .count = count, .leaf_count = 1};
    while ((int64_t)tree.leaf_count * POINTS_PER_LEAF < count)
        tree.leaf_count *= 2;
    tree.boxes = NEW(Box, 2 * tree.leaf_count);
    Box *leaves = tree.boxes + tree.leaf_count;
    for (int leaf = 0; leaf < tree.leaf_count; leaf++)
        leaves[leaf] =
            (Box){.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
    for (int row = 0; row < count; row++) {
        Vec3 at = places->demand[order[row]].xyz;
        Box *box = &leaves[row / POINTS_PER_LEAF];
        *box = box_around_both(*box, (Box){.low = at, .high = at});
        poll_at(row);
    }
    for (size_t node = (size_t)tree.leaf_count - 1; node > 0; node--)
        tree.boxes[node] = box_around_both(tree.boxes[2 * node], tree.boxes[2 * node + 1]);
    return tree;
}

static double furthest_squared(const Box *box, Vec3 from)
{
    Vec3 far = {MAX(from.x - box->low.x, box->high.x - from.x),
                MAX(from.y - box->low.y, box->high.y - from.y),
                MAX(from.z - box->low.z, box->high.z - from.z)};
    return vec_dot(far, far);
}

static bool disc_holds(const Disc *disc, const Space *space, const Place *point)
{
    double chord2 = chord_squared(point->xyz, disc->centre->xyz);
    if (chord2 < disc->inner2)
        return true;
    return chord2 <= disc->outer2 && space_within(space, point, disc->centre, disc->radius);
}

/* The node has `size` rows from `first` on, as far as there are any. */
static void collect(const RunTree *tree, const Disc *disc, int node, int64_t first, int64_t size,
                    Spans *spans)
{
    const Box *box = &tree->boxes[node];
    if (first >= tree->count || box_gap_squared(box, disc->centre->xyz) > disc->outer2)
        return;
    int end = (int)MIN(first + size, tree->count);
    if (furthest_squared(box, disc->centre->xyz) < disc->inner2) {
        spans_add(spans, (int)first, end);
    } else if (node < tree->leaf_count) {
        collect(tree, disc, 2 * node, first, size / 2, spans);
        collect(tree, disc, 2 * node + 1, first + size / 2, size / 2, spans);
    } else {
        poll_at(node);
        for (int row = (int)first; row < end; row++)
            if (disc_holds(disc, tree->places->space, &tree->places->demand[tree->order[row]]))
                spans_add(spans, row, row + 1);
    }
}

static Spans straight_spans(const Travel *travel, const int *order, double radius)
{
    Spans spans = {.row_count = travel->demand_count, .edges = lists_new()};
    Scope scope = scope_open();
    const Space *space = travel->places->space;
    RunTree tree = run_tree_new(travel->places, order, travel->demand_count);
    for (int site = 0; site < travel->site_count; site++) {
        const Place *centre = &travel->places->sites[site];
        double doubt = space_resolution(space, centre->at, radius) + FILTER_MARGIN * radius;
        double inner = MAX(space_safe_chord(space, radius) - doubt, 0), outer = radius + doubt;
        Disc disc = {.centre = centre, .radius = radius, .inner2 = inner * inner, .outer2 = outer * outer};
        host_poll();
        collect(&tree, &disc, 1, 0, (int64_t)tree.leaf_count * POINTS_PER_LEAF, &spans);
        lists_close(&spans.edges);
    }
    scope_close(scope);
    return spans;
}

Discs discs_within(Travel *travel, const Point *points, double radius)
{
    int count = travel->demand_count;
    Discs discs = {.row_demand = points ? order_along_curve(points, count) : ints_identity(count)};
    if (travel->places) {
        discs.spans = straight_spans(travel, discs.row_demand, radius);
    } else {
        Lists reach = all_sites_within(travel, radius);
        discs.spans = spans_from_rows(&reach, discs.row_demand, travel->site_count);
        lists_free(&reach);
    }
    return discs;
}
