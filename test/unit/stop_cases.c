#include "stop_cases.h"

static const Space PLANE;

/* On a small grid, circles often touch each other or the tracks. */
static Point random_point(Random *random, bool on_grid)
{
    if (on_grid)
        return (Point){random_below(random, 9), random_below(random, 9)};
    return (Point){8 * random_share(random), 8 * random_share(random)};
}

/* On the grid, tracks run along its lines. */
static Point next_vertex(Random *random, Point at, bool on_grid)
{
    Point next = random_point(random, on_grid);
    if (!on_grid)
        return next;
    return random_below(random, 2) ? (Point){at.x, next.y} : (Point){next.x, at.y};
}

StopProblem random_stop_problem(Random *random, int most_points, bool on_grid)
{
    Lines *tracks = NEW(Lines, 1);
    Doubles costs = {0};
    *tracks = lines_new();
    for (int count = random_between(random, 1, 3); count > 0; count--) {
        for (int parts = random_between(random, 1, 2); parts > 0; parts--) {
            Point at = random_point(random, on_grid);
            for (int vertices = random_between(random, 1, 4); vertices > 0; vertices--) {
                PUSH(tracks->vertices, at);
                at = next_vertex(random, at, on_grid);
            }
            lines_close_part(tracks);
        }
        lines_close_line(tracks);
        PUSH(costs, random_below(random, 4));
    }
    StopProblem problem = {.space = &PLANE,
                           .tracks = tracks,
                           .track_costs = costs.items,
                           .demand_count = random_below(random, most_points + 1)};
    Point *demand = NEW(Point, most_points);
    double *weights = NEW(double, most_points);
    for (int i = 0; i < most_points; i++) {
        demand[i] = random_point(random, on_grid);
        weights[i] = random_below(random, 5);
    }
    problem.demand = demand;
    problem.weights = weights;
    problem.radius = on_grid ? random_below(random, 6) : 4 * random_share(random);
    if (random_below(random, 3) == 0)
        PUSH(problem.existing, random_point(random, on_grid));
    return problem;
}

int demand_in_reach(const StopProblem *problem, Point at)
{
    int subset = 0;
    for (int i = 0; i < problem->demand_count; i++)
        if (hypot(at.x - problem->demand[i].x, at.y - problem->demand[i].y) <= problem->radius + 1e-9)
            subset |= 1 << i;
    return subset;
}
