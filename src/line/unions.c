#include "line/unions.h"

#include "line/splice.h"

/*
 * The optimum is concave in k, because the gaps between spans have the Monge property. So at some price per
 * span, a best choice without any limit has k spans. Prices are tried where the best choices with fewer and
 * with more spans tie. When nothing beats that tie, the two are spliced.
 */
typedef enum { SKIP, TAKE_APART, TAKE_OVERLAPPING } Move;

typedef struct {
    const WeightSpan *spans;
    int count;
    int *apart;   /* per span, how many end before it starts */
    double *best; /* per number of spans seen */
    unsigned char *moves;
} Program;

/*
 * What is lost before a span's end only grows from span to span, so of the spans that overlap a new one, the
 * first is the best to continue from.
 */
static void choose_at_price(const Program *program, double price, Ints *chosen)
{
    double *best = program->best;
    for (int i = 0; i < program->count; i++) {
        int apart = program->apart[i];
        WeightSpan span = program->spans[i];
        double alone = best[apart] + (span.to - span.from) - price;
        double joined =
            apart < i ? best[apart + 1] + (span.to - program->spans[apart].to) - price : -INFINITY;
        double taken = MAX(alone, joined);
        program->moves[i] = taken <= best[i] ? SKIP : alone >= joined ? TAKE_APART : TAKE_OVERLAPPING;
        best[i + 1] = MAX(taken, best[i]);
        poll_at(i);
    }
    chosen->count = 0;
    for (int i = program->count - 1; i >= 0;) {
        Move move = program->moves[i];
        if (move != SKIP)
            PUSH(*chosen, i);
        i = move == SKIP ? i - 1 : program->apart[i] - (move == TAKE_APART);
    }
    REVERSE(*chosen);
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
    Ints many = cover_everything(spans, count);
    if (many.count <= k)
        return many;
    Scope scope = scope_open();
    Program program = {spans, count, NEW(int, count), NEW(double, count + 1), NEW(unsigned char, count)};
    for (int i = 0, apart = 0; i < count; i++) {
        while (apart < i && spans[apart].to <= spans[i].from)
            apart++;
        program.apart[i] = apart;
    }
    Ints few = {0}, tried = {0};
    while (few.count < k && k < many.count) {
        double gain = union_length(spans, &many, INFINITY) - union_length(spans, &few, INFINITY);
        choose_at_price(&program, gain / (many.count - few.count), &tried);
        if (tried.count <= few.count || tried.count >= many.count)
            break;
        Ints *replaced = tried.count < k ? &few : &many;
        ASSIGN(*replaced, tried);
    }
    if (many.count > k && few.count < k)
        SPLICE(few, many, k);
    many.count = k;
    scope_close(scope);
    return many;
}
