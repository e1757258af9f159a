#include "edges/sites/sweep.h"

EdgeSweep sweep_new(const Streets *streets, Balls *balls, const GraphPoints *points, double margin)
{
    int nodes = streets->graph.node_count;
    Lists by_point = lists_new();
    Doubles reaches = {0};
    for (int point = 0; point < points->count; point++) {
        Ball ball = ball_of_point(balls, points->items[point]);
        for (int i = 0; i < ball.count; i++) {
            lists_add(&by_point, ball.items[i].index);
            PUSH(reaches, streets->radius + margin - ball.items[i].key);
        }
        lists_close(&by_point);
    }
    EdgeSweep sweep = {
        .streets = streets, .near = lists_transpose(&by_point, nodes), .reaches = NEW(double, reaches.count)};
    int *cursor = COPY(sweep.near.starts.items, nodes);
    for (int i = 0; i < reaches.count; i++) {
        int node = by_point.entries.items[i];
        sweep.reaches[cursor[node]++] = reaches.items[i];
        poll_at(i);
    }
    memory_free(cursor);
    memory_free(reaches.items);
    lists_free(&by_point);
    return sweep;
}

/* Merges the lists of the two ends. */
void sweep_load(EdgeSweep *sweep, int index)
{
    Edge edge = sweep->streets->graph.edges.items[index];
    const int *starts = sweep->near.starts.items, *points = sweep->near.entries.items;
    int first = starts[edge.ends[0]], first_end = starts[edge.ends[0] + 1];
    int second = starts[edge.ends[1]], second_end = starts[edge.ends[1] + 1];
    host_poll();
    sweep->holes.count = 0;
    while (first < first_end || second < second_end) {
        int near_first = first < first_end ? points[first] : INT_MAX;
        int near_second = second < second_end ? points[second] : INT_MAX;
        Hole hole = {.from = -INFINITY, .to = INFINITY, .point = MIN(near_first, near_second)};
        if (near_first == hole.point)
            hole.from = sweep->reaches[first++];
        if (near_second == hole.point)
            hole.to = edge.length - sweep->reaches[second++];
        PUSH(sweep->holes, hole);
    }
}

/* An event's index: whether a point leaves the reach there, or comes back. */
enum { LEAVES, RETURNS };

static bool hole_meets(const Hole *hole, double from, double to)
{
    return hole->from < hole->to && hole->from < to && hole->to > from;
}

/* There are locally the most points between a return and a leave, and the fewest the other way round. */
void sweep_find_extremes(EdgeSweep *sweep, double from, double to, Extreme extreme)
{
    int opening = extreme == MOST_POINTS ? RETURNS : LEAVES;
    int closing = extreme == MOST_POINTS ? LEAVES : RETURNS;
    const Hole *holes = sweep->holes.items;
    KeyedVector *events = &sweep->events;
    events->count = 0;
    /* Holes are open, so among equal offsets the returns go first. The sort is stable. */
    PUSH(*events, (Keyed){from, opening});
    for (int i = 0; i < sweep->holes.count; i++)
        if (hole_meets(&holes[i], from, to) && holes[i].to <= to)
            PUSH(*events, (Keyed){holes[i].to, RETURNS});
    for (int i = 0; i < sweep->holes.count; i++)
        if (hole_meets(&holes[i], from, to) && holes[i].from >= from)
            PUSH(*events, (Keyed){holes[i].from, LEAVES});
    PUSH(*events, (Keyed){to, closing});
    sort_keyed(events->items, events->count);

    sweep->extremes.count = 0;
    for (int i = 1; i < events->count; i++)
        if (events->items[i - 1].index == opening && events->items[i].index == closing)
            PUSH(sweep->extremes, (events->items[i - 1].key + events->items[i].key) / 2);
}

bool sweep_list_points(const EdgeSweep *sweep, double offset, Lists *lists)
{
    Ints *entries = &lists->entries;
    int count = entries->count;
    host_poll();
    RESERVE(*entries, sweep->holes.count);
    for (int i = 0; i < sweep->holes.count; i++) {
        /* Written in any case, so that this hot loop needs no branch. */
        entries->items[count] = sweep->holes.items[i].point;
        if (!hole_contains(&sweep->holes.items[i], offset))
            count++;
    }
    if (count == entries->count)
        return false;
    entries->count = count;
    lists_close(lists);
    return true;
}
