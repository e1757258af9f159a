/*
 * A node climbs from its parent's multipliers for as long as it might soon be ruled out, and decides what the
 * reduced costs allow. Sites come first. Once they are all decided a flow settles the node, unless points are
 * whole and the flow shares some: then the points are decided in the same way.
 */
#include "sites/planner/bound/node.h"

#include "sites/planner/bound/leaf.h"
#include "sites/planner/bound/points.h"
#include "sites/planner/bound/repair.h"

/* The climb goes on while a stage closes this share of the gap. */
enum { STEPS_PER_STAGE = 20 };
enum { MOST_STAGES = 20 };
static const double LEAST_PROGRESS = 0.2;
/* The parent's multipliers are near, so the steps start short. */
static const double FIRST_STRIDE = 0.1;
/* Where the relaxation is sure of all sites, an open one is the better to branch on. */
static const double SURE_DOUBT = 0.01;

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
static bool climb_stage(FacilityDual *dual)
{
    dual->tracks_pairs = !has_undecided_sites(dual);
    dual_step(dual);
    double before = dual->ascent.value;
    for (int step = 1; step < STEPS_PER_STAGE && can_climb(dual); step++)
        dual_step(dual);
    return dual->ascent.value - before > LEAST_PROGRESS * (dual_gap(dual) + dual->bound - dual->ascent.value);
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

static int most_doubtful_site(const FacilityDual *dual)
{
    const Ints *undecided = &dual->lagrangian.master.undecided;
    int doubtful = NONE;
    double most = -1;
    for (int i = 0; i < undecided->count; i++) {
        int site = undecided->items[i];
        double share = clamp(dual->site_shares[site], 0, 1);
        double doubt = share * (1 - share + SURE_DOUBT);
        if (doubt > most) {
            most = doubt;
            doubtful = site;
        }
    }
    return doubtful;
}

Division explore_node(FacilityDual *dual, FacilityNode *node)
{
    dual->ascent.stride = FIRST_STRIDE;
    dual_begin(dual, &node->restriction, node->multipliers, node->bound);
    bound_by_flow(dual, node);
    for (int stage = 1; can_climb(dual); stage++) {
        if (climb_stage(dual) && stage < MOST_STAGES)
            continue;
        if (!can_climb(dual) || !narrow(dual) || dual_is_finished(dual))
            break;
        dual_resume(dual);
        bound_by_flow(dual, node);
    }
    Division division = {.site = NONE, .pair.demand = NONE};
    if (can_climb(dual) && has_undecided_sites(dual)) {
        division.site = most_doubtful_site(dual);
        if (dual->model->is_split) {
            gather_chosen_sites(dual);
            solve_leaf(dual);
        }
    } else if (can_climb(dual)) {
        division.pair = most_doubtful_pair(dual);
    }
    node->bound = dual->bound;
    return division;
}
