#include "airports/schemes/dissection.h"

/* As a share of the extent. It limits the depth of the quadtree. */
static const double FINEST_GRID = 1e-9;

typedef struct {
    Point low, high;
} Rectangle;

typedef struct {
    const Cities *cities;
    int per_side;
    double grid;
    Point *points;
    int *order; /* each square's cities are a range of it */
    Dissection squares;
} Dissector;

static double between(Point a, Point b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* Each outside city has a way on, or two halves of railways, among the other outside cities or to the square.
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
            between(at, (Point){clamp(at.x, box.low.x, box.high.x), clamp(at.y, box.low.y, box.high.y)});
        double second = least = MIN(least, cities->airport_costs[dissector->order[i]]);
        for (int j = 0; j < cities->problem.count; j++) {
            double cost = j == i || (j >= first && j < end)
                              ? INFINITY
                              : between(at, dissector->points[dissector->order[j]]) / (is_forest ? 1 : 2);
            second = clamp(cost, least, second);
            least = MIN(least, cost);
        }
        floor += is_forest ? least : least + second;
    }
    host_poll();
    return floor;
}

/*
 * Adds those of the portals that give some city from `first` to `middle` its shortest way to one from
 * `middle` to `end`, counted round the order. The proof of the scheme bends each railway to such a portal and
 * needs no other.
 */
static void add_useful_portals(const Dissector *dissector, const Point *portals, int count,
                               const int range[3], Square *square)
{
    bool is_useful[4 * MOST_PORTALS_PER_SIDE] = {false};
    for (int i = range[0]; i < range[1]; i++)
        for (int j = range[1]; j < range[2]; j++) {
            Point from = dissector->points[dissector->order[i]],
                  to = dissector->points[dissector->order[j % dissector->cities->problem.count]];
            Keyed best = {INFINITY, 0};
            for (int portal = 0; portal < count; portal++) {
                double length = between(from, portals[portal]) + between(portals[portal], to);
                best = length < best.key ? (Keyed){length, portal} : best;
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

static int dissect_box(Dissector *dissector, int first, int end, Rectangle box, bool is_square, bool is_root)
{
    if (end - first == 1) {
        PUSH(dissector->squares,
             (Square){
                 dissector->order[first], {NONE, NONE}, {dissector->points[dissector->order[first]]}, 1, 1});
        return dissector->squares.count - 1;
    }
    Rectangle lower = box, upper = box;
    if (is_square)
        lower.high.x = upper.low.x = (box.low.x + box.high.x) / 2;
    else
        lower.high.y = upper.low.y = (box.low.y + box.high.y) / 2;
    /* Cities on one grid point are divided by number. */
    bool is_tiny = box.high.y - box.low.y < dissector->grid;
    int middle = is_tiny ? (first + end) / 2 : partition(dissector, first, end, lower),
        per_side = is_tiny ? 1 : dissector->per_side;
    if (middle == first || middle == end)
        return dissect_box(dissector, first, end, middle == end ? lower : upper, !is_square, is_root);

    Square square = {NONE};
    square.halves[0] = dissect_box(dissector, first, middle, is_tiny ? box : lower, !is_square, false);
    square.halves[1] = dissect_box(dissector, middle, end, is_tiny ? box : upper, !is_square, false);
    const Point corners[] = {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low};
    Point portals[4 * MOST_PORTALS_PER_SIDE];
    for (int side = 0; side < 4; side++)
        space_portals(corners[side], corners[side + 1], per_side, portals + side * per_side);
    if (!is_root)
        add_useful_portals(dissector, portals, 4 * per_side,
                           (int[]){first, end, first + dissector->cities->problem.count}, &square);
    square.outer_count = square.portal_count;
    space_portals(upper.low, lower.high, per_side, portals);
    add_useful_portals(dissector, portals, per_side, (int[]){first, middle, end}, &square);
    square.outside_floor = outside_floor(dissector, first, end, box);
    PUSH(dissector->squares, square);
    return dissector->squares.count - 1;
}

static Rectangle bounding_square(const Dissector *dissector, int first, int end)
{
    Rectangle box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int i = first; i < end; i++) {
        Point at = dissector->points[dissector->order[i]];
        box = (Rectangle){{MIN(box.low.x, at.x), MIN(box.low.y, at.y)},
                          {MAX(box.high.x, at.x), MAX(box.high.y, at.y)}};
    }
    double side = MAX(box.high.x - box.low.x, box.high.y - box.low.y);
    return (Rectangle){box.low, {box.low.x + side, box.low.y + side}};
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
    dissector->grid = extent > 0 ? MAX(epsilon * MIN(longest, extent) / problem->count / problem->count,
                                       FINEST_GRID * extent)
                                 : 1;
    for (Point *at = dissector->points; at < dissector->points + problem->count; at++)
        *at = (Point){rint(at->x / dissector->grid) * dissector->grid,
                      rint(at->y / dissector->grid) * dissector->grid};
}

Dissection dissect(const Cities *cities, double epsilon, int portals_per_side, double longest, Random *random)
{
    int count = cities->problem.count, useful = 0, cluster_count, root = NONE;
    while (useful < cities->tree.count && cities->tree.items[useful].length <= longest)
        useful++;
    const int *cluster_of = connected_parts(cities->tree.items, useful, count, &cluster_count);
    Lists clusters = lists_by_group(cluster_of, count, cluster_count);
    Dissector dissector = {cities, portals_per_side, .points = NEW(Point, count),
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
        if (root != NONE)
            PUSH(dissector.squares, (Square){NONE, {root, own}});
        root = dissector.squares.count - 1;
    }
    return dissector.squares;
}
