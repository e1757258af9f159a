/* Branch and bound over a market's candidates, which can pause and go on. */
#ifndef STALOC_SITES_MARKET_BRANCHING_H
#define STALOC_SITES_MARKET_BRANCHING_H

#include "sites/market/relaxation.h"

typedef struct {
    int open_count; /* it has so many of the tree's open sites, from the first */
    FreeSites free;
    double *levels; /* see relaxation_enter */
    bool owns_levels;

    int steps;         /* since it last split, or beat the leader */
    double least_gap;  /* between its relaxation and the gain to beat, in those steps */
    double judged_gap; /* that, when its progress was last judged */
} MarketNode;

/* It grows as it is used, so no scope may be open above the one that it is made in. */
typedef struct {
    Leader *leader;
    MarketRelaxation relaxation;
    Ints open;
    VECTOR(MarketNode) nodes; /* from the root to the one at work */
    bool is_entered;          /* the relaxation has that one's open sites */

    double aim;     /* of the pass: a value of the leader's objective */
    double advance; /* from the bound to the aim */
    int64_t pass_started, last_pass_work;
} MarketTree;

/* Its relaxation starts from the leader's sites. */
MarketTree market_tree_new(Leader *leader);

/* Both offer bounds and solutions to the leader. The first stops where the root would have to split. */
void market_tree_relax(MarketTree *tree, int64_t work);
void market_tree_search(MarketTree *tree, int64_t work);

#endif
