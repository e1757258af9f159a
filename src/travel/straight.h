/* Travel in straight lines, or on the ellipsoid along geodesics. */
#ifndef STALOC_TRAVEL_STRAIGHT_H
#define STALOC_TRAVEL_STRAIGHT_H

#include "travel/travel.h"

Travel *travel_straight(TravelPlaces places, int site_count, int demand_count);

#endif
