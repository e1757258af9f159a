/* The whole problem as an integer program. */
#ifndef STALOC_REFUELLING_BOUND_PROGRAM_H
#define STALOC_REFUELLING_BOUND_PROGRAM_H

#include "refuelling/bound/needs.h"

/* The model must have a plan, and all its needs listed. `work` is as for mip_solve. */
void solve_station_program(Needs *needs, int64_t work);

#endif
