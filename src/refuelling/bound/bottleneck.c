/*
 * A web has too many needs to list: they are the sets of halts that cut every way through. The one of least
 * value is a minimum cut, found by a maximum flow in which each halt passes no more than its value.
 *
 * Only the halts with the largest fractional values take part. That cannot make a need false, as it is read
 * off the course itself, from the halts on the start's side of the cut.
 */
#include "refuelling/bound/bottleneck.h"

#include "base/sort.h"

/* Each halt that takes part is a bit in a word. */
enum { MOST_PARTS = 64 };
/* Smaller values, and smaller rests of a capacity, count as none. */
static const double LEAST_VALUE = 1e-4;

typedef uint64_t Parts;
#define PART(part) ((Parts)1 << (part))
#define FOR_PARTS(part, parts)                                                                               \
    for (Parts rest_ = (parts), part; rest_ && ((part) = (Parts)__builtin_ctzll(rest_), true);               \
         rest_ &= rest_ - 1)

/* A part has an entry, which is vertex 2 * part, and an exit, the next vertex. */
struct Bottleneck {
    Drive *drive;
    bool *is_open;     /* per site; false between calls */
    KeyedVector halts; /* per part, with its negated value */
    Parts firsts, lasts;
    Parts next[MOST_PARTS], feeding[MOST_PARTS]; /* those in reach of it, and those that send it flow */
    double passed[MOST_PARTS], sent[MOST_PARTS][MOST_PARTS];
    Parts entered, left;
    int came_from[2 * MOST_PARTS];
};

Bottleneck *bottleneck_new(Drive *drive, int site_count)
{
    Bottleneck *bottleneck = NEW(Bottleneck, 1);
    bottleneck->drive = drive;
    bottleneck->is_open = NEW(bool, site_count);
    RESERVE(bottleneck->halts, site_count);
    return bottleneck;
}

static void choose_parts(Bottleneck *bottleneck, const Course *course, const double *values)
{
    KeyedVector *halts = &bottleneck->halts;
    halts->count = 0;
    for (int at = 0; at < course->halt_count; at++)
        if (values[course->halts[at].site] >= LEAST_VALUE)
            PUSH(*halts, (Keyed){.key = -MIN(values[course->halts[at].site], 1.0), .index = at});
    if (halts->count > MOST_PARTS) {
        select_smallest(halts->items, halts->count, MOST_PARTS);
        halts->count = MOST_PARTS;
    }
    bottleneck->firsts = bottleneck->lasts = 0;
    for (int part = 0; part < halts->count; part++) {
        const Halt *halt = &course->halts[halts->items[part].index];
        bottleneck->firsts |= halt->is_first ? PART(part) : 0;
        bottleneck->lasts |= halt->is_last ? PART(part) : 0;
        bottleneck->next[part] = bottleneck->feeding[part] = 0;
        bottleneck->passed[part] = 0;
        if (halt->is_last)
            continue;
        drive_from(bottleneck->drive, course, halts->items[part].index);
        for (int other = 0; other < halts->count; other++)
            if (other != part && is_in_reach(bottleneck->drive, course, halts->items[other].index))
                bottleneck->next[part] |= PART(other);
    }
}

/* What more can pass from one vertex to the next. */
static double rest_between(const Bottleneck *bottleneck, int from, int to)
{
    int part = from / 2;
    if (to / 2 != part)
        return from % 2 ? INFINITY : bottleneck->sent[to / 2][part];
    return from % 2 ? bottleneck->passed[part]
                    : -bottleneck->halts.items[part].key - bottleneck->passed[part];
}

/* A breadth-first search for a way with room. Gives the exit at which it ends, or NONE. */
static int find_way(Bottleneck *bottleneck)
{
    int queue[2 * MOST_PARTS], count = 0;
    bottleneck->entered = bottleneck->firsts;
    bottleneck->left = 0;
    FOR_PARTS(part, bottleneck->firsts)
    {
        queue[count++] = 2 * (int)part;
        bottleneck->came_from[2 * part] = NONE;
    }
    for (int i = 0; i < count; i++) {
        int vertex = queue[i], own = vertex / 2;
        bool is_exit = vertex % 2;
        if (is_exit && (bottleneck->lasts & PART(own)))
            return vertex;
        Parts *seen = is_exit ? &bottleneck->entered : &bottleneck->left;
        Parts fresh = is_exit ? bottleneck->next[own] : bottleneck->feeding[own];
        if (rest_between(bottleneck, vertex, vertex ^ 1) >= LEAST_VALUE)
            fresh |= PART(own);
        FOR_PARTS(part, fresh & ~*seen)
        {
            queue[count] = 2 * (int)part + !is_exit;
            bottleneck->came_from[queue[count++]] = vertex;
        }
        *seen |= fresh;
    }
    return NONE;
}

static void send(Bottleneck *bottleneck, int tail, int head, double amount)
{
    double *sent = &bottleneck->sent[tail][head];
    *sent = (bottleneck->feeding[head] & PART(tail) ? *sent : 0) + amount;
    bottleneck->feeding[head] &= ~PART(tail);
    bottleneck->feeding[head] |= *sent >= LEAST_VALUE ? PART(tail) : 0;
}

static double push_flow(Bottleneck *bottleneck, int end)
{
    const int *came_from = bottleneck->came_from;
    double amount = INFINITY;
    for (int to = end; came_from[to] != NONE; to = came_from[to])
        amount = MIN(amount, rest_between(bottleneck, came_from[to], to));
    for (int to = end; came_from[to] != NONE; to = came_from[to]) {
        int from = came_from[to];
        if (from / 2 == to / 2)
            bottleneck->passed[to / 2] += to % 2 ? amount : -amount;
        else if (from % 2)
            send(bottleneck, from / 2, to / 2, amount);
        else
            send(bottleneck, to / 2, from / 2, -amount);
    }
    return amount;
}

/* Opens the sites on the start's side of a minimum cut. False if that has a value of 1 or more. */
static bool open_before_cut(Bottleneck *bottleneck, const Course *course, const double *values)
{
    choose_parts(bottleneck, course, values);
    double flow = 0;
    for (int end = find_way(bottleneck); end != NONE; end = find_way(bottleneck)) {
        bottleneck->drive->work += 10 * (int64_t)bottleneck->halts.count;
        flow += push_flow(bottleneck, end);
        if (flow >= 1)
            return false;
    }
    FOR_PARTS(part, bottleneck->left)
    bottleneck->is_open[course->halts[bottleneck->halts.items[part].index].site] = true;
    return true;
}

bool find_bottleneck(Bottleneck *bottleneck, const Course *course, const double *values, Ints *need)
{
    Drive *drive = bottleneck->drive;
    bool *is_open = bottleneck->is_open, is_fractional = false;
    for (int at = 0; at < course->halt_count; at++) {
        int site = course->halts[at].site;
        is_open[site] = values[site] >= 1;
        is_fractional |= values[site] >= LEAST_VALUE && values[site] < 1;
    }
    /* A cut of less than 1 holds no whole site, so those stay open. */
    bool has_need = !drive_forwards(drive, course, is_open);
    if (has_need && is_fractional)
        has_need = open_before_cut(bottleneck, course, values) && !drive_forwards(drive, course, is_open);
    if (has_need)
        course_find_need(drive, course, is_open, need);
    for (int at = 0; at < course->halt_count; at++)
        is_open[course->halts[at].site] = false;
    return has_need;
}
