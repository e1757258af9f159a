/* A first solution of either shape when airports or components are scarce. */
#ifndef STALOC_AIRPORTS_START_PACKING_H
#define STALOC_AIRPORTS_START_PACKING_H

#include "airports/core/layout.h"

/* Packs the cities, heaviest first, around fixed airports. */
void build_by_packing(const Cities *cities, Layout *layout);

#endif
