#include "line/chains.h"

#include "base/sort.h"

/*
 * Let best(x) be the profit of intervals that end by x, and W(x) the weight up to x. Then best is the running
 * maximum of best(x - length) - W(x - length) + W(x) - price. It is piecewise linear, and the sweep holds one
 * length of best - W in a queue. Where it rises, intervals abut in a chain; where it is flat there is a gap.
 * That finds the chains' ends exactly, without listing each breakpoint shifted by each multiple of the
 * length.
 */
typedef struct {
    double end;
    int links;
    int earlier;   /* the chain before it, or NONE */
    int64_t total; /* intervals up to its end */
} Chain;

/* A linear piece of the profit, less W, of ending an interval at x. */
typedef struct {
    double end, level, slope; /* the level is at the end */
    int links, earlier;       /* of the chain that the interval would end */
} Piece;

typedef struct {
    const ChainProblem *problem;
    double price;
    VECTOR(Piece) queue;
    int front;
    VECTOR(Chain) chains;
    int chain_limit;

    double at, profit;
    int segment; /* of the measure */
    Chain best;
    int best_number; /* in `chains`, or NONE while it is not stored */
} Sweep;

static double density_of(const Sweep *sweep)
{
    return sweep->segment < 0 ? 0 : sweep->problem->measure->densities[sweep->segment];
}

static double weight_at(const Sweep *sweep, double x)
{
    const Measure *measure = sweep->problem->measure;
    return sweep->segment < 0 ? 0
                              : measure->cumulative[sweep->segment] +
                                    density_of(sweep) * (x - measure->positions[sweep->segment]);
}

/* Profits closer than this may differ by rounding alone. */
static double noise_of(const Sweep *sweep)
{
    return PROFIT_ERROR * (weight_at(sweep, sweep->at) + sweep->price);
}

/* Passes a piece of best - W on to the next interval. */
static void enqueue(Sweep *sweep, Piece piece)
{
    piece = (Piece){piece.end + sweep->problem->length, piece.level - sweep->price, piece.slope,
                    piece.links + 1, piece.earlier};
    if (sweep->queue.count > sweep->front) {
        Piece last = LAST(sweep->queue);
        sweep->queue.count -=
            last.slope == piece.slope && last.links == piece.links && last.earlier == piece.earlier;
    }
    PUSH(sweep->queue, piece);
}

static void stay_flat(Sweep *sweep, double end)
{
    if (sweep->best_number == NONE && sweep->best.links) {
        sweep->best_number = sweep->chains.count;
        PUSH(sweep->chains, sweep->best);
    }
    enqueue(sweep,
            (Piece){end, sweep->profit - weight_at(sweep, end), -density_of(sweep), 0, sweep->best_number});
}

static void set_best(Sweep *sweep, Piece piece, double end, double profit)
{
    int64_t before = piece.earlier == NONE ? 0 : sweep->chains.items[piece.earlier].total;
    sweep->best = (Chain){end, piece.links, piece.earlier, before + piece.links};
    sweep->best_number = NONE;
    sweep->profit = profit;
}

/* From sweep->at to `end`, both the piece and W are linear. */
static void advance(Sweep *sweep, Piece piece, double end)
{
    double level = piece.level + piece.slope * (end - piece.end), slope = piece.slope + density_of(sweep);
    double last = level + weight_at(sweep, end), first = last - slope * (end - sweep->at);
    double noise = noise_of(sweep);
    if (slope > 0 && last > sweep->profit) {
        if (first < sweep->profit - noise)
            stay_flat(sweep, end - (last - sweep->profit) / slope);
        set_best(sweep, piece, end, last);
        enqueue(sweep, (Piece){end, level, piece.slope, piece.links, piece.earlier});
    } else {
        if (first > sweep->profit + noise)
            set_best(sweep, piece, sweep->at, first);
        stay_flat(sweep, end);
    }
    sweep->at = end;
}

/* Drops the used part of the queue, and the chains that nothing leads back to. */
static void collect_garbage(Sweep *sweep)
{
    sweep->queue.count -= sweep->front;
    memmove(sweep->queue.items, sweep->queue.items + sweep->front,
            sizeof(Piece) * (size_t)sweep->queue.count);
    sweep->front = 0;
    if (sweep->chains.count < sweep->chain_limit)
        return;
    /* Shifted by one, so that NONE has a place. */
    int *block = NEW(int, sweep->chains.count + 1), *number = block + 1, kept = 0;
    number[sweep->best.earlier] = number[sweep->best_number] = 1;
    for (int i = 0; i < sweep->queue.count; i++)
        number[sweep->queue.items[i].earlier] = 1;
    for (int i = sweep->chains.count - 1; i >= 0; i--)
        number[sweep->chains.items[i].earlier] |= number[i];
    number[NONE] = NONE;
    for (int i = 0; i < sweep->chains.count; i++)
        if (number[i]) {
            sweep->chains.items[kept] = sweep->chains.items[i];
            sweep->chains.items[kept].earlier = number[sweep->chains.items[i].earlier];
            number[i] = kept++;
        }
    for (int i = 0; i < sweep->queue.count; i++)
        sweep->queue.items[i].earlier = number[sweep->queue.items[i].earlier];
    sweep->best.earlier = number[sweep->best.earlier];
    sweep->best_number = number[sweep->best_number];
    sweep->chains.count = kept;
    sweep->chain_limit = 2 * kept + sweep->queue.count + 16;
    memory_free(block);
}

/* After one flat length at a density that is not worth the price, the rest of the segment is flat too. */
static bool may_skip_segment(const Sweep *sweep)
{
    const ChainProblem *problem = sweep->problem;
    double since = MAX(sweep->best.end,
                       sweep->segment < 0 ? problem->from : problem->measure->positions[sweep->segment]);
    return sweep->at - since > problem->length &&
           density_of(sweep) * problem->length <= sweep->price + 2 * noise_of(sweep);
}

static Placement trace_back(const Sweep *sweep)
{
    const ChainProblem *problem = sweep->problem;
    int count = (int)sweep->best.total;
    Placement placement = {{NEW(double, count), count, count}, 0, sweep->at < problem->to};
    for (Chain chain = sweep->best; count > 0;
         chain = chain.earlier == NONE ? chain : sweep->chains.items[chain.earlier]) {
        for (int link = 1; link <= chain.links; link++)
            placement.starts.items[--count] = chain.end - link * problem->length;
        placement.weight += measure_up_to(problem->measure, chain.end) -
                            measure_up_to(problem->measure, placement.starts.items[count]);
    }
    return placement;
}

Placement place_at_price(const ChainProblem *problem, double price, int64_t most)
{
    const Measure *measure = problem->measure;
    Scope scope = scope_open();
    Sweep sweep = {problem,
                   price,
                   .at = problem->from,
                   .segment = count_at_most(measure->positions, measure->count, problem->from) - 1,
                   .best = {problem->from, 0, NONE, 0},
                   .best_number = NONE};
    PUSH(sweep.queue, (Piece){problem->from + problem->length, -INFINITY, 0, 0, NONE});
    for (int64_t step = 0; sweep.at < problem->to && sweep.best.total <= most; step++) {
        double boundary =
            sweep.segment + 1 < measure->count ? measure->positions[sweep.segment + 1] : INFINITY;
        double end = MIN(boundary, problem->to);
        poll_at(step);
        if (may_skip_segment(&sweep)) {
            sweep.front = sweep.queue.count;
            stay_flat(&sweep, sweep.at = end);
        } else {
            Piece piece = sweep.queue.items[sweep.front];
            sweep.front += piece.end <= end;
            advance(&sweep, piece, clamp(piece.end, sweep.at, end));
        }
        sweep.segment += sweep.at >= boundary;
        if (2 * sweep.front > sweep.queue.count)
            collect_garbage(&sweep);
    }
    Placement placement = trace_back(&sweep);
    scope_keep(scope, placement.starts.items);
    scope_close(scope);
    return placement;
}
