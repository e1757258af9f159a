/* Choosing refuelling stations for flows. */
#ifndef STALOC_REFUELLING_REFUELLING_H
#define STALOC_REFUELLING_REFUELLING_H

#include "refuelling/check.h"

typedef enum { REFUEL_AUTO, REFUEL_GREEDY, REFUEL_LOCAL_SEARCH, REFUEL_MIP } RefuelMethod;
extern const char *const REFUEL_METHODS[];

RefuelPlan place_refuelling(RefuelModel *model, RefuelMethod method);

#endif
