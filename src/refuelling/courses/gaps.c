/*
 * Give each halt on a line the interval around it of half the range less its driveway, and let that of a
 * first or last halt run on for ever. One halt is in reach of another exactly if their intervals meet. So the
 * line can be driven exactly if the open sites' intervals cover it.
 *
 * It is enough to cover the places where an interval has just ended and the next event is a start, as every
 * other place lies in all the intervals of one of those. They are the gaps.
 */
#include "refuelling/courses/gaps.h"

#include "base/sort.h"

/* False unless each halt has a link from the one before, and no link is a short cut past those. */
static bool find_positions(const Course *course, double *positions)
{
    for (int at = 1; at < course->halt_count; at++) {
        positions[at] = INFINITY;
        for (int link = links_start(course, at); link < course->halts[at].links_end; link++)
            if (course->links[link].tail == at - 1)
                positions[at] = positions[at - 1] + course->links[link].length;
        if (isinf(positions[at]))
            return false;
        for (int link = links_start(course, at); link < course->halts[at].links_end; link++) {
            HaltLink other = course->links[link];
            if (other.tail < at && positions[other.tail] + other.length < positions[at] * (1 - SUM_ERROR))
                return false;
        }
    }
    return true;
}

/*
 * The ends of the intervals in order, with starts first on ties. An index is twice the halt, plus 1 at an
 * end.
 */
static KeyedVector events_of(const Course *course, const double *positions, double reach)
{
    KeyedVector events = {0};
    RESERVE(events, 2 * (int64_t)course->halt_count);
    for (int is_end = 0; is_end < 2; is_end++) {
        for (int at = 0; at < course->halt_count; at++) {
            const Halt *halt = &course->halts[at];
            double radius = reach / 2 - halt->driveway;
            double start = halt->is_first ? -INFINITY : positions[at] - radius;
            double end = halt->is_last ? INFINITY : positions[at] + radius;
            if (start <= end)
                PUSH(events, (Keyed){.key = is_end ? end : start, .index = 2 * at + is_end});
        }
    }
    sort_keyed(events.items, events.count);
    return events;
}

static void sweep(Course *course, const KeyedVector *events, Bridge *bridges)
{
    int *bridge_of = NEW(int, course->halt_count), count = 0;
    bool has_ended = true;
    for (int i = 0; i < events->count; i++) {
        int at = events->items[i].index / 2;
        bool is_end = events->items[i].index % 2;
        double place = events->items[i].key;
        if (has_ended && (is_end ? place == INFINITY : place > -INFINITY)) {
            course->gap_count++;
            has_ended = false;
        }
        if (is_end) {
            bridges[bridge_of[at]].last = course->gap_count - 1;
            has_ended = place < INFINITY;
        } else {
            bridge_of[at] = count;
            bridges[count++] = (Bridge){.site = course->halts[at].site, .first = course->gap_count};
        }
    }
    course->gap_count += has_ended;
    for (int i = 0; i < count; i++)
        if (bridges[i].first <= bridges[i].last)
            bridges[course->bridge_count++] = bridges[i];
    course->bridges = bridges;
}

void course_find_gaps(Course *course, double reach)
{
    Scope scope = scope_open();
    double *positions = NEW(double, course->halt_count);
    if (find_positions(course, positions)) {
        KeyedVector events = events_of(course, positions, reach);
        Bridge *bridges = NEW(Bridge, events.count / 2);
        sweep(course, &events, bridges);
        scope_keep(scope, bridges);
    }
    scope_close(scope);
}
