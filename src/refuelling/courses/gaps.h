/* Recognising a course that is a line, and finding its gaps. */
#ifndef STALOC_REFUELLING_COURSES_GAPS_H
#define STALOC_REFUELLING_COURSES_GAPS_H

#include "refuelling/courses/course.h"

/* Sets the course's gaps and bridges if it is a line. */
void course_find_gaps(Course *course, double reach);

#endif
