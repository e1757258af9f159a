/*
 * The round driver. A solver states its strategy as a table of techniques, and the driver gives each its
 * turn, round after round, until the incumbent suffices or time is up. A named method is a subset of the
 * table.
 *
 * Effort is counted in work, about a nanosecond each, and doubles every round. So no technique starves
 * another, the last round costs as much as all before it, and a search that the deadline did not cut short
 * repeats exactly. In round r a technique gets
 *
 *     first_work * 2^r * share * setback^(its fruitless turns in a row, up to most_setbacks).
 */
#ifndef STALOC_SEARCH_DRIVER_H
#define STALOC_SEARCH_DRIVER_H

#include "search/incumbent.h"

/* A set of a family's methods, such as METHOD(SITES_AUTO) | METHOD(SITES_MIP). */
typedef unsigned Methods;
#define METHOD(method) (1U << (method))
#define EVERY_METHOD (~0U)

typedef struct {
    int round; /* from 0 */
    int64_t work;
} Turn;

typedef enum { TURN_HELPED, TURN_FRUITLESS } TurnResult;

/* As a technique's share: it runs until it is done, or time is up. Its turn's work is 0. */
#define UNLIMITED_SHARE INFINITY

typedef struct {
    const char *name;
    const char *phase; /* for last_run() and the progress view; NULL stays in the present one */
    Methods methods;
    int first_round;
    bool (*applies)(const void *solver, int round); /* NULL: always */
    double share;                                   /* of the round's work */
    double setback;                                 /* what a fruitless turn leaves of the share */
    int most_setbacks;
    TurnResult (*step)(void *solver, Turn turn);
} Technique;

typedef struct {
    const Technique *items;
    int count;
} Strategy;

#define STRATEGY(table) ((Strategy){.items = (table), .count = LENGTH_OF(table)})

enum { MOST_TECHNIQUES = 16, ALL_ROUNDS = INT_MAX };

typedef struct {
    Strategy strategy;
    void *solver;    /* passed to the techniques */
    Methods methods; /* a technique runs if it belongs to any of them */
    int64_t first_work;
    int rounds; /* at most */

    const Incumbent *best;
    double offset;   /* what the user's objective has beyond the incumbent's, such as required sites */
    bool is_negated; /* the user's objective is minus that sum */
    bool is_nested;  /* in another problem, to which the user's gap, the phases and the progress belong */
    bool (*is_done)(const void *solver); /* one more reason to stop, or NULL */

    int round; /* the next one */
    uint8_t setbacks[MOST_TECHNIQUES];
} Driver;

/* As `applies`, for a technique that has one turn only. */
bool is_first_round(const void *solver, int round);

/* Runs rounds until there are none left, or the search is finished. */
void driver_run(Driver *driver);

/* One round, for the parts of a problem that keep pace with the whole. */
void driver_run_round(Driver *driver, int round);

/* Reports progress, and tells whether the incumbent suffices, the solver is done or time is up. */
bool driver_is_finished(const Driver *driver);

/* The work of a round, up to more than any deadline allows. */
static inline int64_t work_in_round(int64_t first, int round)
{
    return (int64_t)MIN(ldexp((double)first, round), 0x1p55);
}

#endif
