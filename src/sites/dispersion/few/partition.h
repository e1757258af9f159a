/* A partition of the optional sites into clusters, and which of them may be apart. */
#ifndef STALOC_SITES_DISPERSION_FEW_PARTITION_H
#define STALOC_SITES_DISPERSION_FEW_PARTITION_H

#include "sites/dispersion/core/dispersal.h"

typedef uint64_t Word;
enum { WORD_BITS = 64 };

static inline bool has_bit(const Word *set, int bit)
{
    return set[(unsigned)bit / WORD_BITS] >> ((unsigned)bit % WORD_BITS) & 1;
}

static inline void put_bit(Word *set, int bit, bool value)
{
    Word *word = &set[(unsigned)bit / WORD_BITS];
    unsigned shift = (unsigned)bit % WORD_BITS;
    *word = (*word & ~((Word)1 << shift)) | (Word)value << shift;
}

typedef struct {
    Vec3 xyz;        /* if distances are straight */
    double distance; /* from the centre: the chord, or the longer way */
    int site;
} Member;

typedef struct {
    Member *members; /* the centre is the first */
    int count;
    double radius;
    double clearance; /* the greatest of a member */
} Cluster;

/* Both are the same for two single sites. A cluster's span with itself limits its diameter. */
typedef struct {
    double centres; /* their distance, or if no threshold can come near it, roughly that */
    double widest;  /* no two members, one of each, are further apart */
} Span;

/* It grows as it is used, but may be used in inner scopes. */
typedef struct {
    Dispersal *dispersal;
    Cluster *items;
    int count, capacity;
    int *cluster_of;    /* per optional site */
    VECTOR(Span) spans; /* a lower triangle */

    double threshold;
    int stride;  /* words that hold a set of clusters, however many there come to be */
    Word *apart; /* per cluster, the set of those whose widest span with it passes the threshold */

    double *shorter, *longer; /* per site, for one row of distances */
} Clusters;

static inline bool clusters_are_full(const Clusters *clusters)
{
    return clusters->count == clusters->capacity;
}

static inline int clusters_words(const Clusters *clusters)
{
    return (clusters->count + WORD_BITS - 1) / WORD_BITS;
}

static inline Span *span_of(const Clusters *clusters, int a, int b)
{
    size_t high = (size_t)MAX(a, b);
    return &clusters->spans.items[high * (high + 1) / 2 + (size_t)MIN(a, b)];
}

static inline Word *apart_from(const Clusters *clusters, int cluster)
{
    return clusters->apart + (size_t)cluster * (size_t)clusters->stride;
}

static inline int centre_of(const Clusters *clusters, int cluster)
{
    return clusters->items[cluster].members[0].site;
}

#endif
