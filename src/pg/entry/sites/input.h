/* The sources of the functions that choose among given sites. */
#ifndef STALOC_PG_ENTRY_SITES_INPUT_H
#define STALOC_PG_ENTRY_SITES_INPUT_H

#include "pg/entry/sites/located.h"

/* Reads `sites` and `demand`, with `edges` or `distances` if given. */
SiteInput read_site_input(Call *call);

/* Keeps the flagged demand, and applies on_unreachable to the rest. */
void keep_reachable(Call *call, SiteInput *input, const bool *is_reachable);

#endif
