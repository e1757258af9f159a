/* The limits on the number and the cost of sites, treated alike. */
#ifndef STALOC_REFUELLING_SITE_LIMITS_H
#define STALOC_REFUELLING_SITE_LIMITS_H

#include "base/base.h"

enum { MOST_LIMITS = 2 };

/* The open sites' sizes may add up to `room`. */
typedef struct {
    const double *sizes;
    double room;
} SiteLimit;

typedef struct {
    SiteLimit items[MOST_LIMITS]; /* the cost, if it is limited, and then the count */
    int count;
} SiteLimits;

static inline bool limits_hold(const SiteLimits *limits)
{
    for (int i = 0; i < limits->count; i++)
        if (limits->items[i].room < 0)
            return false;
    return true;
}

static inline bool site_fits(const SiteLimits *limits, int site)
{
    for (int i = 0; i < limits->count; i++)
        if (limits->items[i].sizes[site] > limits->items[i].room)
            return false;
    return true;
}

static inline void limits_take(SiteLimits *limits, int site)
{
    for (int i = 0; i < limits->count; i++)
        limits->items[i].room -= limits->items[i].sizes[site];
}

#endif
