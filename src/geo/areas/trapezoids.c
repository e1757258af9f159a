/*
 * A point is in the area if it is inside an odd number of the rings of some polygon. That asks nothing of the
 * rings, which may cross, touch or run either way. A slab ends at the next vertex or crossing, so its sides
 * keep their order, and what lies between two neighbours is wholly inside or outside.
 *
 * Invariant: the area below y has been given out, and the active sides are those that start at or below y
 * and end above it.
 */
#include "geo/areas/trapezoids.h"

/* With more new sides than this, sorting all afresh is quicker than inserting them. */
enum { MOST_INSERTED = 16 };

AreaSweep area_sweep_new(const Outline *outline)
{
    AreaSweep sweep = {.outline = outline,
                       .y = -INFINITY,
                       .is_inside = NEW(bool, outline->polygon_count),
                       .open = NEW(OpenTrapezoid, outline->sides.count)};
    for (int side = 0; side < outline->sides.count; side++) {
        const OutlineSide *ends = &outline->sides.items[side];
        sweep.open[side].right_side = NONE;
        if (ends->low.y < ends->high.y)
            PUSH(sweep.waiting, (Keyed){.key = -ends->low.y, .index = side});
        poll_at(side);
    }
    sort_keyed(sweep.waiting.items, sweep.waiting.count);
    return sweep;
}

static double next_start(const AreaSweep *sweep)
{
    return sweep->waiting.count > 0 ? -LAST(sweep->waiting).key : INFINITY;
}

double area_sweep_bottom(const AreaSweep *sweep)
{
    return sweep->active.count > 0 ? sweep->y : next_start(sweep);
}

static const OutlineSide *active_side(const AreaSweep *sweep, int position)
{
    return &sweep->outline->sides.items[sweep->active.items[position].index];
}

static double x_at(const OutlineSide *side, double y)
{
    if (y >= side->high.y)
        return side->high.x;
    return side->low.x + (side->high.x - side->low.x) * ((y - side->low.y) / (side->high.y - side->low.y));
}

static void order_sides(AreaSweep *sweep, double top, int added)
{
    Keyed *sides = sweep->active.items;
    for (int i = 0; i < sweep->active.count; i++)
        sides[i].key = x_at(active_side(sweep, i), sweep->y) + x_at(active_side(sweep, i), top);
    if (added > MOST_INSERTED) {
        sort_keyed(sides, sweep->active.count);
        return;
    }
    for (int i = 1; i < sweep->active.count; i++) {
        for (int j = i; j > 0 && sides[j].key < sides[j - 1].key; j--)
            SWAP(Keyed, sides[j], sides[j - 1]);
        poll_at(i);
    }
}

/* The lowest crossing of two neighbours that is clear of the slab's ends, or else `top`. */
static double lowest_crossing(const AreaSweep *sweep, double top)
{
    double dust = sweep->outline->dust, lowest = top;
    for (int i = 1; i < sweep->active.count; i++) {
        const OutlineSide *left = active_side(sweep, i - 1), *right = active_side(sweep, i);
        double below = x_at(right, sweep->y) - x_at(left, sweep->y),
               above = x_at(right, top) - x_at(left, top);
        if (MIN(below, above) >= -dust || MAX(below, above) <= dust)
            continue;
        double y = sweep->y + (top - sweep->y) * (below / (below - above));
        if (y > sweep->y + dust && y < top - dust)
            lowest = MIN(lowest, y);
    }
    return lowest;
}

/* Takes in the sides that start at y, orders all, and returns the top of the slab. */
static double begin_slab(AreaSweep *sweep, double limit)
{
    int added = 0;
    for (; next_start(sweep) <= sweep->y; added++) {
        Keyed side = POP(sweep->waiting);
        PUSH(sweep->active, side);
    }
    double top = MIN(limit, next_start(sweep));
    for (int i = 0; i < sweep->active.count; i++)
        top = MIN(top, active_side(sweep, i)->high.y);
    for (;; added = 0) {
        host_poll();
        order_sides(sweep, top, added);
        double crossing = lowest_crossing(sweep, top);
        if (crossing == top)
            return top;
        top = crossing;
    }
}

/* A trapezoid grows while it has the same two sides, so there are about as many as vertices. */
static void add_between(AreaSweep *sweep, int left, int right, double top)
{
    const OutlineSide *sides = sweep->outline->sides.items;
    OpenTrapezoid *open = &sweep->open[left];
    if (open->right_side != right) {
        *open = (OpenTrapezoid){.trapezoid = sweep->found.count, .right_side = right};
        PUSH(sweep->found, (Trapezoid){.bottom = sweep->y,
                                       .left = {x_at(&sides[left], sweep->y)},
                                       .right = {x_at(&sides[right], sweep->y)}});
    }
    Trapezoid *trapezoid = &sweep->found.items[open->trapezoid];
    trapezoid->top = top;
    trapezoid->left[1] = x_at(&sides[left], top);
    trapezoid->right[1] = x_at(&sides[right], top);
}

/* A side that bounds no trapezoid from the left in this slab is closed. */
static void fill_slab(AreaSweep *sweep, double top)
{
    int depth = 0, left = NONE;
    for (int i = 0; i < sweep->active.count; i++) {
        int side = sweep->active.items[i].index;
        bool *is_inside = &sweep->is_inside[active_side(sweep, i)->polygon];
        if (depth == 0)
            left = side;
        else
            sweep->open[side].right_side = NONE;
        *is_inside = !*is_inside;
        depth += *is_inside ? 1 : -1;
        if (depth == 0)
            add_between(sweep, left, side, top);
    }
    INVARIANT(depth == 0);
}

static void drop_ended_sides(AreaSweep *sweep)
{
    int kept = 0;
    for (int i = 0; i < sweep->active.count; i++)
        if (active_side(sweep, i)->high.y > sweep->y)
            sweep->active.items[kept++] = sweep->active.items[i];
    sweep->active.count = kept;
}

void area_sweep_to(AreaSweep *sweep, double limit)
{
    sweep->found.count = 0;
    for (int i = 0; i < sweep->active.count; i++)
        sweep->open[sweep->active.items[i].index].right_side = NONE;
    while (area_sweep_bottom(sweep) < limit) {
        sweep->y = area_sweep_bottom(sweep);
        double top = begin_slab(sweep, limit);
        fill_slab(sweep, top);
        sweep->y = top;
        drop_ended_sides(sweep);
    }
}
