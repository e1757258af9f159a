/* Moves stops from side streets onto their routes, where that loses nothing. */
#ifndef STALOC_STOPS_WALKING_SETTLING_H
#define STALOC_STOPS_WALKING_SETTLING_H

#include "stops/walking/core/ground.h"

/* For stops on streets. Costs and the spacing are kept. Returns the weight that is newly served. */
double settle_on_routes(Ground *ground, const double *weights, Stands *stands);

#endif
