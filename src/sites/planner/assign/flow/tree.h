/*
 * A basis of the transportation problem: a spanning tree on sites, points and a root. Load flows from a point
 * to a site and on to the root, or straight to the root if it is unserved. Nearly all points are leaves. They
 * are in no list of children and store no price, so a pivot takes time in the number of sites alone.
 *
 * Invariant: the flow keeps to the capacities, and the root can send more flow down to every node. That keeps
 * degenerate pivots from cycling, and prices as low as they can be.
 */
#ifndef STALOC_SITES_PLANNER_ASSIGN_FLOW_TREE_H
#define STALOC_SITES_PLANNER_ASSIGN_FLOW_TREE_H

#include "sites/planner/core/plan.h"

/* Per unit of load. Any difference in rank outweighs every cost. Ranks are copied, never rounded. */
typedef struct {
    double rank, cost;
} FlowPrice;

/* The rank of a site's load up to its least load. Unserved load has the rank of its point. */
enum { SHORT_RANK = -1 };

typedef struct {
    int parent;
    double flow, cost; /* on the arc to the parent; the cost is that of the whole point */
} FlowArc;

typedef struct {
    int first_child, next, previous, depth;
} FlowLinks;

/* An arc outside the tree, from a point's node to a site or the root. */
typedef struct {
    int point, target;
    double cost;
} FlowCandidate;

/* The nodes are the model's sites, then the root, then its points. */
typedef struct {
    FacilityModel *model;
    int root, node_count;
    Ints open;
    FlowArc *arcs;
    FlowLinks *links;
    FlowPrice *prices;  /* per site and root; infinite for a closed site */
    double *magnitudes; /* the same: the largest term that went into the price */
    double *levels;     /* per site, its load */

    /* Per node, for points. One without load counts as one unit, which no site feels. */
    double *per_unit;
    double *unserved_ranks, *unserved_costs;
    double weight_price; /* that those add to the penalties; INFINITY if weight is ranked */

    struct FlowAtlas *atlas; /* or NULL */
    bool is_cold;            /* it has been started, and not yet optimised */
    double start_error;      /* of a start from clusters, per unit of load; 0 once it has been mended */
    double *start_prices;    /* per site, those of the clusters' flow, if there is an atlas */
    double rough_bound;      /* see flow_optimise */
    VECTOR(FlowCandidate) candidates;
    int64_t work;
} FlowTree;

static inline int flow_node_of(const FlowTree *tree, int demand)
{
    return tree->root + 1 + demand;
}

static inline int flow_demand_of(const FlowTree *tree, int point)
{
    return point - tree->root - 1;
}

static inline bool flow_is_open(const FlowTree *tree, int site)
{
    return tree->prices[site].rank < INFINITY;
}

static inline bool flow_price_is_below(FlowPrice a, FlowPrice b)
{
    return a.rank < b.rank || (a.rank == b.rank && a.cost < b.cost);
}

/* What a unit of the point pays on this arc, with the price at its end. */
static inline FlowPrice flow_price_via(const FlowTree *tree, int point, int target, double cost)
{
    double rank = target == tree->root ? tree->unserved_ranks[point] : tree->prices[target].rank;
    return (FlowPrice){rank, tree->prices[target].cost + cost * tree->per_unit[point]};
}

static inline FlowPrice flow_price_paid(const FlowTree *tree, int point)
{
    return flow_price_via(tree, point, tree->arcs[point].parent, tree->arcs[point].cost);
}

/* A least load above the capacity cannot be met; the flow comes as near as it can. */
static inline double flow_least_level(const FlowTree *tree, int site)
{
    return MIN(tree->model->min_loads[site], tree->model->capacities[site]);
}

/* Nobody is served yet. Points without a penalty have rank 1, and the others rank 0. */
FlowTree *flow_tree_new(FacilityModel *model, const Ints *open);

/* Between two trees of one model. */
void flow_tree_copy(FlowTree *to, const FlowTree *from);

/* Serves a wholly unserved point from a site with room that hangs from the root. Reprice afterwards. */
void flow_tree_place(FlowTree *tree, FlowCandidate arc);

/* After a change to the ranks or costs of being unserved. */
void flow_tree_reprice(FlowTree *tree);

/* After the arcs and levels have been replaced. Sites that hang from the root keep their prices. */
void flow_tree_relink(FlowTree *tree);

void flow_tree_open(FlowTree *tree, int site);
/* Those whom it served become unserved. */
void flow_tree_close(FlowTree *tree, int site);

/* Brings the arc into the tree. Returns the point's arc that left, or one whose point is NONE. */
FlowCandidate flow_tree_pivot(FlowTree *tree, FlowCandidate arc);

/* Lets the load of a site that hangs from a point rise or fall, if its price asks for that. */
bool flow_tree_release(FlowTree *tree, int site);

#endif
