/* The places at which vehicles stop, and then the sites, as place_chargers and place_refuelling read them. */
#ifndef STALOC_PG_ENTRY_CHARGERS_TERMINALS_H
#define STALOC_PG_ENTRY_CHARGERS_TERMINALS_H

#include "pg/io/edges_source.h"

typedef struct {
    Call *call;
    EdgesSource *edges; /* NULL for straight hops */
    Points locations;
    VECTOR(Access) accesses; /* beside them, if there are edges */
} Terminals;

Terminals terminals_new(Call *call, EdgesSource *edges);
void add_point_terminal(Terminals *terminals, const char *source, Point at);
void add_node_terminal(Terminals *terminals, Access access);

/* Reads the source "sites", with a column of flags beside `id` and `cost` unless that is NULL. */
void read_site_terminals(Terminals *terminals, Column *id, Column *cost, Column *flag);

/*
 * Warns of how the terminals attach, and leaves out the sites beyond max_access. Returns the rows of the
 * others. A stop that is too far stays, so that its trips are named as unreachable.
 */
Ints judge_terminals(Terminals *terminals, const char *source, const int64_t *stop_ids,
                     const Column *site_ids);

#endif
