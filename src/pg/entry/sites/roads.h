/* Sites and demand on a network. */
#ifndef STALOC_PG_ENTRY_SITES_ROADS_H
#define STALOC_PG_ENTRY_SITES_ROADS_H

#include "pg/entry/sites/located.h"
#include "pg/io/edges_source.h"

/* Also moves the input's points to the nodes, where nodes are given, and leaves out sites beyond max_access.
 */
Travel *travel_on_network(const Call *call, EdgesSource *edges, const Located *sites, const Located *demand,
                          SiteInput *input);

/* The same where the sites are their own demand. */
Travel *travel_among_sites(EdgesSource *edges, const Located *sites, SiteInput *input);

/* For a source by itself: one for each of its nodes or points. */
const Access *accesses_of_located(EdgesSource *edges, const Located *located);

#endif
