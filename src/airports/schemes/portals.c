#include "airports/schemes/portals.h"

#include "airports/schemes/portal_program.h"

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

PortalReport lay_out_by_portals(const Cities *cities, double epsilon, double ceiling, int shifts,
                                int64_t work, Random *random, Layout *layout)
{
    PortalReport report = {0};
    PortalBudget budget = {.work = work};
    for (bool goes_on = true; goes_on && report.shifts < shifts; report.shifts += goes_on) {
        Scope scope = scope_open();
        Dissection dissection = dissect(cities, epsilon, portals_per_side(epsilon),
                                        longest_useful_railway(cities, ceiling), random);
        Edges railways = {0};
        /* A pass that keeps few states gives the upper bound that prunes the full one. */
        budget.limit = DBL_MAX;
        for (int pass = 0; goes_on && pass < 2; pass++) {
            budget.beam = pass == 0 ? BEAM : 0;
            double cost = run_portal_program(cities, &dissection, &budget, &railways);
            goes_on = !isnan(cost);
            if (isfinite(cost)) {
                budget.limit = cost * (1 + FILTER_MARGIN);
                layout_offer(cities, layout, &railways);
            }
        }
        scope_close(scope);
    }
    report.most_states = budget.most_states;
    return report;
}
