#include "stop_cases.h"
#include "stops/stops.h"

enum { MOST_POINTS = 8, SUBSETS = 1 << MOST_POINTS };

/* Tries a segment's ends, and the textbook roots of each circle on it. */
static void price_segment(const StopProblem *problem, Point a, Point b, double cost, double *price)
{
    double dx = b.x - a.x, dy = b.y - a.y, squared = dx * dx + dy * dy;
    for (int i = 0; i < 2 * problem->demand_count; i++) {
        double px = a.x - problem->demand[i / 2].x, py = a.y - problem->demand[i / 2].y,
               half = px * dx + py * dy;
        double root =
            sqrt(fmax(0, half * half - squared * (px * px + py * py - problem->radius * problem->radius)));
        double signed_root = i % 2 ? root : -root;
        double share = squared > 0 ? clamp((signed_root - half) / squared, 0, 1) : 0;
        int subset = demand_in_reach(problem, (Point){a.x + share * dx, a.y + share * dy});
        price[subset] = fmin(price[subset], cost);
    }
}

/* The least cost at which exactly each subset of the demand is in reach of new stops. */
static double *cheapest_unions(const StopProblem *problem)
{
    const Lines *tracks = problem->tracks;
    double *price = doubles_filled(SUBSETS, INFINITY), *cheapest = doubles_filled(SUBSETS, INFINITY);
    for (int track = 0; track < tracks->count; track++)
        for (int part = tracks->first_part.items[track]; part < tracks->first_part.items[track + 1]; part++)
            for (int first = tracks->first_vertex.items[part], v = first;
                 v < tracks->first_vertex.items[part + 1]; v++)
                price_segment(problem, tracks->vertices.items[MAX(v - 1, first)], tracks->vertices.items[v],
                              problem->track_costs[track], price);
    int served = problem->existing.count ? demand_in_reach(problem, problem->existing.items[0]) : 0;
    cheapest[0] = 0;
    for (int subset = 0; subset < SUBSETS; subset++)
        for (int stop = 0; isfinite(cheapest[subset]) && stop < SUBSETS; stop++)
            cheapest[(subset | stop) & ~served] =
                fmin(cheapest[(subset | stop) & ~served], cheapest[subset] + price[stop]);
    return cheapest;
}

static int reachable_subset(const double *cheapest)
{
    int subset = SUBSETS - 1;
    while (isinf(cheapest[subset]))
        subset--;
    return subset;
}

static void covers_all_as_brute_force_does(Random *random)
{
    StopProblem problem = random_stop_problem(random, MOST_POINTS, random_below(random, 2));
    const double *cheapest = cheapest_unions(&problem);
    StopModel model = stops_model(&problem);
    int reachable = reachable_subset(cheapest);
    EXPECT_EQUAL(model.matrix.rows.count, __builtin_popcount((unsigned)reachable));
    StopPlan plan = stops_cover_all(&model, COVER_AUTO);
    expect_optimum(plan.outcome, cheapest[reachable]);
    for (int i = 0; i < plan.count; i++)
        reachable &= ~demand_in_reach(&problem, plan.stops[i].at);
    EXPECT_EQUAL(reachable, 0);
}

static void no_candidate_is_dominated(Random *random)
{
    StopProblem problem = random_stop_problem(random, MOST_POINTS, random_below(random, 2));
    problem.existing.count = 0;
    StopModel model = stops_model(&problem);
    for (int a = 0; a < model.matrix.columns.count; a++) {
        int reached = demand_in_reach(&problem, model.stops[a].at);
        int dominating = NONE;
        for (int b = 0; b < model.matrix.columns.count; b++) {
            int missed = reached & ~demand_in_reach(&problem, model.stops[b].at);
            if (b != a && missed == 0 && model.matrix.costs[b] <= model.matrix.costs[a])
                dominating = b;
        }
        EXPECT_EQUAL(dominating, NONE);
    }
}

int main(void)
{
    TRIALS(covers_all_as_brute_force_does, 6000);
    TRIALS(no_candidate_is_dominated, 2000);
    return finish_tests();
}
