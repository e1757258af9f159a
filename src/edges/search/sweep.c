#include "edges/search/sweep.h"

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
    EdgeSweep sweep = {streets, lists_transpose(&by_point, nodes), NEW(double, reaches.count)};
    int *cursor = COPY(sweep.near.starts.items, nodes);
    for (int i = 0; i < reaches.count; i++) {
        sweep.reaches[cursor[by_point.entries.items[i]]++] = reaches.items[i];
        poll_at(i);
    }
    memory_free(cursor);
    memory_free(reaches.items);
    lists_free(&by_point);
    return sweep;
}

void sweep_load(EdgeSweep *sweep, int index)
{
    Edge edge = sweep->streets->graph.edges.items[index];
    const int *starts = sweep->near.starts.items, *points = sweep->near.entries.items;
    int a = starts[edge.ends[0]], a_end = starts[edge.ends[0] + 1], b = starts[edge.ends[1]],
        b_end = starts[edge.ends[1] + 1];
    host_poll();
    sweep->holes.count = 0;
    while (a < a_end || b < b_end) {
        int point = MIN(a < a_end ? points[a] : INT_MAX, b < b_end ? points[b] : INT_MAX);
        double from = a < a_end && points[a] == point ? sweep->reaches[a++] : -INFINITY;
        double to = b < b_end && points[b] == point ? edge.length - sweep->reaches[b++] : INFINITY;
        PUSH(sweep->holes, (Hole){from, to, point});
    }
}

void sweep_find_extremes(EdgeSweep *sweep, double from, double to, bool most)
{
    /* An event's index tells whether a point comes back there. Those go first among equals. */
    KeyedVector *events = &sweep->events;
    events->count = sweep->extremes.count = 0;
    PUSH(*events, (Keyed){from, most});
    for (int returns = 1; returns >= 0; returns--)
        for (const Hole *hole = sweep->holes.items; hole < sweep->holes.items + sweep->holes.count; hole++)
            if (hole->from < hole->to && hole->from < to && hole->to > from &&
                (returns ? hole->to <= to : hole->from >= from))
                PUSH(*events, (Keyed){returns ? hole->to : hole->from, returns});
    PUSH(*events, (Keyed){to, !most});
    sort_keyed(events->items, events->count);
    for (int i = 1; i < events->count; i++)
        if (events->items[i - 1].index == most && events->items[i].index != most)
            PUSH(sweep->extremes, (events->items[i - 1].key + events->items[i].key) / 2);
}

bool sweep_list_points(const EdgeSweep *sweep, double offset, Lists *lists)
{
    int before = lists->entries.count;
    host_poll();
    RESERVE(lists->entries, sweep->holes.count);
    for (int i = 0; i < sweep->holes.count; i++) {
        lists->entries.items[lists->entries.count] = sweep->holes.items[i].point;
        lists->entries.count += !hole_contains(&sweep->holes.items[i], offset);
    }
    if (lists->entries.count > before)
        lists_close(lists);
    return lists->entries.count > before;
}
