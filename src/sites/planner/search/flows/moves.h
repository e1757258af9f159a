/* Which changes to the open sites promise most, by the prices of their flow. */
#ifndef STALOC_SITES_PLANNER_SEARCH_FLOWS_MOVES_H
#define STALOC_SITES_PLANNER_SEARCH_FLOWS_MOVES_H

#include "sites/planner/assign/flow/tree.h"

typedef struct {
    int opened, closed; /* either may be NONE */
} FlowMove;

typedef struct {
    VECTOR(FlowMove) moves;
    KeyedVector ranking; /* indices of the moves, by the least that each can add to the cost */
} FlowMoves;

typedef struct {
    bool is_short;   /* the flow is not feasible, so any move is worth ranking */
    double scarcity; /* what a unit of shortfall costs */
    double limit;    /* otherwise, a move must be able to add less than this */
} FlowStakes;

/* The moves that the rules allow and that touch no barred site. The tree must be optimal. */
void rank_flow_moves(FlowTree *tree, const bool *is_barred, FlowStakes stakes, FlowMoves *moves);

#endif
