/* First solutions under a capacity. */
#ifndef STALOC_AIRPORTS_START_CONSTRUCTION_H
#define STALOC_AIRPORTS_START_CONSTRUCTION_H

#include "airports/core/layout.h"

/* Forests: joins the two trees that save most, as long as they fit together (Esau and Williams). */
void build_by_savings(const Cities *cities, Layout *layout);

/* Paths: the cheapest way to cut these cities, in this order, into paths that fit. */
void build_by_cutting(const Cities *cities, const int *order, Layout *layout);

#endif
