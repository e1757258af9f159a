/*
 * At most k spans with the longest union, on a ring.
 *
 * A choice is a tour of k stations, which are span numbers that go on counting into later laps, and its loss
 * is the gaps between them. By the Monge property, the best tours from different first stations need not
 * cross, and some best tour of all has a station within each step of any one of them. So the first station is
 * only tried over one such step, by halving, and each tour is sought between its two known neighbours.
 */
#include "line/unions.h"

#include "base/sort.h"

typedef struct {
    const WeightSpan *spans;
    int count, k;
    double total;
    Doubles losses; /* per station of each layer in turn, the least loss up to it */
    Ints sources;   /* beside them, the station before */
    int *offsets;   /* per step, its layer's */
    int *best;      /* the tour with the least loss so far */
    double least_loss;
} RingTours;

static WeightSpan span_at(const RingTours *ring, int station)
{
    int laps = station / ring->count;
    WeightSpan span = ring->spans[station - laps * ring->count];
    return (WeightSpan){span.from + laps * ring->total, span.to + laps * ring->total};
}

/* The stations that a tour may have at one of its steps. */
typedef struct {
    int first, last;
    int offset; /* from a station to its place in `losses` */
} Layer;

/* A step from a span that ends early pays the gap. Such spans only grow in number as the station advances. */
static void step_over_gaps(RingTours *ring, Layer before, Layer layer)
{
    double *losses = ring->losses.items;
    Keyed best = {INFINITY, before.first};
    int from = before.first;
    for (int station = layer.first; station <= layer.last; station++) {
        double start = span_at(ring, station).from;
        for (; from <= before.last; from++) {
            double end = span_at(ring, from).to;
            if (end > start)
                break;
            if (losses[before.offset + from] - end < best.key)
                best = (Keyed){losses[before.offset + from] - end, from};
        }
        losses[layer.offset + station] = best.key + start;
        ring->sources.items[layer.offset + station] = best.index;
        poll_at(station);
    }
}

/* A step from a span that overlaps is free. Such spans only grow in number as the station goes back. */
static void step_over_overlaps(RingTours *ring, Layer before, Layer layer)
{
    double *losses = ring->losses.items;
    Keyed best = {INFINITY, NONE};
    int from = before.last;
    for (int station = layer.last; station >= layer.first; station--) {
        double start = span_at(ring, station).from;
        for (; from >= before.first && span_at(ring, from).to > start; from--)
            if (losses[before.offset + from] < best.key)
                best = (Keyed){losses[before.offset + from], from};
        if (best.key < losses[layer.offset + station]) {
            losses[layer.offset + station] = best.key;
            ring->sources.items[layer.offset + station] = best.index;
        }
    }
}

static Layer add_layer(RingTours *ring, Layer before, int first, int last)
{
    Layer layer = {.first = first, .last = last, .offset = ring->losses.count - first};
    int size = last - first + 1;
    RESERVE(ring->losses, size);
    RESERVE(ring->sources, size);
    ring->losses.count += size;
    ring->sources.count += size;
    step_over_gaps(ring, before, layer);
    step_over_overlaps(ring, before, layer);
    return layer;
}

/* The best tour from `start` whose other stations lie between those of two tours. */
static int *tour_between(RingTours *ring, int start, const int *low, const int *high)
{
    int k = ring->k;
    ring->losses.count = 0;
    ring->sources.count = 0;
    PUSH(ring->losses, 0);
    PUSH(ring->sources, NONE);
    Layer layer = {.first = start, .last = start, .offset = -start};
    for (int step = 1; step < k; step++) {
        layer = add_layer(ring, layer, low[step], high[step]);
        ring->offsets[step] = layer.offset;
    }
    add_layer(ring, layer, start + ring->count, start + ring->count);

    int *tour = NEW(int, k);
    int station = LAST(ring->sources);
    for (int step = k - 1; step > 0; step--) {
        tour[step] = station;
        station = ring->sources.items[ring->offsets[step] + station];
    }
    tour[0] = start;
    if (LAST(ring->losses) < ring->least_loss) {
        ring->least_loss = LAST(ring->losses);
        memcpy(ring->best, tour, sizeof *tour * (size_t)k);
    }
    return tour;
}

static void try_starts(RingTours *ring, int first, int last, const int *low, const int *high)
{
    if (first > last)
        return;
    host_poll();
    int middle = first + (last - first) / 2;
    int *tour = tour_between(ring, middle, low, high);
    try_starts(ring, first, middle - 1, low, tour);
    try_starts(ring, middle + 1, last, tour, high);
    memory_free(tour);
}

/* The best tour through span 0, over two laps and one station more. A shorter one repeats a station. */
static int *tour_through_first(const RingTours *ring)
{
    WeightSpan first = ring->spans[0];
    WeightSpan *clipped = NEW(WeightSpan, ring->count);
    double end = MAX(first.from + ring->total, first.to);
    for (int i = 0; i < ring->count; i++)
        clipped[i] =
            (WeightSpan){clamp(ring->spans[i].from, first.to, end), clamp(ring->spans[i].to, first.to, end)};
    Ints others = longest_union(clipped, ring->count, ring->k - 1);
    int *tour = NEW(int, 2 * (int64_t)ring->k + 1);
    for (int i = 0; i < others.count; i++)
        tour[ring->k - others.count + i] = others.items[i];
    for (int step = ring->k; step <= 2 * ring->k; step++)
        tour[step] = tour[step - ring->k] + ring->count;
    return tour;
}

/* Drops repeats, and spans that their neighbours make needless. */
static void keep_useful(const RingTours *ring, Ints *chosen)
{
    int kept = 0;
    for (int i = 0; i < chosen->count; i++) {
        bool is_last = i == chosen->count - 1;
        WeightSpan span = ring->spans[chosen->items[i]];
        double reached = ring->spans[LAST(*chosen)].to - ring->total;
        if (kept > 0)
            reached = ring->spans[chosen->items[kept - 1]].to;
        double next = ring->spans[chosen->items[0]].from + ring->total;
        if (!is_last)
            next = ring->spans[chosen->items[i + 1]].from;
        bool adds_length = MAX(span.from, reached) < MIN(span.to, next);
        bool is_only_one = is_last && kept == 0 && span.from < span.to;
        if (adds_length || is_only_one)
            chosen->items[kept++] = chosen->items[i];
    }
    chosen->count = kept;
}

Ints longest_union_on_ring(const WeightSpan *spans, int count, int k, double total)
{
    k = MIN(k, count);
    Ints chosen = ints_with_room(k);
    if (k == 0)
        return chosen;
    Scope scope = scope_open();
    INVARIANT(spans_ascend(spans, count));
    RingTours ring = {.spans = spans,
                      .count = count,
                      .k = k,
                      .total = total,
                      .offsets = NEW(int, k),
                      .best = chosen.items,
                      .least_loss = INFINITY};
    const int *tour = tour_through_first(&ring);
    int shortest = 0;
    for (int step = 1; step < k; step++)
        if (tour[step + 1] - tour[step] < tour[shortest + 1] - tour[shortest])
            shortest = step;
    try_starts(&ring, tour[shortest], tour[shortest + 1], &tour[shortest], &tour[shortest + 1]);
    scope_close(scope);

    chosen.count = k;
    for (int i = 0; i < k; i++)
        chosen.items[i] %= count;
    sort_ints(chosen.items, k);
    keep_useful(&ring, &chosen);
    return chosen;
}
