/* The need of a web that fractional sites supply the least. */
#ifndef STALOC_REFUELLING_BOUND_BOTTLENECK_H
#define STALOC_REFUELLING_BOUND_BOTTLENECK_H

#include "refuelling/courses/drive.h"

typedef struct Bottleneck Bottleneck;

Bottleneck *bottleneck_new(Drive *drive, int site_count);

/* Sets sites of which the course needs one. False if it finds none whose values add up to less than 1. */
bool find_bottleneck(Bottleneck *bottleneck, const Course *course, const double *values, Ints *need);

#endif
