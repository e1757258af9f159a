/*
 * The curve visits the four quarters of a square in turn, and each by a mirrored or transposed copy of
 * itself. A table takes four such levels at a time. Points in one cell of the finest grid keep their order.
 */
#include "geo/curve.h"

enum { LEVELS = 16, LEVELS_PER_STEP = 4, STEP_SIDE = 1 << LEVELS_PER_STEP };
enum { TRANSPOSED = 1, MIRRORED = 2, ORIENTATIONS = 4 };
/* Three passes sort the 32 bits of a position, and their buckets fit the cache. */
enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

typedef struct {
    uint8_t position, orientation;
} CurveStep;

typedef struct {
    CurveStep steps[ORIENTATIONS][STEP_SIDE][STEP_SIDE];
    Point low;
    double scale;
} Curve;

static CurveStep step_through(unsigned orientation, unsigned x, unsigned y)
{
    unsigned position = 0;
    for (int level = LEVELS_PER_STEP - 1; level >= 0; level--) {
        unsigned mirror = orientation & MIRRORED ? 1 : 0;
        unsigned right = ((x >> level) & 1) ^ mirror, up = ((y >> level) & 1) ^ mirror;
        if (orientation & TRANSPOSED)
            SWAP(unsigned, right, up);
        position = 4 * position + ((3 * right) ^ up);
        if (!up)
            orientation ^= right ? TRANSPOSED | MIRRORED : TRANSPOSED;
    }
    return (CurveStep){.position = (uint8_t)position, .orientation = (uint8_t)orientation};
}

static Curve curve_through(const Point *points, int count)
{
    Curve curve = {.low = {INFINITY, INFINITY}};
    Point high = {-INFINITY, -INFINITY};
    for (int i = 0; i < count; i++) {
        curve.low = (Point){MIN(points[i].x, curve.low.x), MIN(points[i].y, curve.low.y)};
        high = (Point){MAX(points[i].x, high.x), MAX(points[i].y, high.y)};
    }
    curve.scale = (1 << LEVELS) / MAX(high.x - curve.low.x, high.y - curve.low.y);
    for (unsigned orientation = 0; orientation < ORIENTATIONS; orientation++)
        for (unsigned x = 0; x < STEP_SIDE; x++)
            for (unsigned y = 0; y < STEP_SIDE; y++)
                curve.steps[orientation][x][y] = step_through(orientation, x, y);
    return curve;
}

/* The offset is NaN if all points coincide. */
static unsigned cell_of(double offset)
{
    return offset > 0 ? (unsigned)MIN(offset, (1 << LEVELS) - 1) : 0;
}

static uint32_t position_on(const Curve *curve, Point at)
{
    unsigned x = cell_of((at.x - curve->low.x) * curve->scale);
    unsigned y = cell_of((at.y - curve->low.y) * curve->scale);
    uint32_t position = 0;
    CurveStep step = {0};
    for (int shift = LEVELS - LEVELS_PER_STEP; shift >= 0; shift -= LEVELS_PER_STEP) {
        step = curve->steps[step.orientation][(x >> shift) % STEP_SIDE][(y >> shift) % STEP_SIDE];
        position = position * STEP_SIDE * STEP_SIDE + step.position;
    }
    return position;
}

typedef struct {
    uint32_t position;
    int point;
} OnCurve;

static void sort_by_digit(const OnCurve *from, int count, int shift, OnCurve *to)
{
    int next[DIGITS + 1] = {0};
    for (int i = 0; i < count; i++)
        next[(from[i].position >> shift) % DIGITS + 1]++;
    for (int digit = 1; digit < DIGITS; digit++)
        next[digit] += next[digit - 1];
    for (int i = 0; i < count; i++) {
        to[next[(from[i].position >> shift) % DIGITS]++] = from[i];
        poll_at(i);
    }
}

int *order_along_curve(const Point *points, int count)
{
    int *order = NEW(int, count);
    Scope scope = scope_open();
    Curve curve = curve_through(points, count);
    OnCurve *items = NEW(OnCurve, count), *spare = NEW(OnCurve, count);
    for (int i = 0; i < count; i++) {
        items[i] = (OnCurve){.position = position_on(&curve, points[i]), .point = i};
        poll_at(i);
    }
    for (int shift = 0; shift < 2 * LEVELS; shift += DIGIT_BITS) {
        sort_by_digit(items, count, shift, spare);
        SWAP(OnCurve *, items, spare);
    }
    for (int i = 0; i < count; i++)
        order[i] = items[i].point;
    scope_close(scope);
    return order;
}
