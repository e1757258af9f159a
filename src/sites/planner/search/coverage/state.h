/* The open sites of the search for coverage, with their flow, and changes to them that can be undone. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_STATE_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_STATE_H

#include "sites/planner/core/planning.h"
#include "sites/planner/search/coverage/gains.h"

typedef struct CoverageSearch {
    PointGroups all;
    double *capacities; /* less the reserve */
    bool *is_usable;    /* per site: it has its least load in reach */
    double reserve;     /* per site, for the rounding to whole points */
    double mean_load, total_worth;

    RuleTally tally;
    Ints open;
    double rent, least_rent; /* of the open sites, and of the cheapest site */
    CoverageFlow flow;
    CoverageGains gains;
    double crowding; /* the urgency of groups that wait for room */

    int64_t step, faded_at;
    int64_t *closed_until;
    double *losses; /* per open site, what closing it last added to the energy, per cost */
    Ints flips, blockers;
    double known_objective; /* the plan's, when this search last saw it */
    double best_estimate;   /* of a choice that was served, or is about to be */
    Ints best_open;
    bool is_best_pending;
    int64_t next_serving; /* in work */
} CoverageSearch;

/* What the flow leaves unserved. */
typedef struct {
    double strain; /* the worth, times its urgency */
    double weight, saving;
    bool has_needed;
} Shortfall;

/* With no site open. It grows only in the scope of this call. */
CoverageSearch *coverage_search_new(const Planning *planning);

Shortfall coverage_shortfall(CoverageSearch *search);

/* What the search minimises. */
double coverage_energy(CoverageSearch *search);

/* The most that the open sites may cost. */
double coverage_rent_limit(const Planning *planning);

/* Opens the site, or closes it, whatever the rules. The flow must then be settled. */
void coverage_flip(const FacilityModel *model, CoverageSearch *search, int site);
void coverage_commit(CoverageSearch *search);
void coverage_undo(const FacilityModel *model, CoverageSearch *search);

/* Goes to these sites, with capacities as the reserve leaves them. */
void coverage_restart(const FacilityModel *model, CoverageSearch *search, const Ints *open);

#endif
