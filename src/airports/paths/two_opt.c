/*
 * Two near cities u and v are each cut from one side of their path, where u' and v' are next to them, or the
 * air. Then u is joined to v, and u' to v':
 *
 *     change = cost(u, v) + cost(u', v') - cost(u, u') - cost(v, v').
 *
 * Within one path that reverses the part between the cuts. Between two, the sides that were cut off may
 * instead stay apart, each with a new airport.
 */
#include "airports/paths/two_opt.h"

/* A railway to a further city rarely pays. */
enum { NEAR_CITIES = 10 };
enum { WORK_PER_TRY = 40, WORK_PER_COPIED_CITY = 2 };

/* A path is cut beside the city at `position`: after it if `side` is 1, and before it if -1. */
typedef struct {
    int route, position, side;
} PathCut;

typedef enum { TO_THE_CUT, FROM_THE_CUT } Heading;

static PathCut cut_beside(const Routes *routes, int city, int side)
{
    return (PathCut){.route = routes->route_of[city], .position = routes->position_of[city], .side = side};
}

/* The same cut, seen from the city on its other side. */
static PathCut across(PathCut cut)
{
    return (PathCut){.route = cut.route, .position = cut.position + cut.side, .side = -cut.side};
}

static int city_across(const Routes *routes, PathCut cut)
{
    return city_at(&routes->all.items[cut.route], cut.position + cut.side);
}

static int random_side(Random *random)
{
    return random_below(random, 2) ? 1 : -1;
}

/* Appends the part of the path that the cut's city is on. Returns its load. */
static double append_part(Routes *routes, Ints *to, PathCut cut, Heading heading)
{
    const Ints *cities = &routes->all.items[cut.route].cities;
    int count = cut.side < 0 ? cities->count - cut.position : cut.position + 1;
    double load = 0;
    for (int i = 0; i < count; i++) {
        int distance = heading == TO_THE_CUT ? count - 1 - i : i;
        PUSH(*to, cities->items[cut.position - cut.side * distance]);
        load += routes->cities->problem.loads[LAST(*to)];
    }
    routes->work += WORK_PER_COPIED_CITY * count;
    return load;
}

static void replace_route(Routes *routes, int index, const int *cities, int count)
{
    routes_splice(routes, index, 0, routes->all.items[index].cities.count, cities, count);
}

static void reverse_between(TwoOpt *two_opt, PathCut a, PathCut b)
{
    int first = MIN(a.position, b.position), last = MAX(a.position, b.position);
    if (a.side > 0)
        first++;
    else
        last--;
    Ints *part = &two_opt->joined;
    part->count = 0;
    for (int position = last; position >= first; position--)
        PUSH(*part, two_opt->routes->all.items[a.route].cities.items[position]);
    routes_splice(two_opt->routes, a.route, first, part->count, part->items, part->count);
}

/* False, and changes no path, if a new one would pass the capacity. */
static bool cross_paths(TwoOpt *two_opt, PathCut a, PathCut b, bool stay_apart)
{
    Routes *routes = two_opt->routes;
    Ints *joined = &two_opt->joined, *rests = &two_opt->rests;
    joined->count = 0;
    rests->count = 0;
    double load = append_part(routes, joined, a, TO_THE_CUT);
    load += append_part(routes, joined, b, FROM_THE_CUT);
    double rest_load = routes->all.items[a.route].load + routes->all.items[b.route].load - load;
    if (load > routes->cities->capacity || (!stay_apart && rest_load > running_capacity(routes->cities)))
        return false;
    append_part(routes, rests, across(a), TO_THE_CUT);
    int split = stay_apart ? rests->count : 0;
    append_part(routes, rests, across(b), FROM_THE_CUT);
    replace_route(routes, a.route, joined->items, joined->count);
    replace_route(routes, b.route, rests->items + split, rests->count - split);
    if (split > 0)
        replace_route(routes, routes_add(routes), rests->items, split);
    return true;
}

void exchange_ends(TwoOpt *two_opt, double allowance)
{
    Routes *routes = two_opt->routes;
    Random *random = two_opt->random;
    const Cities *cities = routes->cities;
    int u = random_below(random, cities->problem.count), degree = graph_degree(&cities->near, u);
    routes->work += WORK_PER_TRY;
    if (degree == 0)
        return;
    const Arc *arc =
        &cities->near.arcs[cities->near.first_arc[u] + random_below(random, MIN(degree, NEAR_CITIES))];
    int v = arc->head;
    bool is_one_path = routes->route_of[u] == routes->route_of[v];
    PathCut a = cut_beside(routes, u, random_side(random));
    PathCut b = cut_beside(routes, v, is_one_path ? a.side : random_side(random));
    int rest_a = city_across(routes, a), rest_b = city_across(routes, b);
    double joined = step_cost(cities, rest_a, rest_b);
    double apart = step_cost(cities, rest_a, NONE) + step_cost(cities, NONE, rest_b);
    bool stay_apart = !is_one_path && apart < joined && !cities->problem.components;
    double change = arc->length + (stay_apart ? apart : joined) - step_cost(cities, u, rest_a) -
                    step_cost(cities, v, rest_b);
    if (!is_one_path && rest_a == NONE && rest_b == NONE)
        change += count_penalty(cities, routes->count - 1) - count_penalty(cities, routes->count);
    if (change > allowance)
        return;
    if (is_one_path)
        reverse_between(two_opt, a, b);
    else if (!cross_paths(two_opt, a, b, stay_apart))
        return;
    routes_end_step(routes, true);
    routes->cost += change;
}
