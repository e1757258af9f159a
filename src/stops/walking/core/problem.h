/* Stops on the streets along routes, so that demand is within a walk of one. */
#ifndef STALOC_STOPS_WALKING_CORE_PROBLEM_H
#define STALOC_STOPS_WALKING_CORE_PROBLEM_H

#include "graph/road_map.h"
#include "stops/stops.h"

typedef struct {
    const RoadMap *roads; /* with geometry */
    bool is_to_stop;      /* which matters where the two directions differ */
    const Access *demand, *existing;
    double corridor;
} WalkStreets;

typedef struct {
    StopProblem stops;          /* its tracks are the routes */
    const WalkStreets *streets; /* NULL: stops stand on the routes, and distances are straight */
    double min_spacing;
    const int64_t *demand_ids; /* for messages */
} WalkProblem;

#endif
