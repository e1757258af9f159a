/* The p-median problem over the remaining offers, as an integer program. */
#ifndef STALOC_SITES_MEDIAN_PROGRAM_H
#define STALOC_SITES_MEDIAN_PROGRAM_H

#include "sites/median/offers.h"

typedef struct {
    int64_t work; /* as in MipOptions */
    int rows;     /* a larger program is not tried */
} ProgramLimits;

/* False if the program is too large. */
bool choose_medians_by_mip(const Offers *offers, Medians *medians, ProgramLimits limits);

/*
 * What the points pay at best, plus the costs of the sites that open, which may be any number. The sites are
 * numbered from 0. The objective is INFINITY without a solution, and the bound -INFINITY if unknown.
 */
Outcome least_cost_by_mip(const Offers *offers, const Doubles *site_costs, ProgramLimits limits);

#endif
