/* One-way rules, as OpenStreetMap, its loaders, OSMnx and Geofabrik write them. */
#ifndef STALOC_PG_IO_ONE_WAY_H
#define STALOC_PG_IO_ONE_WAY_H

#include "pg/io/column.h"

typedef enum {
    WAY_UNSTATED,
    WAY_UNKNOWN,
    WAY_BOTH,
    WAY_FORWARDS,
    WAY_BACKWARDS,
    WAY_LETTER_F, /* forwards to Geofabrik, or false */
    WAY_LETTER_T  /* backwards to Geofabrik, or true */
} Way;

typedef struct {
    Way stated;
    bool is_implied; /* a roundabout or motorway runs forwards unless stated otherwise */
} RowWay;

typedef struct {
    Column *columns[4]; /* those that tell of the rules, to be bound by position where they exist */
    VECTOR(RowWay) rows;
    int taken; /* values of the current row */
    bool has_letter_b;
    const char *first_unknown;
    int first_unknown_row;
} OneWays;

OneWays *one_ways_new(void);
/* The column that states the rules, or NULL. The others only add to it. */
const Column *one_ways_column(const OneWays *ways);

/* Fails if the column can be read in two ways, and gives a notice of unknown values. */
void one_ways_check(const OneWays *ways, const Column *ids);
/* Direction 0 is forwards, and 1 backwards. */
bool one_ways_close(const OneWays *ways, int row, int direction);

#endif
