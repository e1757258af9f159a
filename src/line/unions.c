/*
 * At most k spans with the longest union. The optimum f(k) is concave in k, because the gaps between spans
 * have the Monge property. So at some price p per span, a choice that maximises length - p * count without
 * any limit has k spans, and it is best among those.
 *
 * Invariant: `few` and `many` are each best at some price, and have at most and at least k spans. The next
 * price is the one at which they tie. When nothing beats that tie, f is linear between them, and they are
 * spliced.
 */
#include "line/unions.h"

#include "line/splice.h"

typedef enum { SKIP, TAKE_APART, TAKE_OVERLAPPING } SpanMove;

typedef struct {
    const WeightSpan *spans;
    int count;
    int *apart;           /* per span, how many end before it starts */
    double *best;         /* per number of spans seen */
    unsigned char *moves; /* per span, a SpanMove */
} PricedSpans;

static void trace_back(const PricedSpans *priced, Ints *chosen)
{
    chosen->count = 0;
    int span = priced->count - 1;
    while (span >= 0) {
        SpanMove move = priced->moves[span];
        if (move == SKIP) {
            span--;
            continue;
        }
        PUSH(*chosen, span);
        int first_overlapping = priced->apart[span];
        span = move == TAKE_OVERLAPPING ? first_overlapping : first_overlapping - 1;
    }
    REVERSE(*chosen);
}

/*
 * What is lost before a span's end only grows from span to span, so of the spans that overlap a new one, the
 * first is the best to continue from.
 */
static void choose_at_price(const PricedSpans *priced, double price, Ints *chosen)
{
    double *best = priced->best;
    for (int i = 0; i < priced->count; i++) {
        int apart = priced->apart[i];
        WeightSpan span = priced->spans[i];
        double alone = best[apart] + (span.to - span.from) - price;
        double joined = -INFINITY;
        if (apart < i)
            joined = best[apart + 1] + (span.to - priced->spans[apart].to) - price;
        double taken = MAX(alone, joined);
        SpanMove move = alone >= joined ? TAKE_APART : TAKE_OVERLAPPING;
        priced->moves[i] = taken <= best[i] ? SKIP : move;
        best[i + 1] = MAX(taken, best[i]);
        poll_at(i);
    }
    trace_back(priced, chosen);
}

/* The ends are sums of weights, so they may fall back by rounding. */
bool spans_ascend(const WeightSpan *spans, int count)
{
    for (int i = 1; i < count; i++) {
        double error = SUM_ERROR * MAX(fabs(spans[0].from), fabs(spans[count - 1].to));
        if (spans[i].from < spans[i - 1].from - error || spans[i].to < spans[i - 1].to - error)
            return false;
    }
    return true;
}

double union_length(const WeightSpan *spans, const Ints *chosen, double total)
{
    double length = 0, reached = chosen->count ? spans[LAST(*chosen)].to - total : 0;
    for (int i = 0; i < chosen->count; i++) {
        WeightSpan span = spans[chosen->items[i]];
        length += MAX(span.to - MAX(span.from, reached), 0);
        reached = span.to;
    }
    return length;
}

/* The fewest spans with the whole union. */
static Ints cover_everything(const WeightSpan *spans, int count)
{
    Ints chosen = ints_with_room(8);
    double reached = -INFINITY;
    for (int i = 0; i < count; i++) {
        double start = MAX(reached, spans[i].from);
        if (spans[i].to <= start || (i + 1 < count && spans[i + 1].from <= start))
            continue;
        PUSH(chosen, i);
        reached = spans[i].to;
    }
    return chosen;
}

Ints longest_union(const WeightSpan *spans, int count, int k)
{
    INVARIANT(spans_ascend(spans, count));
    Ints many = cover_everything(spans, count);
    if (many.count <= k)
        return many;
    Scope scope = scope_open();
    PricedSpans priced = {.spans = spans,
                          .count = count,
                          .apart = NEW(int, count),
                          .best = NEW(double, count + 1),
                          .moves = NEW(unsigned char, count)};
    for (int i = 0, apart = 0; i < count; i++) {
        while (apart < i && spans[apart].to <= spans[i].from)
            apart++;
        priced.apart[i] = apart;
    }
    Ints few = {0}, tried = {0};
    while (few.count < k && k < many.count) {
        double gain = union_length(spans, &many, INFINITY) - union_length(spans, &few, INFINITY);
        choose_at_price(&priced, gain / (many.count - few.count), &tried);
        if (tried.count <= few.count || tried.count >= many.count)
            break;
        if (tried.count < k)
            ASSIGN(few, tried);
        else
            ASSIGN(many, tried);
    }
    if (many.count > k && few.count < k)
        SPLICE(few, many, k);
    many.count = k;
    scope_close(scope);
    return many;
}
