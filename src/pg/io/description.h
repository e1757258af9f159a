/* What staloc.network says about a network, and the text that carries it. */
#ifndef STALOC_PG_IO_DESCRIPTION_H
#define STALOC_PG_IO_DESCRIPTION_H

#include "base/base.h"

typedef enum { HEADING_FROM_SITE, HEADING_TO_SITE, HEADING_TWO_WAY } Heading;

typedef struct {
    const char *edges;
    const char *cost, *reverse_cost; /* the names of columns, or NULL */
    Heading travel;
    double access_cost; /* NAN: as much as on the edge */
    double max_access;  /* INFINITY if there is none */
    int min_part;
    double snap;
} Description;

/* The SQL call of staloc.network that gives this description, for hints. Defaults are left out. */
const char *description_call(const Description *description);

#endif
