/*
 * 1. Split: cities that no useful railway joins form clusters, which are dissected apart.
 * 2. Perturb: cities move to a grid of epsilon * L / n^2, where L is the longest useful railway. That
 *    limits the depth, and changes all n railways together by about epsilon * L / n.
 * 3. Shift: a cluster lies at random in a square of twice its size, so that a short railway is unlikely to
 *    cross a long line, whose portals are far apart.
 * 4. Halve the square, by turns across x and y, until each part has one city.
 */
#include "airports/schemes/dissection.h"

/* As a share of the extent. It limits the depth of the quadtree. */
static const double FINEST_GRID = 1e-9;

typedef struct {
    Point low, high;
} Rectangle;

/* Positions in the order, from `first` to before `end`. They may go on round it. */
typedef struct {
    int first, end;
} CityRange;

typedef struct {
    const Cities *cities;
    int per_side;
    double grid;
    Point *points;
    int *order; /* each square's cities are a range of it */
    Dissection squares;
} Dissector;

/*
 * Charge each outside city with its way on in a tree, or with its two ends on a path. Each is an airport, a
 * railway as far as the square, or one to another outside city, of which a path's city pays half. No cost is
 * charged twice, and none lies inside the square, so the cheapest choices add up to a lower bound.
 */
static double outside_floor(const Dissector *dissector, int first, int end, Rectangle box)
{
    const Cities *cities = dissector->cities;
    bool is_forest = cities->problem.shape == SHAPE_FOREST;
    double floor = 0;
    for (int i = 0; i < cities->problem.count; i++) {
        if (i >= first && i < end)
            continue;
        Point at = dissector->points[dissector->order[i]];
        double least =
            cost_between(at, (Point){clamp(at.x, box.low.x, box.high.x), clamp(at.y, box.low.y, box.high.y)});
        least = MIN(least, cities->airport_costs[dissector->order[i]]);
        double second = least;
        for (int j = 0; j < cities->problem.count; j++) {
            if (j == i || (j >= first && j < end))
                continue;
            double cost = cost_between(at, dissector->points[dissector->order[j]]) / (is_forest ? 1 : 2);
            second = clamp(cost, least, second);
            least = MIN(least, cost);
        }
        floor += is_forest ? least : least + second;
    }
    host_poll();
    return floor;
}

/*
 * Adds those of the portals that give some city of `sources` its shortest way to one of `targets`. The proof
 * of the scheme bends each railway to such a portal and needs no other.
 */
static void add_useful_portals(const Dissector *dissector, const Point *portals, int count, CityRange sources,
                               CityRange targets, Square *square)
{
    bool is_useful[4 * MOST_PORTALS_PER_SIDE] = {false};
    for (int i = sources.first; i < sources.end; i++)
        for (int j = targets.first; j < targets.end; j++) {
            Point from = dissector->points[dissector->order[i]],
                  to = dissector->points[dissector->order[j % dissector->cities->problem.count]];
            Keyed best = {INFINITY, 0};
            for (int portal = 0; portal < count; portal++) {
                double length = cost_between(from, portals[portal]) + cost_between(portals[portal], to);
                if (length < best.key)
                    best = (Keyed){length, portal};
            }
            is_useful[best.index] = true;
        }
    for (int portal = 0; portal < count; portal++)
        if (is_useful[portal])
            square->portals[square->portal_count++] = portals[portal];
}

static void space_portals(Point from, Point to, int count, Point *portals)
{
    for (int i = 0; i < count; i++)
        portals[i] = (Point){from.x + (i + 0.5) / count * (to.x - from.x),
                             from.y + (i + 0.5) / count * (to.y - from.y)};
}

/* Moves the cities of the lower half to the front, and returns where the others start. */
static int partition(Dissector *dissector, int first, int end, Rectangle lower)
{
    int middle = first;
    for (int i = first; i < end; i++)
        if (dissector->points[dissector->order[i]].x < lower.high.x &&
            dissector->points[dissector->order[i]].y < lower.high.y) {
            SWAP(int, dissector->order[i], dissector->order[middle]);
            middle++;
        }
    return middle;
}

/* Returns its number. */
static int add_square(Dissector *dissector, Square square)
{
    PUSH(dissector->squares, square);
    return dissector->squares.count - 1;
}

static void add_outer_portals(const Dissector *dissector, CityRange inside, Rectangle box, int per_side,
                              Square *square)
{
    const Point corners[] = {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low};
    Point portals[4 * MOST_PORTALS_PER_SIDE];
    for (int side = 0; side < 4; side++)
        space_portals(corners[side], corners[side + 1], per_side, portals + side * per_side);
    CityRange outside = {.first = inside.end, .end = inside.first + dissector->cities->problem.count};
    add_useful_portals(dissector, portals, 4 * per_side, inside, outside, square);
    square->outer_count = square->portal_count;
}

/* A box that `is_square` is halved across x, and its halves across y. No railway leaves a root. */
static int dissect_box(Dissector *dissector, int first, int end, Rectangle box, bool is_square, bool is_root)
{
    INVARIANT(first < end);
    if (end - first == 1) {
        int city = dissector->order[first];
        return add_square(dissector, (Square){.city = city,
                                              .halves = {NONE, NONE},
                                              .portals = {dissector->points[city]},
                                              .outer_count = 1,
                                              .portal_count = 1});
    }
    Rectangle lower = box, upper = box;
    if (is_square) {
        lower.high.x = (box.low.x + box.high.x) / 2;
        upper.low.x = lower.high.x;
    } else {
        lower.high.y = (box.low.y + box.high.y) / 2;
        upper.low.y = lower.high.y;
    }
    /* Cities on one grid point are divided by number. */
    bool is_tiny = box.high.y - box.low.y < dissector->grid;
    int middle = (first + end) / 2, per_side = 1;
    if (!is_tiny) {
        middle = partition(dissector, first, end, lower);
        per_side = dissector->per_side;
    }
    if (middle == first || middle == end)
        return dissect_box(dissector, first, end, middle == end ? lower : upper, !is_square, is_root);

    Square square = {.city = NONE};
    square.halves[0] = dissect_box(dissector, first, middle, is_tiny ? box : lower, !is_square, false);
    square.halves[1] = dissect_box(dissector, middle, end, is_tiny ? box : upper, !is_square, false);
    if (!is_root)
        add_outer_portals(dissector, (CityRange){.first = first, .end = end}, box, per_side, &square);
    Point portals[MOST_PORTALS_PER_SIDE];
    space_portals(upper.low, lower.high, per_side, portals);
    add_useful_portals(dissector, portals, per_side, (CityRange){.first = first, .end = middle},
                       (CityRange){.first = middle, .end = end}, &square);
    square.outside_floor = outside_floor(dissector, first, end, box);
    return add_square(dissector, square);
}

static Rectangle bounding_square(const Dissector *dissector, int first, int end)
{
    Rectangle box = {.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}};
    for (int i = first; i < end; i++) {
        Point at = dissector->points[dissector->order[i]];
        box = (Rectangle){.low = {MIN(box.low.x, at.x), MIN(box.low.y, at.y)},
                          .high = {MAX(box.high.x, at.x), MAX(box.high.y, at.y)}};
    }
    double side = MAX(box.high.x - box.low.x, box.high.y - box.low.y);
    return (Rectangle){.low = box.low, .high = {box.low.x + side, box.low.y + side}};
}

static void perturb(Dissector *dissector, double epsilon, double longest)
{
    const AirportProblem *problem = &dissector->cities->problem;
    for (int city = 0; city < problem->count; city++) {
        Point at = problem->places[city].at, origin = problem->places[0].at;
        dissector->points[city] = (Point){(at.x - origin.x) * problem->cost_per_length,
                                          (at.y - origin.y) * problem->cost_per_length};
    }
    Rectangle box = bounding_square(dissector, 0, problem->count);
    double extent = box.high.x - box.low.x;
    double grid = 1;
    if (extent > 0)
        grid = MAX(epsilon * MIN(longest, extent) / problem->count / problem->count, FINEST_GRID * extent);
    for (int city = 0; city < problem->count; city++) {
        Point at = dissector->points[city];
        dissector->points[city] = (Point){rint(at.x / grid) * grid, rint(at.y / grid) * grid};
    }
    dissector->grid = grid;
}

Dissection dissect(const Cities *cities, double epsilon, int portals_per_side, double longest, Random *random)
{
    int count = cities->problem.count, useful = 0, cluster_count, root = NONE;
    while (useful < cities->tree.count && cities->tree.items[useful].length <= longest)
        useful++;
    const int *cluster_of = connected_parts(cities->tree.items, useful, count, &cluster_count);
    Lists clusters = lists_by_group(cluster_of, count, cluster_count);
    Dissector dissector = {.cities = cities,
                           .per_side = portals_per_side,
                           .points = NEW(Point, count),
                           .order = clusters.entries.items};
    perturb(&dissector, epsilon, longest);

    for (int cluster = 0; cluster < clusters.count; cluster++) {
        int first = clusters.starts.items[cluster], end = clusters.starts.items[cluster + 1];
        /* Twice the size needs no wrapping round, wherever it is shifted. */
        Rectangle box = bounding_square(&dissector, first, end);
        double side = box.high.x - box.low.x + dissector.grid;
        box.low.x -= side * random_share(random);
        box.low.y -= side * random_share(random);
        box.high = (Point){box.low.x + 2 * side, box.low.y + 2 * side};
        int own = dissect_box(&dissector, first, end, box, true, true);
        /* Clusters are joined without portals, which only adds up their components. */
        if (root == NONE)
            root = own;
        else
            root = add_square(&dissector, (Square){.city = NONE, .halves = {root, own}});
    }
    INVARIANT(dissector.squares.count == 2 * count - 1);
    return dissector.squares;
}
