/* A part of the plans: those that agree with some decisions on sites and points. */
#ifndef STALOC_SITES_PLANNER_BOUND_RESTRICTION_H
#define STALOC_SITES_PLANNER_BOUND_RESTRICTION_H

#include "sites/planner/core/model.h"

enum { SITE_FREE, SITE_OPEN, SITE_CLOSED };
typedef uint8_t SiteState;

/* Whether an open site serves a whole point. The site after the last stands for leaving it unserved. */
typedef struct {
    int demand, site;
    double cost;
    bool serves;
} Decision;

/* How many of a group's sites are open. */
typedef struct {
    const int *sites;
    int size;
    int least, most;
} CountLimit;

typedef VECTOR(CountLimit) CountLimits;

typedef struct {
    SiteState *states;
    CountLimits limits; /* see counts.h */
    VECTOR(Decision) decisions;
} Restriction;

/* Rules as rows: the open members' coefficients sum to at most the limit. */
typedef struct {
    Lists members;
    Doubles coefficients; /* per entry of `members` */
    Doubles limits;
} RuleRows;

/* All but the required sites and most_sites. Conflicts become cliques, which need not hold them all. */
RuleRows rule_rows_new(const SiteRules *rules);

/* Decides the sites that the rules leave no choice for. False if they cannot be kept. */
bool propagate_rules(const SiteRules *rules, const RuleRows *rows, SiteState *states);

int count_sites_in(const SiteState *states, int site_count, SiteState state);

#endif
