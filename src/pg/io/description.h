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

/* The names of the headings, ending in NULL. */
extern const char *const heading_names[];

Description description_default(const char *edges);
/* Fails if a value is not allowed. */
void description_check(const Description *description);

/*
 * The text reads as the call that made it, with every argument. No query starts like that, and it is too long
 * for the name of a table.
 */
const char *description_text(const Description *description);
bool starts_as_description(const char *text);
/* Fails if the text is malformed. Needs no server, so that it can be fuzzed. */
Description description_parse(const char *text);

/* The SQL call of staloc.network that gives this description, for hints. Defaults are left out. */
const char *description_call(const Description *description);

#endif
