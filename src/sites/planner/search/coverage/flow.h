/* The most that some open sites can serve if points may be shared, kept up as sites open and close. */
#ifndef STALOC_SITES_PLANNER_SEARCH_COVERAGE_FLOW_H
#define STALOC_SITES_PLANNER_SEARCH_COVERAGE_FLOW_H

#include "sites/planner/search/coverage/groups.h"

/* From a group to an open site. */
typedef struct {
    int site, entry; /* in the groups' of_site */
} FlowLink;

typedef struct {
    double *amount, before;
} FlowChange;

typedef struct {
    const PointGroups *all;
    const double *capacities;
    FlowLink *links; /* beside the groups' sites */
    int *link_counts;

    double *flows;   /* beside of_site */
    double *spare;   /* per open site */
    double *missing; /* per group with a link, its load that is not served */
    Ints waiting;    /* after settling, the groups with a link that miss some */

    /* The groups without a link, and per site the sums of those that it has. */
    Ints uncovered;
    int *uncovered_slots;
    double *urgency; /* per group, the factor on its worth while it is uncovered */
    double *uncovered_worth, *uncovered_load;

    Ints reached; /* after settling, the full sites that the waiting groups can get to by moving others */
    int *depths, *cursors;
    bool *is_listed; /* per group; all false between calls */

    VECTOR(FlowChange) changes;
    Ints flips, waited; /* a closing is noted as -1 - site */
    int64_t work;
} CoverageFlow;

/* With no site open. */
CoverageFlow coverage_flow_new(const PointGroups *all, const double *capacities);

void coverage_flow_open(CoverageFlow *flow, int site);
void coverage_flow_close(CoverageFlow *flow, int site);

/* Serves as much as can be served, the highest ranks first. */
void coverage_flow_settle(CoverageFlow *flow);

/* Marks a settled flow as the one that coverage_flow_undo goes back to. That does not restore `reached`. */
void coverage_flow_commit(CoverageFlow *flow);
void coverage_flow_undo(CoverageFlow *flow);

void coverage_flow_set_urgency(CoverageFlow *flow, int group, double urgency);

static inline FlowLink *coverage_flow_links(const CoverageFlow *flow, int group)
{
    return flow->links + flow->all->sites.starts.items[group];
}

#endif
