/* Numbers 64-bit keys from 0 in order of first appearance, so that nothing depends on the size of an id. */
#ifndef STALOC_BASE_ID_MAP_H
#define STALOC_BASE_ID_MAP_H

#include "base/base.h"

typedef struct {
    Ids ids; /* by number */
    int *slots;
    size_t mask;
} IdMap;

IdMap id_map_new(int expected);
/* A map of distinct ids, which numbers them as the array does. */
IdMap id_map_of(const int64_t *ids, int count);
void id_map_free(IdMap *map);

/* The id's number, or NONE. */
int id_map_find(const IdMap *map, int64_t id);
/* The id's number, which is the next one if the id is new. */
int id_map_add(IdMap *map, int64_t id);

/* The same, but tells only whether the id is new. */
static inline bool id_map_insert(IdMap *map, int64_t id)
{
    int known = map->ids.count;
    return id_map_add(map, id) == known;
}

#endif
