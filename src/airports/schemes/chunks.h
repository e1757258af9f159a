/* The dense case of Adamaszek, Antoniadis and Mömke. It needs points in the plane and one airport cost. */
#ifndef STALOC_AIRPORTS_SCHEMES_CHUNKS_H
#define STALOC_AIRPORTS_SCHEMES_CHUNKS_H

#include "airports/core/layout.h"

bool has_uniform_airports(const Cities *cities);

/* The length of a railway that costs `cost`, kept positive and finite so that it can size a grid. */
double length_costing(const AirportProblem *problem, double cost);

/* The railways that remain when the trees or paths are cut into chunks. */
Edges cut_into_chunks(const Cities *cities, const Edges *railways, double epsilon);

/* For paths, `order` is a short path through all cities; it stands in for the scheme without capacity. */
void lay_out_by_chunks(const Cities *cities, double epsilon, const int *order, Layout *layout);

#endif
