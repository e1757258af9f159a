/* Driving a course with given sites open. Flags are per site, and lengths per halt. */
#ifndef STALOC_REFUELLING_COURSES_DRIVE_H
#define STALOC_REFUELLING_COURSES_DRIVE_H

#include "refuelling/courses/course.h"

typedef struct {
    double reach;                  /* the longest stretch between two stations */
    double *arrivals, *departures; /* the least range used since a station */
    double *onward, *ahead;        /* the least range needed up to a station, on leaving and on arriving */
    int *open_bridges;
    bool *spare_flags; /* all false between calls */
    int64_t work;
} Drive;

Drive drive_new(double reach, int site_count);

/* Whether the course can be driven. Sets what can_get_to says. */
bool drive_forwards(Drive *drive, const Course *course, const bool *is_open);
/* Sets what can_finish_from says. */
void drive_backwards(Drive *drive, const Course *course, const bool *is_open);
/* Sets what is_in_reach says, for a full tank at this halt and no other station. */
void drive_from(Drive *drive, const Course *course, int halt);

static inline bool is_in_reach(const Drive *drive, const Course *course, int halt)
{
    return drive->arrivals[halt] + course->halts[halt].driveway <= drive->reach;
}

static inline bool can_get_to(const Drive *drive, const Course *course, int halt)
{
    return course->halts[halt].is_first || is_in_reach(drive, course, halt);
}

/* It sums from the other end, so it is a little more lenient than driving forwards. */
static inline bool can_finish_from(const Drive *drive, const Course *course, int halt)
{
    double needed = drive->onward[halt] + course->halts[halt].driveway;
    return course->halts[halt].is_last || needed * (1 - SUM_ERROR) <= drive->reach;
}

bool course_is_served(Drive *drive, const Course *course, const bool *is_open);

/*
 * The same, and appends the sites that would each change that: by closing if it is served, else by opening.
 * `is_open` is changed, and restored.
 */
bool course_assess(Drive *drive, const Course *course, bool *is_open, Ints *deciding);

/* For a course that is not served, sets closed sites of which it needs one. Later ones lead further. */
void course_find_need(Drive *drive, const Course *course, const bool *is_open, Ints *need);

#endif
