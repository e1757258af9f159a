/*
 * Along an edge, the set of sites in reach changes at finitely many offsets. Where it is locally smallest it
 * is a subset of the sets on either side, so a choice that covers those stretches covers the edge. They are
 * the rows of the set cover, and its optimum and bounds are those of covering the edges from these sites.
 */
#include "edges/sites/sites.h"

#include "edges/sites/sweep.h"

GraphPoints node_points(const Graph *graph)
{
    GraphPoints points = {0};
    for (int node = 0; node < graph->node_count; node++)
        if (graph_degree(graph, node))
            PUSH(points, node_point(graph, node));
    return points;
}

bool add_half_grid(const Graph *graph, double unit, int most, GraphPoints *points)
{
    for (int edge = 0; edge < graph->edges.count; edge++)
        for (int halves = 1; halves < rint(2 * graph->edges.items[edge].length / unit); halves++) {
            if (points->count >= most)
                return false;
            poll_at(points->count);
            PUSH(*points, (GraphPoint){edge, halves * unit / 2});
        }
    return true;
}

static void add_rows(EdgeSweep *sweep, double from, double to, Lists *rows)
{
    sweep_find_extremes(sweep, from, to, FEWEST_POINTS);
    for (int i = 0; i < sweep->extremes.count; i++)
        sweep_list_points(sweep, sweep->extremes.items[i], rows);
}

/* One row for each stretch that has locally the fewest sites in reach, but at least one. */
static void add_edge_rows(EdgeSweep *sweep, int edge, Lists *rows)
{
    double length = sweep->streets->graph.edges.items[edge].length, tolerance = sweep->streets->tolerance;
    double reached = -INFINITY, resumes = INFINITY; /* no site reaches in between */
    sweep_load(sweep, edge);
    for (int i = 0; i < sweep->holes.count; i++) {
        reached = MAX(reached, sweep->holes.items[i].from);
        resumes = MIN(resumes, sweep->holes.items[i].to);
    }
    if (reached >= MIN(resumes, length) || resumes <= 0) {
        add_rows(sweep, 0, length, rows);
        return;
    }
    /* A site that only touches the rim of an unreachable stretch adds nothing to it. */
    if (reached > tolerance)
        add_rows(sweep, 0, reached, rows);
    if (resumes < length - tolerance)
        add_rows(sweep, resumes, length, rows);
}

Matrix sites_matrix(const Streets *streets, const GraphPoints *sites)
{
    Lists rows = lists_new();
    Scope scope = scope_open();
    double margin = streets->tolerance / 4;
    Balls balls = balls_new(&streets->graph, streets->radius + margin);
    EdgeSweep sweep = sweep_new(streets, &balls, sites, margin);
    for (int edge = 0; edge < streets->graph.edges.count; edge++)
        if (streets->is_demand.items[edge])
            add_edge_rows(&sweep, edge, &rows);
    scope_close(scope);
    return (Matrix){.rows = rows,
                    .columns = lists_transpose(&rows, sites->count),
                    .costs = doubles_filled(sites->count, 1)};
}

GraphPoints chosen_sites(const GraphPoints *sites, const Cover *cover)
{
    GraphPoints chosen = {0};
    for (int i = 0; i < cover->columns.count; i++)
        PUSH(chosen, sites->items[cover->columns.items[i]]);
    return chosen;
}

EdgePlan cover_from_sites(const Streets *streets, const GraphPoints *sites, CoverMethod method)
{
    run_phase("matrix");
    Matrix matrix = sites_matrix(streets, sites);
    Cover cover = cover_solve(&matrix, NULL, method);
    EdgePlan plan = plan_of(chosen_sites(sites, &cover));
    incumbent_bound(&plan.best, cover.best.bound);
    return plan;
}
