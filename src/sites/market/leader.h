/*
 * The best new sites so far. Whatever the goal, beating them means gaining enough within some room, so no
 * technique needs to know it: for the most weight the gain to reach rises, and for a target the room shrinks.
 */
#ifndef STALOC_SITES_MARKET_LEADER_H
#define STALOC_SITES_MARKET_LEADER_H

#include "search/incumbent.h"
#include "sites/market/market.h"

/* What more sites may take. */
typedef struct {
    int count;
    double cost; /* may be INFINITY */
} SiteRoom;

typedef struct {
    const Market *market;
    SiteRoom limits;
    double required_cost;
    double cost_step;   /* every candidate's cost is a multiple of this, or it is 0 */
    double target_gain; /* with a target: the least that meets it */

    Incumbent best; /* of the gain, or with a target of the new sites' cost */
    Ints sites;
    double gain;      /* of `sites` */
    double most_gain; /* of all that were offered, for the error about a target */
} Leader;

/* Fails if the required sites pass the budget. */
Leader leader_new(const Market *market);

/* Better sites fit into this room, and gain at least that much. */
SiteRoom room_to_beat(const Leader *leader);
double gain_to_beat(const Leader *leader);

/* The sites must keep to the limits. True if their objective is better. Ties go to gain, then to fewer sites.
 */
bool leader_offer(Leader *leader, const Ints *sites);

static inline bool room_takes(SiteRoom room, double cost)
{
    return room.count > 0 && cost <= room.cost;
}

static inline SiteRoom room_after(SiteRoom room, double cost)
{
    return (SiteRoom){.count = room.count - 1, .cost = room.cost - cost};
}

/* What these sites leave of the room. Either part is negative if they do not fit. */
static inline SiteRoom room_beside(const Market *market, SiteRoom room, const Ints *sites)
{
    return (SiteRoom){.count = room.count - sites->count,
                      .cost = room.cost - cost_of_new_sites(market, sites)};
}

static inline bool room_is_overrun(SiteRoom room)
{
    return room.count < 0 || room.cost < 0;
}

/* For ranking sites. One that is free and gains anything comes first. */
static inline double gain_per_cost(double gain, double cost)
{
    return gain > 0 ? gain / fabs(cost) : 0;
}

#endif
