/* Which columns of the edges give lengths, costs and directions, and what they come to for each row. */
#ifndef STALOC_PG_IO_EDGE_COSTS_H
#define STALOC_PG_IO_EDGE_COSTS_H

#include "pg/io/edge_table.h"

typedef struct {
    const Column *length_column;   /* NULL if the lines are measured */
    const Column *cost_columns[2]; /* forwards and backwards; NULL for the length, and for the same again */
    const Column *rule_column;     /* which closes directions beside those; else NULL */
    bool is_two_way;               /* the cheaper direction counts for both */
    bool is_in_degrees;            /* the forward cost */

    double *lengths;  /* per row */
    double *costs[2]; /* per row; INFINITY if closed */
} EdgeCosts;

/* `is_directed` is the argument that bare edges have in place_chargers. */
EdgeCosts edge_costs_of(const EdgeTable *table, bool is_directed);

/* Says in last_run().details which column, unit and direction are used. */
void edge_costs_note(const EdgeTable *table, const EdgeCosts *costs, const Frame *frame);
/* The same for lines that come without any other column. */
void note_travel_on_lines(const Frame *frame);

#endif
