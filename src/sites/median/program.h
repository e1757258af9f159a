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

#endif
