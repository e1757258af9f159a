/* A table of the portal program: the cheapest known solution for each interface of a square. */
#ifndef STALOC_AIRPORTS_SCHEMES_PORTAL_TABLE_H
#define STALOC_AIRPORTS_SCHEMES_PORTAL_TABLE_H

#include "airports/schemes/interface.h"

/* Limits the memory, and the time of joining two tables. */
enum { MOST_PORTAL_STATES = 300000 };

/* Of looking a state up, or of making one. */
enum { WORK_PER_STATE = 60 };

typedef struct {
    double limit;    /* states that must cost more are dropped */
    int beam;        /* if not 0, each table keeps only about this many of its cheapest */
    int64_t work;    /* is used up */
    int most_states; /* in one table so far */
} PortalBudget;

/* How a solution came about: the railways that its last join completed, and the traces of its halves. */
typedef struct {
    int halves[2]; /* NONE for a leaf */
    Completed completed;
} PortalTrace;

typedef struct {
    Interface interface;
    double cost;
    PortalTrace origin;
    int trace; /* where the origin is recorded, once the square is solved; NONE for a leaf */
} PortalState;

typedef struct {
    IdMap keys; /* numbers the states, until they are ranked */
    VECTOR(PortalState) states;
    double limit; /* on their cost */
} PortalTable;

PortalTable portal_table_new(double limit);
void portal_table_free(PortalTable *table);

/* Keeps the state if it is within the limit, and the cheapest with its interface. */
static inline void portal_table_offer(PortalTable *table, const PortalState *state, PortalBudget *budget)
{
    budget->work -= WORK_PER_STATE;
    if (state->cost > table->limit)
        return;
    int number = id_map_add(&table->keys, interface_key(&state->interface));
    if (number == table->states.count)
        PUSH(table->states, *state);
    else if (state->cost < table->states.items[number].cost)
        table->states.items[number] = *state;
    budget->most_states = MAX(budget->most_states, table->states.count);
}

/*
 * Sorts by cost, after which nothing may be offered. A `beam` other than 0 keeps so many states for each
 * number of stubs, as those with more always cost more.
 */
void portal_table_rank(PortalTable *table, int beam);

/* INFINITY if it is empty. */
double portal_table_cheapest(const PortalTable *table);

#endif
