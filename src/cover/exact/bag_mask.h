/* A set of the rows of a bag, by their slots. */
#ifndef STALOC_COVER_EXACT_BAG_MASK_H
#define STALOC_COVER_EXACT_BAG_MASK_H

#include "cover/exact/elimination.h"

enum { MASK_WORDS = LARGEST_BAG / 64 };

typedef struct {
    uint64_t words[MASK_WORDS];
} BagMask;

static inline BagMask mask_or(BagMask a, BagMask b)
{
    for (int i = 0; i < MASK_WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

static inline BagMask mask_and(BagMask a, BagMask b)
{
    for (int i = 0; i < MASK_WORDS; i++)
        a.words[i] &= b.words[i];
    return a;
}

static inline BagMask mask_without(BagMask a, BagMask b)
{
    for (int i = 0; i < MASK_WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

static inline bool mask_within(BagMask a, BagMask b)
{
    uint64_t outside = 0;
    for (int i = 0; i < MASK_WORDS; i++)
        outside |= a.words[i] & ~b.words[i];
    return outside == 0;
}

static inline void mask_add(BagMask *mask, int slot)
{
    mask->words[slot / 64] |= UINT64_C(1) << (slot % 64);
}

static inline BagMask mask_of_slot(int slot)
{
    BagMask mask = {0};
    mask_add(&mask, slot);
    return mask;
}

static inline int mask_size(BagMask mask)
{
    int size = 0;
    for (int i = 0; i < MASK_WORDS; i++)
        if (mask.words[i] != 0)
            size += __builtin_popcountll(mask.words[i]);
    return size;
}

/* The mask must not be empty. */
static inline int mask_first_slot(BagMask mask)
{
    int word = 0;
    while (word < MASK_WORDS - 1 && !mask.words[word])
        word++;
    return 64 * word + __builtin_ctzll(mask.words[word]);
}

#endif
