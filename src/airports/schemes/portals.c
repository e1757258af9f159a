/*
 * For paths, and for forests and paths of few components. Bending a solution's railways to the portals of a
 * randomly shifted dissection lengthens them little on average, so the cheapest solution through portals is
 * near the optimum. The scheme's guarantee needs far more portals and crossings than a table can hold, so
 * none is claimed here.
 */
#include "airports/schemes/portals.h"

#include "airports/schemes/portal_program.h"

/* A wider beam gives a tighter limit for the full pass, and takes longer itself. */
enum { BEAM = 40 };

int portals_per_side(double epsilon)
{
    return (int)clamp(ceil(0.5 / epsilon), 1, MOST_PORTALS_PER_SIDE);
}

/* A longer railway costs more than a whole solution, or than the airports that could replace it. */
static double longest_useful_railway(const Cities *cities, double ceiling)
{
    double dearest = 0;
    for (int city = 0; city < cities->problem.count; city++)
        dearest = MAX(dearest, cities->problem.airport_costs[city]);
    return cities->problem.components ? ceiling : MIN(ceiling, 2 * dearest);
}

/* Offers the program's solution, whose cost becomes the limit. False if the budget ran out. */
static bool run_pass(const Cities *cities, const Dissection *dissection, int beam, PortalBudget *budget,
                     Layout *layout)
{
    Edges railways = {0};
    budget->beam = beam;
    double cost = run_portal_program(cities, dissection, budget, &railways);
    if (isfinite(cost)) {
        budget->limit = cost * (1 + FILTER_MARGIN);
        layout_offer(cities, layout, &railways);
    }
    return !isnan(cost);
}

PortalReport lay_out_by_portals(const Cities *cities, double epsilon, double ceiling, int shifts,
                                int64_t work, Random *random, Layout *layout)
{
    PortalBudget budget = {.work = work};
    int completed = 0;
    for (; completed < shifts; completed++) {
        Scope scope = scope_open();
        Dissection dissection = dissect(cities, epsilon, portals_per_side(epsilon),
                                        longest_useful_railway(cities, ceiling), random);
        /* A pass that keeps few states gives the upper bound that prunes the full one. */
        budget.limit = DBL_MAX;
        bool is_complete = run_pass(cities, &dissection, BEAM, &budget, layout);
        if (is_complete)
            is_complete = run_pass(cities, &dissection, 0, &budget, layout);
        scope_close(scope);
        if (!is_complete)
            break;
    }
    return (PortalReport){.shifts = completed, .most_states = budget.most_states};
}
