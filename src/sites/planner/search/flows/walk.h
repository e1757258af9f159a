/* A set of open sites with its optimal flow, which moves to neighbouring sets and reports the good ones. */
#ifndef STALOC_SITES_PLANNER_SEARCH_FLOWS_WALK_H
#define STALOC_SITES_PLANNER_SEARCH_FLOWS_WALK_H

#include "base/id_map.h"
#include "sites/planner/core/planning.h"
#include "sites/planner/search/flows/moves.h"

/* Less shortfall is better, whatever the cost. */
typedef struct {
    double shortfall, cost;
} FlowValue;

/* Sites for a whole model to serve from, and the cost of their flow. */
typedef struct {
    Ints open;
    double cost;
} FlowLead;

enum { MOST_FLOW_LEADS = 32 };

typedef struct {
    Planning *planning;
    FlowTree *tree, *trial;
    FlowValue value; /* of `tree` */
    Servings servings;
    double needed_load, total_load; /* of the points that must be served, and of all */

    IdMap seen; /* hashes of the sets that were tried */
    VECTOR(FlowValue) seen_values;
    FlowLead leads[MOST_FLOW_LEADS]; /* a free one costs INFINITY */
    int64_t other_work, lead_work;
} FlowWalk;

bool flow_value_is_better(FlowValue value, FlowValue other);

/* Without open sites, until it jumps. */
FlowWalk flow_walk_new(Planning *planning);

void flow_walk_jump(FlowWalk *walk, const Ints *open);

typedef enum { FLOW_MOVED, FLOW_TRIED, FLOW_SKIPPED } FlowAttempt;

/* Makes the move if it is better. It is skipped if no flow is needed to tell that it is not. */
FlowAttempt flow_walk_try(FlowWalk *walk, FlowMove move);

/* Serves whole points from the best lead. False if none could beat the incumbent. */
bool flow_walk_follow_lead(FlowWalk *walk);

static inline int64_t flow_walk_work(const FlowWalk *walk)
{
    return walk->tree->work + walk->trial->work + walk->other_work + walk->lead_work;
}

#endif
