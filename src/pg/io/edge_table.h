/* The columns of the `edges` source, as they are read. */
#ifndef STALOC_PG_IO_EDGE_TABLE_H
#define STALOC_PG_IO_EDGE_TABLE_H

#include "geo/measured.h"
#include "pg/io/description.h"
#include "pg/io/one_way.h"
#include "pg/io/source.h"

typedef enum {
    EDGES_FOR_SITES,      /* bare edges are two-way, and cost their length */
    EDGES_FOR_CATCHMENTS, /* the same, but rows need ids */
    EDGES_FOR_CHARGERS,   /* bare edges cost `cost` and `reverse_cost`, under the argument `directed` */
    EDGES_FOR_COVER,      /* the graph's lengths are the costs; one-way travel is refused; rows need ids */
    EDGES_FOR_WALKS,      /* bare edges are read as staloc.network(edges, travel => 'two_way') */
    EDGES_FOR_REPORT      /* bare edges are read as staloc.network(edges); rows need no ids */
} EdgesUse;

typedef struct {
    const Description *description;
    bool is_described;
    EdgesUse use;
    Column *extra;

    int count;
    Column ids, source, target, geom;
    Column metres, length, cost, reverse_cost; /* NaN where NULL or missing */
    Column named_cost, named_reverse;          /* those of the description */
    OneWays *one_ways;
    /* Where `length` occurs twice, `length` is the later one, and these are the other numbers: one may be it.
     */
    bool repeats_length;
    Column *namesakes;
    int namesake_count;
    MeasuredLines measured; /* if there is geometry */
} EdgeTable;

/* Fills a table whose first four members are set. */
void edge_table_read(Call *call, EdgeTable *table);

/* As in pgRouting. A NULL closes nothing. */
static inline bool cost_closes(double cost)
{
    return cost < 0 || isinf(cost);
}

static inline bool edge_table_has_signs(const EdgeTable *table)
{
    return table->cost.present && table->reverse_cost.present;
}

/* Whether the column's values, where they close nothing, are about these. */
bool column_is_about(const Column *column, const double *values);
/* Whether they are the lines' lengths in degrees, as osm2pgrouting writes `length` and `cost`. */
bool column_is_in_degrees(const EdgeTable *table, const Column *column);

#endif
