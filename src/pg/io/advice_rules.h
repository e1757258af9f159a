/* Which columns draw a notice from which function. */
#ifndef STALOC_PG_IO_ADVICE_RULES_H
#define STALOC_PG_IO_ADVICE_RULES_H

#include "pg/runtime/call.h"

/* What a column must hold to change the answer, had it counted. */
typedef enum { IF_VALUES_DIFFER, IF_ANY_IS_NOT_ONE, IF_ANY_IS_FINITE, IF_ANY_IS_TRUE } Relevance;

/* Lists are words with a space between them. Of the rules for one column, the first that applies counts. */
typedef struct {
    const char *functions; /* without _text */
    const char *sources;
    bool (*applies)(const Call *call); /* NULL is always */
    const char *column;
    Relevance relevance;

    /* Either the column is missing, and may stand under one of these names, which are only letters, */
    const char *other_names;
    /* or it is there but ignored, and this is the hint. */
    const char *remedy;
} AdviceRule;

/* Ends in a rule without functions. */
extern const AdviceRule ADVICE_RULES[];

#endif
