#include "walk_cases.h"

enum { MOST_EDGES = 10, MOST_NODES = 6, LONGEST = 9, MOST_EXISTING = 2 };

/* The network with a node at every step. */
typedef struct {
    int first_step[MOST_EDGES + 1];
    double between[MOST_WALK_STEPS][MOST_WALK_STEPS];
} Steps;

static void link_steps(Steps *steps, int from, int to, double cost)
{
    steps->between[from][to] = MIN(steps->between[from][to], cost);
}

static Steps *steps_of(const RoadInput *input, const double *lengths)
{
    Steps *steps = NEW(Steps, 1);
    int edges = input->network.count;
    for (int edge = 0; edge < edges; edge++)
        steps->first_step[edge + 1] = steps->first_step[edge] + (int)lengths[edge] + 1;
    int count = steps->first_step[edges];
    for (int i = 0; i < count * count; i++)
        steps->between[i / count][i % count] = i / count == i % count ? 0 : INFINITY;
    const int64_t *const nodes[2] = {input->network.sources, input->network.targets};
    for (int edge = 0; edge < edges; edge++) {
        for (int step = steps->first_step[edge]; step + 1 < steps->first_step[edge + 1]; step++) {
            link_steps(steps, step, step + 1, input->costs[0][edge] / lengths[edge]);
            link_steps(steps, step + 1, step, input->costs[1][edge] / lengths[edge]);
        }
        for (int other = 0; other < edges; other++)
            for (int end = 0; end < 2; end++)
                for (int other_end = 0; other_end < 2; other_end++)
                    if (nodes[end][edge] == nodes[other_end][other])
                        link_steps(steps, steps->first_step[edge + end] - end,
                                   steps->first_step[other + other_end] - other_end, 0);
    }
    for (int middle = 0; middle < count; middle++)
        for (int from = 0; from < count; from++)
            for (int to = 0; to < count && isfinite(steps->between[from][middle]); to++)
                link_steps(steps, from, to, steps->between[from][middle] + steps->between[middle][to]);
    return steps;
}

static Steps *draw_streets(Random *random, WalkCase *instance, WalkShape shape, WalkStreets *streets)
{
    int edges = random_between(random, 1 + shape.homes / 5, MIN(3 + shape.homes / 3, MOST_EDGES));
    int nodes = random_between(random, 2, MOST_NODES), one_way_odds = random_below(random, 2) ? 4 : 1000;
    int64_t *sources = NEW(int64_t, edges), *targets = NEW(int64_t, edges);
    double *lengths = NEW(double, edges), *prices = NEW(double, edges), left = 0;
    double *costs[2] = {NEW(double, edges), NEW(double, edges)};
    bool has_prices = random_below(random, 2);
    Lines *lines = NEW(Lines, 1);
    *lines = lines_new();
    for (int edge = 0; edge < edges; edge++) {
        sources[edge] = random_below(random, nodes);
        targets[edge] = random_below(random, nodes);
        lengths[edge] = random_between(random, 0, LONGEST);
        prices[edge] = has_prices ? random_below(random, 5) : 1;
        costs[0][edge] = costs[1][edge] = lengths[edge];
        if (lengths[edge] > 0 && random_below(random, one_way_odds) == 0)
            costs[random_below(random, 2)][edge] = INFINITY;
        Point start = shape.is_stacked ? (Point){random_below(random, 5), edge} : (Point){left, 0};
        left += lengths[edge] + 1;
        PUSH(lines->vertices, start);
        PUSH(lines->vertices, (Point){start.x + floor(lengths[edge] / 2), start.y});
        PUSH(lines->vertices, (Point){start.x + lengths[edge], start.y});
        lines_close_part(lines);
        lines_close_line(lines);
        for (int step = 0; step <= lengths[edge]; step++) {
            instance->steps[instance->step_count].at = (Point){start.x + step, start.y};
            instance->steps[instance->step_count++].cost = prices[edge];
        }
    }
    const Space *space = NEW(Space, 1);
    MeasuredLines measured = measure_lines(space, lines);
    RoadInput input = {.network = {.space = space,
                                   .count = edges,
                                   .sources = sources,
                                   .targets = targets,
                                   .lengths = random_below(random, 2) ? lengths : NULL,
                                   .lines = lines,
                                   .measured = &measured},
                       .costs = {costs[0], costs[1]}};
    Steps *steps = steps_of(&input, lengths);
    RoadMap roads = road_map_build(&input);
    *streets = (WalkStreets){.roads = COPY(&roads, 1), .is_to_stop = random_below(random, 2)};
    instance->problem.stops = (StopProblem){.space = space, .tracks = lines, .track_costs = prices};
    return steps;
}

/* Returns its step. */
static int draw_door(Random *random, const WalkCase *instance, const Steps *steps, Access *access)
{
    int step = random_below(random, instance->step_count), edge = 0;
    while (steps->first_step[edge + 1] <= step)
        edge++;
    *access = (Access){.point = {.edge = edge, .offset = step - steps->first_step[edge]},
                       .node = NONE,
                       .at = instance->steps[step].at,
                       .cost = random_below(random, 4) == 0 ? random_between(random, 1, 3) : 0};
    return step;
}

static unsigned served_from(const WalkCase *instance, const Steps *steps, const int *doors, int step,
                            double start)
{
    const WalkProblem *problem = &instance->problem;
    unsigned served = 0;
    for (int home = 0; home < problem->stops.demand_count; home++) {
        double walk = problem->streets->is_to_stop ? steps->between[doors[home]][step]
                                                   : steps->between[step][doors[home]];
        if (start + walk + problem->streets->demand[home].cost <= problem->stops.radius)
            served |= 1U << home;
    }
    return served;
}

static bool keep_apart(const WalkCase *instance, Point a, Point b)
{
    return hypot(a.x - b.x, a.y - b.y) >= instance->problem.min_spacing - 1e-9;
}

static StopGoal draw_goal(Random *random, StopGoalKind kind)
{
    StopGoal goal = {.kind = kind, .share = 1, .max_stops = INT_MAX, .budget = INFINITY};
    if (kind == STOPS_SERVE_SHARE)
        goal.share = random_between(random, 0, 8) / 8.0;
    if (kind == STOPS_SERVE_MOST && random_below(random, 4) > 0)
        goal.max_stops = random_between(random, 0, 4);
    if (kind == STOPS_SERVE_MOST && random_below(random, 2))
        goal.budget = random_between(random, 0, 6);
    return goal;
}

WalkCase *random_walk_case(Random *random, WalkShape shape)
{
    WalkCase *instance = NEW(WalkCase, 1);
    WalkProblem *problem = &instance->problem;
    WalkStreets *streets = NEW(WalkStreets, 1);
    const Steps *steps = draw_streets(random, instance, shape, streets);
    Access *homes = NEW(Access, shape.homes), *existing = NEW(Access, MOST_EXISTING);
    Point *points = NEW(Point, shape.homes);
    double *weights = NEW(double, shape.homes);
    int doors[MOST_WALK_HOMES] = {0};
    for (int home = 0; home < shape.homes; home++) {
        doors[home] = draw_door(random, instance, steps, &homes[home]);
        points[home] = homes[home].at;
        weights[home] = random_below(random, 5);
    }
    streets->demand = homes;
    streets->existing = existing;
    problem->streets = streets;
    problem->demand_ids = NEW(int64_t, shape.homes);
    problem->min_spacing = shape.is_spaced ? random_between(random, 2, shape.is_stacked ? 6 : 12) : 0;
    problem->stops.demand = points;
    problem->stops.weights = weights;
    problem->stops.demand_count = shape.homes;
    problem->stops.radius = random_between(random, 0, 5);

    /* Between two circles on stacked lines, there may be room but no whole position. */
    int existing_count =
        random_below(random, 2) * (shape.is_stacked ? 1 : random_between(random, 1, MOST_EXISTING));
    unsigned served = 0;
    for (int i = 0; i < existing_count; i++) {
        int step = draw_door(random, instance, steps, &existing[i]);
        served |= served_from(instance, steps, doors, step, existing[i].cost);
        PUSH(problem->stops.existing, existing[i].at);
    }
    for (int step = 0; step < instance->step_count; step++) {
        instance->steps[step].serves = served_from(instance, steps, doors, step, 0) & ~served;
        for (int i = 0; i < existing_count; i++)
            if (!keep_apart(instance, instance->steps[step].at, existing[i].at))
                instance->steps[step].serves = 0;
        instance->reachable |= instance->steps[step].serves;
    }
    instance->goal = draw_goal(random, shape.kind);
    return instance;
}

static double weight_of_homes(const WalkCase *instance, unsigned homes)
{
    double weight = 0;
    for (int home = 0; home < instance->problem.stops.demand_count; home++)
        weight += homes >> home & 1 ? instance->problem.stops.weights[home] : 0;
    return weight;
}

/* As a value to minimise; INFINITY if the plan is not allowed. */
static double value_of(const WalkCase *instance, unsigned served, int count, double cost)
{
    StopGoal goal = instance->goal;
    if (goal.kind == STOPS_SERVE_MOST)
        return count <= goal.max_stops && cost <= goal.budget ? -weight_of_homes(instance, served) : INFINITY;
    if (goal.kind == STOPS_SERVE_ALL)
        return served == instance->reachable ? cost : INFINITY;
    return weight_of_homes(instance, served) >= goal.share * weight_of_homes(instance, instance->reachable)
               ? cost
               : INFINITY;
}

/* Each home in turn is served already, gets a stop, or is left out for good. */
static double least_value(const WalkCase *instance, Ints *chosen, unsigned served, unsigned left_out,
                          double cost)
{
    unsigned undecided = instance->reachable & ~served & ~left_out, home = undecided & -undecided;
    if (!undecided)
        return value_of(instance, served, chosen->count, cost);
    double least = INFINITY;
    if (instance->goal.kind != STOPS_SERVE_ALL)
        least = least_value(instance, chosen, served, left_out | home, cost);
    for (int step = 0; step < instance->step_count && chosen->count < instance->goal.max_stops; step++) {
        bool is_allowed = instance->steps[step].serves & home && !(instance->steps[step].serves & left_out);
        for (int i = 0; i < chosen->count && is_allowed; i++)
            is_allowed = keep_apart(instance, instance->steps[step].at, instance->steps[chosen->items[i]].at);
        if (!is_allowed)
            continue;
        PUSH(*chosen, step);
        least = fmin(least, least_value(instance, chosen, served | instance->steps[step].serves, left_out,
                                        cost + instance->steps[step].cost));
        chosen->count--;
    }
    return least;
}

double walk_case_optimum(const WalkCase *instance)
{
    return fabs(least_value(instance, &(Ints){0}, 0, 0, 0));
}

/* A position between two steps serves what both do. */
static void expect_homes_of_stop(const WalkCase *instance, Stop stop, unsigned listed)
{
    unsigned surely = ~0U, possibly = 0;
    for (int step = 0; step < instance->step_count; step++) {
        Point at = instance->steps[step].at;
        if (at.y != stop.at.y || fabs(at.x - stop.at.x) > 1 - 1e-6)
            continue;
        EXPECT_EQUAL(instance->problem.stops.track_costs[stop.track], instance->steps[step].cost);
        possibly |= instance->steps[step].serves;
        if (instance->problem.min_spacing == 0)
            surely &= instance->steps[step].serves;
    }
    EXPECT(listed != 0 && (listed & ~possibly) == 0);
    EXPECT(instance->problem.min_spacing > 0 || (listed & ~surely) == 0);
}

Outcome walk_case_solve(const WalkCase *instance, CoverMethod method)
{
    const StopProblem *stops = &instance->problem.stops;
    WalkModel model = walk_model(&instance->problem);
    int open_count = model.ground->row_count;
    EXPECT_EQUAL(open_count - model.unreachable.count, __builtin_popcount(instance->reachable));
    StopPlan plan = walk_solve(&model, instance->goal, method).plan;
    unsigned served = 0;
    double cost = 0;
    for (int i = 0; i < plan.count; i++) {
        unsigned listed = 0;
        FOR_ITEMS (home, &plan.covers, i)
            listed |= 1U << home;
        expect_homes_of_stop(instance, plan.stops[i], listed);
        served |= listed;
        cost += stops->track_costs[plan.stops[i].track];
        for (int j = 0; j < i; j++)
            EXPECT(keep_apart(instance, plan.stops[i].at, plan.stops[j].at));
        for (int j = 0; j < stops->existing.count; j++)
            EXPECT(keep_apart(instance, plan.stops[i].at, stops->existing.items[j]));
    }
    EXPECT_EQUAL(plan.outcome.objective, fabs(value_of(instance, served, plan.count, cost)));
    return plan.outcome;
}
