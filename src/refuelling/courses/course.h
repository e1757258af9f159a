/* A course is all the cheapest paths from one place to another, reduced to the sites along them. */
#ifndef STALOC_REFUELLING_COURSES_COURSE_H
#define STALOC_REFUELLING_COURSES_COURSE_H

#include "base/base.h"

/* A site on a course. */
typedef struct {
    int site;
    int links_end;   /* the links into it start where those of the halt before end */
    double driveway; /* driven in and out to fill up */
    bool is_first;   /* half the range gets there from the start */
    bool is_last;    /* and from there to the end */
} Halt;

/* The shortest of the cheapest paths between two halts that pass no other. */
typedef struct {
    int tail;
    double length;
} HaltLink;

/* A site on a line, and the run of gaps that it bridges. */
typedef struct {
    int site, first, last;
} Bridge;

/*
 * Without ties the halts form a line, which can be driven exactly if an open site bridges each of its gaps.
 * Any other course is a web, and has neither gaps nor bridges.
 */
typedef struct {
    const Halt *halts; /* in driving order, each site once */
    const HaltLink *links;
    const Bridge *bridges; /* by their first gaps */
    int halt_count, bridge_count, gap_count;
    bool has_loops; /* a link leads back, over roads that cost nothing */
} Course;

static inline bool course_is_line(const Course *course)
{
    return course->gap_count > 0;
}

static inline int links_start(const Course *course, int halt)
{
    return halt > 0 ? course->halts[halt - 1].links_end : 0;
}

#endif
