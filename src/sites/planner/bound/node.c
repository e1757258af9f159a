/*
 * A node climbs from its parent's multipliers for as long as it might soon be ruled out, and decides what the
 * reduced costs allow. Sites come first. Once they are all decided a flow settles the node, unless points are
 * whole and the flow shares some: then the points are decided in the same way.
 */
#include "sites/planner/bound/node.h"

#include "sites/planner/bound/leaf.h"
#include "sites/planner/bound/points.h"
#include "sites/planner/bound/repair.h"
#include "sites/planner/bound/rounding.h"

enum { STEPS_PER_STAGE = 20, MOST_STAGES = 20 };

typedef struct {
    double least_progress; /* the climb goes on while a stage closes this share of the gap */
    int least_stages;
} Patience;

static const Patience USUAL_PATIENCE = {.least_progress = 0.2, .least_stages = 1};
/* A new limit moves the prices of a whole group, and the next count is read from the averages. */
static const Patience AFTER_COUNT = {.least_progress = 0.03, .least_stages = 4};
/* The parent's multipliers are near, so the steps start short. */
static const double FIRST_STRIDE = 0.1;

static bool has_undecided_sites(const FacilityDual *dual)
{
    return dual->lagrangian.master.undecided.count > 0;
}

static void bound_by_flow(FacilityDual *dual, FacilityNode *node)
{
    if (dual_is_finished(dual) || has_undecided_sites(dual) || node->has_flow_bound)
        return;
    ASSIGN(dual->open, dual->lagrangian.master.open);
    dual->bound = MAX(dual->bound, solve_leaf(dual));
    node->has_flow_bound = true;
}

static bool can_climb(const FacilityDual *dual)
{
    return !dual_is_finished(dual) && (has_undecided_sites(dual) || !dual->model->is_split) && !out_of_time();
}

/* True if it is worth another. */
static bool climb_stage(FacilityDual *dual, double least_progress)
{
    dual->tracks_pairs = !has_undecided_sites(dual);
    dual_step(dual);
    double before = dual->ascent.value;
    for (int step = 1; step < STEPS_PER_STAGE && can_climb(dual); step++)
        dual_step(dual);
    return dual->ascent.value - before > least_progress * (dual_gap(dual) + dual->bound - dual->ascent.value);
}

/* True if the restriction was narrowed by enough to climb anew. */
static bool narrow(FacilityDual *dual)
{
    dual_probe(dual);
    if (dual_is_finished(dual))
        return false;
    if (!dual->model->is_split)
        offer_repaired_solution(dual);
    if (has_undecided_sites(dual))
        return dual_decide_sites(dual) > 0;
    return decide_points(dual) > 0;
}

static void climb(FacilityDual *dual, FacilityNode *node)
{
    Patience patience = node->origin.kind == DIVIDE_COUNT ? AFTER_COUNT : USUAL_PATIENCE;
    bound_by_flow(dual, node);
    for (int stage = 1; can_climb(dual); stage++) {
        bool is_rising = climb_stage(dual, patience.least_progress);
        if ((is_rising && stage < MOST_STAGES) || stage < patience.least_stages)
            continue;
        if (!can_climb(dual) || !narrow(dual) || dual_is_finished(dual))
            break;
        dual_resume(dual);
        bound_by_flow(dual, node);
    }
}

Division explore_node(FacilityDual *dual, const SiteGroups *groups, FacilityNode *node)
{
    dual->ascent.stride = FIRST_STRIDE;
    dual_begin(dual, &node->restriction, node->multipliers, node->bound);
    climb(dual, node);
    node->rise = MIN(dual->bound - node->bound, dual_gap_from(dual, node->bound));
    if (node->origin.kind == DIVIDE_COUNT)
        learn_from_side(&node->origin, node->takes, node->rise);
    Division division = {.kind = DIVIDE_NOTHING};
    if (can_climb(dual) && has_undecided_sites(dual)) {
        division = divide_sites(dual, groups);
        /* Rounding gives good plans only once the counts are whole. */
        if (node->origin.kind == DIVIDE_COUNT && division.kind != DIVIDE_COUNT)
            offer_rounded_shares(dual, groups);
        if (dual->model->is_split) {
            gather_chosen_sites(dual);
            solve_leaf(dual);
        }
    } else if (can_climb(dual)) {
        division.pair = most_doubtful_pair(dual);
        division.kind = division.pair.demand == NONE ? DIVIDE_NOTHING : DIVIDE_PAIR;
    }
    node->bound = dual->bound;
    return division;
}
