/* Sites and demand on a network. */
#ifndef STALOC_PG_ENTRY_SITES_ROADS_H
#define STALOC_PG_ENTRY_SITES_ROADS_H

#include "pg/entry/sites/input.h"
#include "pg/io/edges_source.h"

/* What sites and demand both have. On a network, `node` may stand in for `geom`. */
typedef struct {
    const char *source;
    Column id, node, geom;
    int count;
} Located;

/* Also moves the input's points to the nodes, where nodes are given, and leaves out sites beyond max_access.
 */
Travel *travel_on_network(const Call *call, EdgesSource *edges, const Located *sites, const Located *demand,
                          SiteInput *input);

#endif
