/*
 * An interval can be moved up until it starts at a point, and loses nothing. So there is one candidate per
 * point, which is a span in the scale of cumulative weight, and the best k are the longest union of unions.h.
 *
 * The most weight only grows with the length. So the least length that serves enough is found by halving,
 * with the invariant that no length below `low` serves enough, and that `best` does.
 */
#include "line/over_points.h"

#include "base/run.h"
#include "base/sort.h"
#include "line/unions.h"

SortedPoints sort_points(const double *positions, const double *weights, int count, double circumference)
{
    Keyed *order = NEW(Keyed, count);
    for (int i = 0; i < count; i++)
        order[i] = (Keyed){ring_position(positions[i], circumference), i};
    sort_keyed(order, count);
    SortedPoints points = {.count = count,
                           .positions = NEW(double, count),
                           .weights = NEW(double, count),
                           .origins = NEW(int, count),
                           .circumference = circumference,
                           .ring_extent = 2 * circumference};
    for (int i = 0; i < count; i++) {
        points.ring_extent = MAX(points.ring_extent, 2 * fabs(positions[i]));
        points.positions[i] = order[i].key;
        points.weights[i] = weights[order[i].index];
        points.origins[i] = order[i].index;
    }
    memory_free(order);
    return points;
}

/* On a line the second lap is infinitely far. */
double point_position(const SortedPoints *points, int number)
{
    if (number < points->count)
        return points->positions[number];
    return points->positions[number - points->count] + points->circumference;
}

double distance_error(const SortedPoints *points, double position, double length)
{
    if (length == 0)
        return 0;
    double magnitude = isinf(points->circumference) ? fabs(position) : points->ring_extent;
    /* Each of the two positions has half of this error. */
    return coordinate_error(length + magnitude) / 2;
}

typedef enum { EXACTLY, FORGIVINGLY } Reaching;

/* Per point, the last within `length` after it. Sets the least length at which one would reach further. */
static int *find_reaches(const SortedPoints *points, double length, Reaching reaching, double *next_length)
{
    int *reaches = NEW(int, points->count);
    *next_length = INFINITY;
    for (int first = 0, last = 0; first < points->count; first++) {
        double limit = length;
        if (reaching == FORGIVINGLY)
            limit += distance_error(points, points->positions[first], length);
        for (last = MAX(last, first); last + 1 < first + points->count; last++) {
            double distance = point_position(points, last + 1) - points->positions[first];
            if (distance > limit) {
                *next_length = MIN(*next_length, distance);
                break;
            }
        }
        reaches[first] = last;
        poll_at(first);
    }
    return reaches;
}

static void add_group(const SortedPoints *points, int first, int last, Grouping *grouping)
{
    if (first >= points->count) {
        first -= points->count;
        last -= points->count;
    }
    double from = point_position(points, first), to = point_position(points, last), weight = 0;
    for (int point = first; point <= last; point++)
        weight += points->weights[point % points->count];
    PUSH(grouping->groups,
         (Group){.first = first, .last = last, .centre = (from + to) / 2, .weight = weight});
    grouping->weight += weight;
    grouping->widest = MAX(grouping->widest, to - from);
}

/* Each group ends where the next begins. */
static Grouping group_by(const SortedPoints *points, const double *weights, double length, Reaching reaching,
                         int k, double *next_length)
{
    Scope scope = scope_open();
    int count = points->count;
    const int *reaches = find_reaches(points, length, reaching, next_length);
    double *before = NEW(double, count + 1);
    for (int i = 0; i < count; i++)
        before[i + 1] = before[i] + weights[i];
    WeightSpan *spans = NEW(WeightSpan, count);
    for (int i = 0; i < count; i++) {
        int end = reaches[i] + 1;
        spans[i] = (WeightSpan){before[i], end <= count ? before[end] : before[count] + before[end - count]};
    }

    Ints starts;
    if (isinf(points->circumference))
        starts = longest_union(spans, count, k);
    else
        starts = longest_union_on_ring(spans, count, k, before[count]);
    Grouping grouping = {0};
    for (int i = 0; i < starts.count; i++) {
        int next = i + 1 < starts.count ? starts.items[i + 1] : starts.items[0] + count;
        add_group(points, starts.items[i], MIN(reaches[starts.items[i]], next - 1), &grouping);
    }
    verify(starts.count <= k, "there are at most k groups");
    INVARIANT(reaching == FORGIVINGLY || grouping.widest <= length);
    scope_keep(scope, grouping.groups.items);
    scope_close(scope);
    return grouping;
}

Grouping heaviest_groups(const SortedPoints *points, double length, int k)
{
    double next_length;
    return group_by(points, points->weights, length, FORGIVINGLY, k, &next_length);
}

static bool is_enough(const SortedPoints *points, const Grouping *grouping, double least_weight)
{
    int served = 0;
    for (int i = 0; i < grouping->groups.count; i++)
        served += grouping->groups.items[i].last - grouping->groups.items[i].first + 1;
    return served == points->count || grouping->weight >= least_weight * (1 - LIMIT_TOLERANCE);
}

/* Both limits move on to distances between points, so they meet exactly. */
Grouping narrowest_groups(const SortedPoints *points, double least_weight, int k)
{
    if (points->count == 0 || least_weight == 0)
        return (Grouping){0};
    const double *weights = points->weights;
    if (isnan(least_weight))
        weights = doubles_filled(points->count, 1);
    double low = 0, next_length;
    Grouping best = group_by(points, weights, points->positions[points->count - 1] - points->positions[0],
                             EXACTLY, k, &next_length);
    while (low < best.widest) {
        double middle = low + (best.widest - low) / 2;
        if (middle >= best.widest)
            middle = low; /* the limits are neighbouring doubles */
        Grouping tried = group_by(points, weights, middle, EXACTLY, k, &next_length);
        if (is_enough(points, &tried, least_weight))
            SWAP(Grouping, best, tried);
        else
            low = next_length;
        memory_free(tried.groups.items);
        detail_add("radii_tried", 1);
    }
    verify(is_enough(points, &best, least_weight), "the centres serve enough weight");
    return best;
}
