/* Branch and cut, with cuts against cycles and overloaded components. */
#ifndef STALOC_AIRPORTS_BOUND_PROGRAM_H
#define STALOC_AIRPORTS_BOUND_PROGRAM_H

#include "airports/core/layout.h"

int64_t railway_count(const Cities *cities);

/* `work_limit` is as in MipOptions. The bound becomes infinite if there is no solution. */
void lay_out_by_mip(const Cities *cities, Layout *layout, int64_t work_limit);

#endif
