/*
 * Let loss(s) be the least weight in the gaps so far if the latest interval has the slide s, and W(s) the
 * weight up to the place that s stands for at the next joint. Past that joint, the loss at s is
 *
 *     W(s) + the least of loss(a) - W(a) over all a <= s.
 *
 * It is piecewise linear and never falls. Gaps are open, so at a point, W(a) includes its weight and W(s)
 * does not. Each piece therefore holds at both of its ends, and one that ends at a point is tried before and
 * after it.
 *
 * Invariant: with the sweep at s, `least` is that minimum, and `next` holds the new loss up to s.
 */
#include "line/gaps.h"

/* Where a gap starts. It ends at the slide of the intervals after it. */
typedef struct {
    double slide;
    int joint;
    int earlier; /* the gap before it, or NONE */
} GapStart;

typedef struct {
    double end, level, slope; /* the level is at the end */
    int gap;                  /* the last one, or NONE */
} LossPiece;

typedef VECTOR(LossPiece) LossPieces;

/* What the newest piece of `next` is a part of, unless that is an old piece, which is given by its number. */
enum { OF_OPEN_GAP = -2 };

struct GapSweep {
    const Measure *measure;
    double spare, rounding;
    LossPieces loss, next;
    VECTOR(GapStart) gaps;

    double shift, at;
    int segment;
    double least;
    GapStart start;   /* that gives `least` */
    int start_number; /* in `gaps`, or NONE while it is not stored */
    int source;       /* of the newest piece, or NONE if nothing continues it */
};

GapSweep *gap_sweep_new(const Measure *measure, double spare, double rounding)
{
    GapSweep *sweep = NEW(GapSweep, 1);
    *sweep = (GapSweep){.measure = measure, .spare = spare, .rounding = rounding};
    return sweep;
}

static double next_boundary(const GapSweep *sweep)
{
    return segment_end(sweep->measure, sweep->segment) - sweep->shift;
}

static double weight_at(const GapSweep *sweep, double slide)
{
    return segment_weight_at(sweep->measure, sweep->segment, slide + sweep->shift);
}

static double level_at(LossPiece piece, double slide)
{
    return piece.level + piece.slope * (slide - piece.end);
}

static void add_piece(GapSweep *sweep, LossPiece piece, int source)
{
    if (source == sweep->source)
        sweep->next.count--;
    PUSH(sweep->next, piece);
    sweep->source = source;
}

static void widen_gap(GapSweep *sweep, double end)
{
    if (sweep->start_number == NONE) {
        sweep->start_number = sweep->gaps.count;
        PUSH(sweep->gaps, sweep->start);
        sweep->source = NONE;
    }
    LossPiece piece = {.end = end,
                       .level = sweep->least + weight_at(sweep, end),
                       .slope = segment_density(sweep->measure, sweep->segment),
                       .gap = sweep->start_number};
    add_piece(sweep, piece, OF_OPEN_GAP);
}

static void restart_gap(GapSweep *sweep, LossPiece piece, double slide, double least)
{
    sweep->least = least;
    sweep->start.slide = slide;
    sweep->start.earlier = piece.gap;
    sweep->start_number = NONE;
}

/* From sweep->at to `end`, both the old piece and W are linear. */
static void advance(GapSweep *sweep, int index, double end)
{
    LossPiece piece = sweep->loss.items[index];
    double weight = weight_at(sweep, end), noise = PROFIT_ERROR * weight;
    double first = level_at(piece, sweep->at) - weight_at(sweep, sweep->at);
    double last = level_at(piece, end) - weight;
    if (first < sweep->least - noise)
        restart_gap(sweep, piece, sweep->at, first);
    if (last < sweep->least - noise) {
        if (first > sweep->least + noise)
            widen_gap(sweep, sweep->at + (end - sweep->at) * (first - sweep->least) / (first - last));
        restart_gap(sweep, piece, end, last);
        /* A piece that was stretched to a boundary keeps its own end, so that it cannot creep. */
        piece.level = level_at(piece, MIN(end, piece.end));
        piece.end = MIN(end, piece.end);
        add_piece(sweep, piece, index);
    } else {
        widen_gap(sweep, end);
    }
    sweep->at = end;
}

static void pass_joint(GapSweep *sweep, const Joints *joints, int index, double from, double to)
{
    const Joint *joint = &joints->items[index];
    sweep->shift = joint->shift;
    sweep->at = from;
    sweep->segment = joint->segment;
    while (next_boundary(sweep) <= from)
        sweep->segment++;
    sweep->least = INFINITY;
    sweep->start.joint = index;
    sweep->source = NONE;
    sweep->next.count = 0;
    /* Beyond the old slides, only a gap at this joint gets there. */
    PUSH(sweep->loss, (LossPiece){.end = to, .level = INFINITY});
    for (int front = 0, step = 0; sweep->next.count == 0 || sweep->at < to; step++) {
        double piece_end = sweep->loss.items[front].end, boundary = next_boundary(sweep);
        poll_at(step);
        if (piece_end < sweep->at - sweep->rounding) {
            front++;
        } else if (boundary <= to && piece_end >= boundary - sweep->rounding) {
            advance(sweep, front, MAX(boundary, sweep->at));
            sweep->segment++;
            if (sweep->source == OF_OPEN_GAP)
                sweep->source = NONE;
        } else {
            advance(sweep, front++, clamp(piece_end, sweep->at, to));
        }
        INVARIANT(front < sweep->loss.count || sweep->at >= to);
    }
    INVARIANT(isfinite(LAST(sweep->next).level));
    SWAP(LossPieces, sweep->loss, sweep->next);
}

double lightest_gaps(GapSweep *sweep, const Joints *joints, double *slides)
{
    double first = slides[0], last = first + sweep->spare;
    sweep->gaps.count = 0;
    sweep->loss.count = 0;
    PUSH(sweep->loss, (LossPiece){.end = first, .gap = NONE});
    double from = first, to = first;
    for (int i = 0; i < joints->count; i++) {
        from = clamp(joints->items[i].least, from, to);
        to = i + 1 < joints->count ? clamp(joints->items[i + 1].most, to, last) : last;
        pass_joint(sweep, joints, i, from, to);
        poll_at(i);
    }

    const LossPiece *piece = sweep->loss.items;
    while (piece->end < last - sweep->rounding)
        piece++;
    slides[joints->count] = last;
    for (int i = joints->count - 1, gap = piece->gap; i > 0; i--) {
        slides[i] = slides[i + 1];
        if (gap != NONE && sweep->gaps.items[gap].joint == i) {
            slides[i] = MIN(sweep->gaps.items[gap].slide, slides[i + 1]);
            gap = sweep->gaps.items[gap].earlier;
        }
    }
    return level_at(*piece, last);
}
