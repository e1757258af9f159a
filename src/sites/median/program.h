/* The p-median problem over the remaining offers, as an integer program. */
#ifndef STALOC_SITES_MEDIAN_PROGRAM_H
#define STALOC_SITES_MEDIAN_PROGRAM_H

#include "sites/median/offers.h"

/* `work_limit` is as in MipOptions. */
void choose_medians_by_mip(const Offers *offers, Medians *medians, int64_t work_limit);

#endif
