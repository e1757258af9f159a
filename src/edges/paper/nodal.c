/*
 * A facility inside an edge reaches other edges only through its two ends. Two facilities on those ends reach
 * as far, and cover the edge itself if it is at most twice the radius long. Longer edges have no cover from
 * nodes, so edges are first split to the radius, as the paper assumes. The fewest facilities at nodes are
 * then at most twice the fewest anywhere, and half of any bound at nodes is a bound anywhere.
 *
 * Covering from nodes is a set cover with m stretches as rows. Its greedy cover is within 1 + ln m of its
 * optimum, and so within 2 (1 + ln m) of the best anywhere. The search for that optimum only improves on it.
 */
#include "edges/paper/nodal.h"

#include "cover/portfolio.h"
#include "cover/search/greedy.h"
#include "edges/bound/witnesses.h"
#include "edges/sites/sites.h"

static void take_cover(EdgePlan *plan, const GraphPoints *nodes, const Cover *cover)
{
    GraphPoints chosen = chosen_sites(nodes, cover);
    plan_offer(plan, &chosen);
    incumbent_bound(&plan->best, cover->best.bound / 2);
    detail_set("nodal_bound", cover->best.bound);
}

EdgePlan solve_by_nodes(const Streets *streets)
{
    const Streets *split = streets_split(streets, INTO_EQUAL_PARTS);
    GraphPoints nodes = node_points(&split->graph);
    run_phase("matrix");
    Matrix matrix = sites_matrix(split, &nodes);
    detail_set("rows", matrix.rows.count);

    run_phase("search");
    Cover cover = cover_new(&matrix);
    cover_by_greedy(&matrix, &cover);
    detail_set("nodal_greedy", cover.columns.count);
    EdgePlan plan = plan_of(chosen_sites(&nodes, &cover));
    take_cover(&plan, &nodes, &cover);
    Balls balls = streets_balls(split);
    witnesses_new(split, &balls, &(Random){current_run->seed}, &plan);

    if (!plan_is_finished(&plan)) {
        /* Nested, as its bound is not one for the user's problem. */
        Portfolio portfolio = NESTED_PORTFOLIO;
        portfolio.target = plan.best.bound / (1 - current_run->gap);
        cover_by_portfolio(&matrix, &cover, portfolio);
        take_cover(&plan, &nodes, &cover);
    }
    streets_lift(split, streets, &plan.facilities);
    return plan;
}
