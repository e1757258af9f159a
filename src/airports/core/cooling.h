/* The temperature that the searches for forests and for paths share. */
#ifndef STALOC_AIRPORTS_CORE_COOLING_H
#define STALOC_AIRPORTS_CORE_COOLING_H

#include "airports/core/layout.h"
#include "base/random.h"
#include "search/annealing.h"

typedef struct {
    Schedule schedule;
    double typical;                    /* the cost of a railway to a near neighbour */
    double first, last, temperature;   /* as costs */
    int64_t record_every, recorded_at; /* in work */
} Cooling;

/* The temperatures are in typical railways. The first is lowered if there is little work per city. */
Cooling cooling_new(const Cities *cities, Schedule schedule, double first, double last);
bool cooling_goes_on(Cooling *cooling, int64_t work);

/* Copying a large solution takes long, so a new best one is only recorded now and then. */
bool cooling_should_record(Cooling *cooling, double cost, const Layout *layout, int64_t work);

#endif
