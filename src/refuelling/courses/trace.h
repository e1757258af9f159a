/* Finding the courses from one terminal to others. */
#ifndef STALOC_REFUELLING_COURSES_TRACE_H
#define STALOC_REFUELLING_COURSES_TRACE_H

#include "refuelling/courses/course.h"
#include "refuelling/problem.h"

typedef struct Tracer Tracer;

/* Only the usable sites become halts. */
Tracer *tracer_new(const RefuelProblem *problem, const bool *is_usable);

/* Turned courses are those that lead to the terminal. The rule for range is the same from either end. */
void tracer_start(Tracer *tracer, int terminal, bool is_turned);

/* The course to a terminal, which has no halts if there is no path. */
Course tracer_course(Tracer *tracer, int terminal);

#endif
