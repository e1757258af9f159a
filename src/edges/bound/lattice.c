/*
 * Where all lengths and the radius are multiples of one unit, some optimum lies on the multiples of half that
 * unit. So a bound on the set cover over those points holds for the continuous problem. Such optima are often
 * rigid: no facility has any play, and sliding one at a time misses them.
 */
#include "edges/bound/lattice.h"

#include "cover/portfolio.h"
#include "edges/sites/sites.h"

/* A finer or larger lattice would take more time from the other techniques, and is less often solved. */
enum { MOST_UNITS_PER_RADIUS = 12, MOST_ENTRIES = 3000000 };

/* The errors of all edges within a radius must stay inside the quarter of the tolerance that sites get. */
enum { EDGE_ERRORS_PER_TOLERANCE = 4 * (MOST_UNITS_PER_RADIUS + 2) };

static bool divides_all_lengths(const Streets *streets, double unit)
{
    double edge_error = streets->tolerance / EDGE_ERRORS_PER_TOLERANCE;
    for (int edge = 0; edge < streets->graph.edges.count; edge++) {
        if (fabs(remainder(streets->graph.edges.items[edge].length, unit)) >= edge_error)
            return false;
        poll_at(edge);
    }
    return true;
}

double common_unit(const Streets *streets)
{
    for (int parts = 1; parts <= MOST_UNITS_PER_RADIUS; parts++)
        if (divides_all_lengths(streets, streets->radius / parts))
            return streets->radius / parts;
    return 0;
}

/* A site reaches about as large a share of the others as a node does. */
static bool is_small(const Graph *graph, Balls *balls, double unit)
{
    double sites = graph->node_count;
    for (int edge = 0; edge < graph->edges.count; edge++)
        sites += 2 * graph->edges.items[edge].length / unit;
    return sites * sites * balls_mean_size(balls) / graph->node_count <= MOST_ENTRIES;
}

Lattice lattice_new(const Streets *streets, Balls *balls, double unit)
{
    Lattice lattice = {0};
    if (unit > 0 && is_small(&streets->graph, balls, unit)) {
        lattice.sites = node_points(&streets->graph);
        add_half_grid(&streets->graph, unit, INT_MAX, &lattice.sites);
        lattice.matrix = sites_matrix(streets, &lattice.sites);
        detail_set("lattice_points", lattice.sites.count);
    }
    return lattice;
}

void lattice_improve(const Lattice *lattice, EdgePlan *plan, int64_t work)
{
    INVARIANT(lattice->matrix.rows.count > 0);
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
