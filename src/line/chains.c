/*
 * Let best(x) be the most profit of intervals that end by x, and W(x) the weight up to x. Then best is the
 * running maximum of
 *
 *     best(x - length) - W(x - length) + W(x) - price.
 *
 * It is piecewise linear. Where it rises, intervals abut in a chain; where it is flat there is a gap. That
 * finds the chains' ends exactly, without listing each breakpoint shifted by each multiple of the length.
 *
 * Intervals are closed, so W(x) includes a point at x, and W(x - length) need not if the intervals before
 * end sooner. Each piece therefore holds at both of its ends, and one that ends at a point is tried before
 * and after it.
 *
 * Invariant: with the sweep at x, the queue holds best - W - price over the last length, moved one length
 * ahead.
 */
#include "line/chains.h"

#include "base/sort.h"

/* So that the first few chains are not collected one by one. */
enum { SPARE_CHAINS = 16 };

/* Intervals that abut. */
typedef struct {
    double end;
    int links;     /* its intervals */
    int earlier;   /* the chain before it, or NONE */
    int64_t total; /* intervals up to its end */
} Chain;

/* A linear piece of the profit, less W, of ending an interval at x. */
typedef struct {
    double end, level, slope; /* the level is at the end */
    int links, earlier;       /* of the chain that the interval would end */
    int points_before;        /* that chain, as pieces on two sides of a point are not one line */
    int moves;                /* by one length each, from `origin` to `end`: a running sum would drift */
    double origin;
} ProfitPiece;

typedef struct {
    const ChainProblem *problem;
    double price;
    VECTOR(ProfitPiece) queue;
    int front; /* the pieces before it are used up */
    VECTOR(Chain) chains;
    int chain_limit; /* at so many, the dead ones are dropped */

    double at;
    double profit;   /* best(at) */
    int segment;     /* of the measure, or NONE before the first */
    int points;      /* passed so far */
    Chain best;      /* the last one of the choice with that profit */
    int best_number; /* in `chains`, or NONE while it is not stored */
} ChainSweep;

static double density_of(const ChainSweep *sweep)
{
    return segment_density(sweep->problem->measure, sweep->segment);
}

static double weight_at(const ChainSweep *sweep, double x)
{
    return segment_weight_at(sweep->problem->measure, sweep->segment, x);
}

/* Profits closer than this may differ by rounding alone. */
static double noise_of(const ChainSweep *sweep)
{
    return PROFIT_ERROR * (weight_at(sweep, sweep->at) + sweep->price);
}

/* Passes a piece of best - W on to the next interval. */
static inline void enqueue(ChainSweep *sweep, ProfitPiece piece)
{
    if (piece.moves++ == 0)
        piece.origin = piece.end;
    piece.end = piece.origin + piece.moves * sweep->problem->length;
    piece.level -= sweep->price;
    piece.links++;
    if (sweep->queue.count > sweep->front) {
        ProfitPiece last = LAST(sweep->queue);
        bool continues = last.slope == piece.slope && last.links == piece.links &&
                         last.earlier == piece.earlier && last.points_before == piece.points_before;
        if (continues)
            sweep->queue.count--;
    }
    PUSH(sweep->queue, piece);
}

static inline void stay_flat(ChainSweep *sweep, double end)
{
    if (sweep->best_number == NONE && sweep->best.links) {
        sweep->best_number = sweep->chains.count;
        PUSH(sweep->chains, sweep->best);
    }
    enqueue(sweep, (ProfitPiece){.end = end,
                                 .level = sweep->profit - weight_at(sweep, end),
                                 .slope = -density_of(sweep),
                                 .earlier = sweep->best_number,
                                 .points_before = sweep->points});
}

static void set_best(ChainSweep *sweep, ProfitPiece piece, double end, double profit)
{
    int64_t before = piece.earlier == NONE ? 0 : sweep->chains.items[piece.earlier].total;
    sweep->best =
        (Chain){.end = end, .links = piece.links, .earlier = piece.earlier, .total = before + piece.links};
    sweep->best_number = NONE;
    sweep->profit = profit;
}

/* From sweep->at to `end`, both the piece and W are linear. */
static void advance(ChainSweep *sweep, ProfitPiece piece, double end)
{
    double level = piece.level + piece.slope * (end - piece.end);
    double slope = piece.slope + density_of(sweep);
    double last = level + weight_at(sweep, end);
    double first = last - slope * (end - sweep->at);
    double noise = noise_of(sweep);
    if (slope > 0 && last > sweep->profit) {
        if (first < sweep->profit - noise)
            stay_flat(sweep, end - (last - sweep->profit) / slope);
        set_best(sweep, piece, end, last);
        /* A piece that was stretched to a boundary keeps its own end, so that it cannot creep. */
        if (end < piece.end) {
            piece.end = end;
            piece.level = level;
            piece.moves = 0;
        }
        enqueue(sweep, piece);
    } else {
        if (first > sweep->profit + noise)
            set_best(sweep, piece, sweep->at, first);
        stay_flat(sweep, end);
    }
    sweep->at = end;
}

/* A piece that gets to `end`, but for rounding, stays for what lies beyond. */
static void use_front_piece(ChainSweep *sweep, double end)
{
    INVARIANT(sweep->front < sweep->queue.count);
    ProfitPiece piece = sweep->queue.items[sweep->front];
    double rounding = sweep->problem->rounding;
    if (piece.end <= end - rounding) {
        sweep->front++;
        end = MAX(piece.end, sweep->at);
    }
    if (piece.end >= sweep->at - rounding)
        advance(sweep, piece, end);
}

static void mark_live(bool *is_live, int chain)
{
    if (chain != NONE)
        is_live[chain] = true;
}

static int renumbered(const int *numbers, int chain)
{
    return chain == NONE ? NONE : numbers[chain];
}

/* Drops the chains that nothing leads back to. Each comes after the one before it. */
static void drop_dead_chains(ChainSweep *sweep)
{
    Chain *chains = sweep->chains.items;
    bool *is_live = NEW(bool, sweep->chains.count);
    mark_live(is_live, sweep->best.earlier);
    mark_live(is_live, sweep->best_number);
    for (int i = 0; i < sweep->queue.count; i++)
        mark_live(is_live, sweep->queue.items[i].earlier);
    for (int i = sweep->chains.count - 1; i >= 0; i--)
        if (is_live[i])
            mark_live(is_live, chains[i].earlier);

    int *numbers = NEW(int, sweep->chains.count);
    int kept = 0;
    for (int i = 0; i < sweep->chains.count; i++) {
        if (!is_live[i])
            continue;
        INVARIANT(chains[i].earlier < i);
        chains[kept] = chains[i];
        chains[kept].earlier = renumbered(numbers, chains[i].earlier);
        numbers[i] = kept++;
    }
    for (int i = 0; i < sweep->queue.count; i++)
        sweep->queue.items[i].earlier = renumbered(numbers, sweep->queue.items[i].earlier);
    sweep->best.earlier = renumbered(numbers, sweep->best.earlier);
    sweep->best_number = renumbered(numbers, sweep->best_number);
    sweep->chains.count = kept;
    sweep->chain_limit = 2 * kept + sweep->queue.count + SPARE_CHAINS;
    memory_free(numbers);
    memory_free(is_live);
}

static void drop_used_pieces(ChainSweep *sweep)
{
    sweep->queue.count -= sweep->front;
    memmove(sweep->queue.items, sweep->queue.items + sweep->front,
            sizeof(ProfitPiece) * (size_t)sweep->queue.count);
    sweep->front = 0;
}

/* After one flat length at a density that is not worth the price, the rest of the segment is flat too. */
static bool may_skip_segment(const ChainSweep *sweep)
{
    const ChainProblem *problem = sweep->problem;
    double segment_start =
        sweep->segment == NONE ? problem->from : problem->measure->positions[sweep->segment];
    double since = MAX(sweep->best.end, segment_start);
    return sweep->at - since > problem->length + problem->rounding &&
           density_of(sweep) * problem->length <= sweep->price + 2 * noise_of(sweep);
}

static Placement trace_back(const ChainSweep *sweep)
{
    const ChainProblem *problem = sweep->problem;
    int count = (int)sweep->best.total;
    Placement placement = {.starts = {.items = NEW(double, count), .count = count, .capacity = count},
                           .weight = sweep->profit + count * sweep->price,
                           .is_cut_short = sweep->at < problem->to};
    Chain chain = sweep->best;
    while (count > 0) {
        INVARIANT(chain.total == count);
        for (int link = 1; link <= chain.links; link++)
            placement.starts.items[--count] = chain.end - link * problem->length;
        if (chain.earlier != NONE)
            chain = sweep->chains.items[chain.earlier];
    }
    return placement;
}

Placement place_at_price(const ChainProblem *problem, double price, int64_t most)
{
    const Measure *measure = problem->measure;
    Scope scope = scope_open();
    ChainSweep sweep = {.problem = problem,
                        .price = price,
                        .at = problem->from,
                        .segment = count_below(measure->positions, measure->count, problem->from) - 1,
                        .best = {.end = problem->from, .earlier = NONE},
                        .best_number = NONE};
    /* No interval can end within the first length. */
    PUSH(sweep.queue,
         (ProfitPiece){.end = problem->from + problem->length, .level = -INFINITY, .earlier = NONE});
    for (int64_t step = 0; sweep.at < problem->to && sweep.best.total <= most; step++) {
        double boundary = segment_end(measure, sweep.segment);
        double end = MIN(boundary, problem->to);
        poll_at(step);
        if (may_skip_segment(&sweep)) {
            sweep.front = sweep.queue.count;
            stay_flat(&sweep, end);
            sweep.at = end;
        } else {
            use_front_piece(&sweep, end);
        }
        if (sweep.at >= boundary) {
            sweep.segment++;
            if (measure->point_weights && measure->point_weights[sweep.segment] > 0)
                sweep.points++;
        }
        if (2 * sweep.front > sweep.queue.count) {
            drop_used_pieces(&sweep);
            if (sweep.chains.count >= sweep.chain_limit)
                drop_dead_chains(&sweep);
        }
    }
    Placement placement = trace_back(&sweep);
    scope_keep(scope, placement.starts.items);
    scope_close(scope);
    return placement;
}
