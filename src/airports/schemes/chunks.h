/*
 * The dense case of Adamaszek, Antoniadis and Mömke: a solution without capacity is cut into chunks of about
 * epsilon times the capacity, which are put together again by grid cell. It needs points in the plane and one
 * airport cost.
 */
#ifndef STALOC_AIRPORTS_SCHEMES_CHUNKS_H
#define STALOC_AIRPORTS_SCHEMES_CHUNKS_H

#include "airports/layout.h"

bool has_uniform_airports(const Cities *cities);

/* The railways that remain when the trees or paths are cut into chunks. */
Edges cut_into_chunks(const Cities *cities, const Edges *railways, double epsilon);

/* For paths, `order` is a short path through all cities; it stands in for the scheme without capacity. */
void lay_out_by_chunks(const Cities *cities, double epsilon, const int *order, Layout *layout);

#endif
