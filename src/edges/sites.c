#include "edges/sites.h"

#include "edges/search/sweep.h"

static void add_rows(EdgeSweep *sweep, double from, double to, Lists *rows)
{
    sweep_find_extremes(sweep, from, to, false);
    for (int i = 0; i < sweep->extremes.count; i++)
        sweep_list_points(sweep, sweep->extremes.items[i], rows);
}

/* One row for each stretch that has locally the fewest sites in reach, but at least one. */
static Lists hardest_stretches(const Streets *streets, const GraphPoints *sites)
{
    Lists rows = lists_new();
    Scope scope = scope_open();
    double margin = streets->tolerance / 4;
    Balls balls = balls_new(&streets->graph, streets->radius + margin);
    EdgeSweep sweep = sweep_new(streets, &balls, sites, margin);
    for (int edge = 0; edge < streets->graph.edges.count; edge++) {
        if (!streets->is_demand.items[edge])
            continue;
        double length = streets->graph.edges.items[edge].length, reached = -INFINITY, resumes = INFINITY;
        sweep_load(&sweep, edge);
        for (int i = 0; i < sweep.holes.count; i++) {
            reached = MAX(reached, sweep.holes.items[i].from);
            resumes = MIN(resumes, sweep.holes.items[i].to);
        }
        /* A site that only touches the rim of an unreachable stretch adds nothing to it. */
        bool is_whole = reached >= MIN(resumes, length) || resumes <= 0;
        if (is_whole || reached > streets->tolerance)
            add_rows(&sweep, 0, is_whole ? length : reached, &rows);
        if (!is_whole && resumes < length - streets->tolerance)
            add_rows(&sweep, resumes, length, &rows);
    }
    scope_close(scope);
    return rows;
}

Matrix sites_matrix(const Streets *streets, const GraphPoints *sites)
{
    Lists rows = hardest_stretches(streets, sites);
    return (Matrix){rows, lists_transpose(&rows, sites->count), doubles_filled(sites->count, 1)};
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
