#include "edges/bound/lattice.h"

#include "cover/portfolio.h"
#include "edges/paper/special_points.h"
#include "edges/sites.h"

enum { MOST_UNITS_PER_RADIUS = 12, MOST_ENTRIES = 3000000, SAMPLED_BALLS = 32 };

/* The errors of all edges within a radius must stay inside the quarter of the tolerance that sites get. */
enum { EDGE_ERRORS_PER_TOLERANCE = 4 * (MOST_UNITS_PER_RADIUS + 2) };

double common_unit(const Streets *streets)
{
    const Edges *edges = &streets->graph.edges;
    double edge_error = streets->tolerance / EDGE_ERRORS_PER_TOLERANCE;
    for (int parts = 1; parts <= MOST_UNITS_PER_RADIUS; parts++) {
        double unit = streets->radius / parts;
        int edge = 0;
        for (; edge < edges->count && fabs(remainder(edges->items[edge].length, unit)) < edge_error; edge++)
            poll_at(edge);
        if (edge == edges->count)
            return unit;
    }
    return 0;
}

/* A site reaches about as large a share of the others as a node does. */
static bool is_small(const Graph *graph, Balls *balls, double unit)
{
    double sites = graph->node_count, share = 0;
    for (int edge = 0; edge < graph->edges.count; edge++)
        sites += 2 * graph->edges.items[edge].length / unit;
    for (int64_t i = 0; i < SAMPLED_BALLS; i++)
        share += (double)ball_of_node(balls, (int)(i * graph->node_count / SAMPLED_BALLS)).count /
                 graph->node_count;
    return sites * sites * share / SAMPLED_BALLS <= MOST_ENTRIES;
}

Lattice lattice_new(const Streets *streets, Balls *balls, double unit)
{
    Lattice lattice = {0};
    if (unit > 0 && is_small(&streets->graph, balls, unit)) {
        lattice.sites = half_grid_points(streets, unit, INT_MAX);
        lattice.matrix = sites_matrix(streets, &lattice.sites);
        detail_set("lattice_points", lattice.sites.count);
    }
    return lattice;
}

void lattice_improve(const Lattice *lattice, EdgePlan *plan, int64_t work)
{
    if (lattice->matrix.rows.count == 0 || plan_is_finished(plan))
        return;
    Scope scope = scope_open();
    Cover cover = cover_new(&lattice->matrix);
    Portfolio portfolio = NESTED_PORTFOLIO;
    portfolio.cutoff = plan->facilities.count - 0.5;
    portfolio.target = plan->best.bound;
    portfolio.rounds = portfolio_rounds_for(&lattice->matrix, work);
    cover_by_portfolio(&lattice->matrix, &cover, portfolio);
    GraphPoints found = chosen_sites(&lattice->sites, &cover);
    if (isfinite(cover.best.objective))
        plan_offer(plan, &found);
    incumbent_bound(&plan->best, cover.best.bound);
    scope_close(scope);
}
