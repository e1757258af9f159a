/*
 * Ids of any type as int64_t, valid for the current call. A whole number stands for itself, and any other id
 * for its place in the call's table of texts. Two are equal if the ids are, whichever source they are from.
 */
#ifndef STALOC_PG_RUNTIME_IDS_H
#define STALOC_PG_RUNTIME_IDS_H

#include "postgres.h"

#include "base/base.h"
#include "base/id_name.h"

int64_t id_of_number(int64_t number);
/* Text that prints as a bigint does is that number. */
int64_t id_of_text(const char *text, int length);

/* False if the id is no whole number. */
bool id_to_number(int64_t id, int64_t *number);
/* In full, unlike id_name. It lasts until the next id is made. */
const char *id_text(int64_t id);
/* A JSON number where the function returns ids as numbers, else a string. */
const char *id_json(int64_t id);

/* The indices that sort the ids: numbers by value, and after them texts by their bytes. */
int *order_of_ids(const int64_t *ids, int count);

#endif
