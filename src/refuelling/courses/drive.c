/*
 * On a web, the least range used on arrival at each halt follows from that at the halts before it. Less is
 * never worse, so one number per halt stands for all the paths that tie, and a pass takes linear time. Loops
 * need more passes, until nothing changes. On a line, the gaps give the same answers faster.
 */
#include "refuelling/courses/drive.h"

/* What a halt and a link of a web, and a bridge of a line, cost in units of work. */
enum { WEB_WORK = 2, LINE_WORK = 3, COURSE_WORK = 70 };

Drive drive_new(double reach, int site_count)
{
    return (Drive){.reach = reach,
                   .arrivals = NEW(double, site_count),
                   .departures = NEW(double, site_count),
                   .onward = NEW(double, site_count),
                   .ahead = NEW(double, site_count),
                   .open_bridges = NEW(int, site_count + 1),
                   .spare_flags = NEW(bool, site_count)};
}

static void forget(Drive *drive, const Course *course, double *first, double *second)
{
    /* A web may have a link for every two halts. */
    host_poll();
    for (int halt = 0; halt < course->halt_count; halt++)
        first[halt] = second[halt] = INFINITY;
    drive->work += COURSE_WORK + WEB_WORK * (int64_t)course->halt_count;
}

static bool needs_another_pass(const Course *course, bool has_changed)
{
    if (!course->has_loops)
        return false;
    host_poll();
    return has_changed;
}

/* Nothing is reached before the halt `start`, unless by a loop. */
static bool spread_forwards(Drive *drive, const Course *course, const bool *is_open, int start)
{
    bool is_served = false, has_changed;
    start = course->has_loops ? 0 : start;
    do {
        has_changed = false;
        int link = links_start(course, start);
        drive->work +=
            WEB_WORK * ((int64_t)course->halt_count - start + links_start(course, course->halt_count) - link);
        for (int at = start; at < course->halt_count; at++) {
            const Halt *halt = &course->halts[at];
            double used = INFINITY;
            for (; link < halt->links_end; link++)
                used = MIN(used, drive->departures[course->links[link].tail] + course->links[link].length);
            drive->arrivals[at] = used;
            if (is_open[halt->site] && can_get_to(drive, course, at)) {
                used = MIN(used, halt->driveway);
                is_served |= halt->is_last;
            }
            has_changed |= used < drive->departures[at];
            drive->departures[at] = MIN(drive->departures[at], used);
        }
    } while (needs_another_pass(course, has_changed));
    return is_served;
}

bool drive_forwards(Drive *drive, const Course *course, const bool *is_open)
{
    forget(drive, course, drive->arrivals, drive->departures);
    for (int at = 0; at < course->halt_count; at++)
        if (course->halts[at].is_first && is_open[course->halts[at].site])
            return spread_forwards(drive, course, is_open, at);
    return false;
}

void drive_from(Drive *drive, const Course *course, int halt)
{
    forget(drive, course, drive->arrivals, drive->departures);
    drive->departures[halt] = course->halts[halt].driveway;
    spread_forwards(drive, course, drive->spare_flags, halt);
}

void drive_backwards(Drive *drive, const Course *course, const bool *is_open)
{
    forget(drive, course, drive->onward, drive->ahead);
    bool has_changed;
    do {
        has_changed = false;
        for (int at = course->halt_count - 1; at >= 0; at--) {
            const Halt *halt = &course->halts[at];
            double needed = drive->onward[at];
            if (is_open[halt->site] && can_finish_from(drive, course, at))
                needed = MIN(needed, halt->driveway);
            if (needed >= drive->ahead[at] || needed * (1 - SUM_ERROR) > drive->reach)
                continue;
            has_changed = true;
            drive->ahead[at] = needed;
            drive->work += WEB_WORK * (int64_t)(halt->links_end - links_start(course, at));
            for (int link = links_start(course, at); link < halt->links_end; link++) {
                double *onward = &drive->onward[course->links[link].tail];
                *onward = MIN(*onward, needed + course->links[link].length);
            }
        }
    } while (needs_another_pass(course, has_changed));
}

/* A line's first and last gap that no open site bridges, or NONE. */
typedef struct {
    int first, last;
    int open_count; /* in drive->open_bridges */
} OpenGaps;

static OpenGaps open_gaps(Drive *drive, const Course *course, const bool *is_open)
{
    int count = 0;
    for (int i = 0; i < course->bridge_count; i++) {
        drive->open_bridges[count] = i;
        count += is_open[course->bridges[i].site];
    }
    drive->work += COURSE_WORK + LINE_WORK * (int64_t)course->bridge_count;
    OpenGaps gaps = {.first = NONE, .last = NONE, .open_count = count};
    for (int i = 0, next = 0; i <= count; i++) {
        const Bridge *bridge = i < count ? &course->bridges[drive->open_bridges[i]] : NULL;
        int start = bridge ? bridge->first : course->gap_count;
        if (start > next) {
            gaps.first = gaps.first == NONE ? next : gaps.first;
            gaps.last = start - 1;
        }
        if (bridge)
            next = MAX(next, bridge->last + 1);
    }
    return gaps;
}

static void add_bridges_over(const Course *course, int first, int last, Ints *sites)
{
    for (int i = 0; i < course->bridge_count && course->bridges[i].first <= first; i++)
        if (course->bridges[i].last >= last)
            PUSH(*sites, course->bridges[i].site);
}

static void add_sole_bridges(const Drive *drive, const Course *course, int open_count, Ints *sites)
{
    for (int i = 0, next = 0; i < open_count; i++) {
        Bridge bridge = course->bridges[drive->open_bridges[i]];
        int alone = next; /* the first of its gaps that no other has been seen to bridge */
        for (int later = i + 1; later < open_count && alone <= bridge.last; later++) {
            const Bridge *other = &course->bridges[drive->open_bridges[later]];
            if (other->first > alone)
                break;
            alone = MAX(alone, other->last + 1);
        }
        if (alone <= bridge.last)
            PUSH(*sites, bridge.site);
        next = MAX(next, bridge.last + 1);
    }
}

static bool assess_web(Drive *drive, const Course *course, bool *is_open, Ints *deciding)
{
    bool is_served = drive_forwards(drive, course, is_open);
    drive_backwards(drive, course, is_open);
    int start = deciding->count;
    for (int at = 0; at < course->halt_count; at++) {
        int site = course->halts[at].site;
        if (is_open[site] == is_served && can_get_to(drive, course, at) && can_finish_from(drive, course, at))
            PUSH(*deciding, site);
    }
    if (!is_served)
        return false;
    int kept = start;
    for (int i = start; i < deciding->count; i++) {
        int site = deciding->items[i];
        poll_at(i);
        is_open[site] = false;
        if (!drive_forwards(drive, course, is_open))
            deciding->items[kept++] = site;
        is_open[site] = true;
    }
    deciding->count = kept;
    return true;
}

bool course_is_served(Drive *drive, const Course *course, const bool *is_open)
{
    if (course_is_line(course))
        return open_gaps(drive, course, is_open).first == NONE;
    return drive_forwards(drive, course, is_open);
}

bool course_assess(Drive *drive, const Course *course, bool *is_open, Ints *deciding)
{
    if (!course_is_line(course))
        return assess_web(drive, course, is_open, deciding);
    OpenGaps gaps = open_gaps(drive, course, is_open);
    if (gaps.first == NONE)
        add_sole_bridges(drive, course, gaps.open_count, deciding);
    else
        add_bridges_over(course, gaps.first, gaps.last, deciding);
    return gaps.first == NONE;
}

/*
 * On a web, any way through must leave the open sites for a closed one that they reach. Of those, the last
 * that it uses leads to the end without the others, so only such ones are needed.
 */
void course_find_need(Drive *drive, const Course *course, const bool *is_open, Ints *need)
{
    need->count = 0;
    if (course_is_line(course)) {
        int gap = open_gaps(drive, course, is_open).first;
        add_bridges_over(course, gap, gap, need);
        return;
    }
    drive_forwards(drive, course, is_open);
    bool *is_beyond = drive->spare_flags;
    for (int at = 0; at < course->halt_count; at++)
        is_beyond[course->halts[at].site] = !can_get_to(drive, course, at);
    drive_backwards(drive, course, is_beyond);
    for (int at = 0; at < course->halt_count; at++) {
        int site = course->halts[at].site;
        if (!is_beyond[site] && !is_open[site] && can_finish_from(drive, course, at))
            PUSH(*need, site);
        is_beyond[site] = false;
    }
}
