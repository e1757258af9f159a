/* assign takes the nearest site, which may undo a plan that honours capacities. */
#ifndef STALOC_PG_ENTRY_SITES_OVERLOAD_H
#define STALOC_PG_ENTRY_SITES_OVERLOAD_H

#include "pg/entry/sites/located.h"

/* Warns if a capacity is exceeded, or else if the sites' own `covers` say otherwise. `site_of` may hold NONE.
 */
void warn_of_overload(Call *call, const SiteInput *input, const int *site_of);

#endif
