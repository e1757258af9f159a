/* Requests that are plainly impossible. Both fail with the numbers. */
#ifndef STALOC_AIRPORTS_REFUSALS_H
#define STALOC_AIRPORTS_REFUSALS_H

#include "airports/cities.h"

void check_loads(const Cities *cities);
/* Needs the spanning forest, and sets least_components. */
void check_parts(Cities *cities);

#endif
