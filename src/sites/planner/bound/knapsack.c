/*
 * Divisible items are taken by falling rate, up to the one that no longer fits, which selection finds without
 * sorting. Whole items start from that packing, and are put in or taken out in the order of their rates'
 * distance from it. A packing is dropped if a lighter one is worth as much, or if it could not beat the best
 * even with divisible items at the next rates.
 *
 * Invariant: the packings ascend in weight and worth, and an optimum is the best so far or extends one of
 * them. Both are counted from the first packing, so that large items far from it cost no precision.
 */
#include "sites/planner/bound/knapsack.h"

typedef struct Packing {
    double weight, worth;
    uint64_t changes; /* a bit for each step */
} Packing;

/* Past these the items are many and alike, so that dividing one gains little. */
enum { MOST_STEPS = 64, MOST_PACKINGS = 200 };
/* So does dividing one to fill this share of a room that holds many. */
static const double SMALL_REST = 0.005;
enum { WORK_PER_ITEM = 4, WORK_PER_PACKING = 8 };

Knapsack knapsack_new(int most_items)
{
    Knapsack knapsack = {.inside = ints_with_room(most_items),
                         .outside = ints_with_room(most_items),
                         .packings = NEW(Packing, 2 * MOST_PACKINGS),
                         .merged = NEW(Packing, 2 * MOST_PACKINGS)};
    RESERVE(knapsack.items, most_items);
    return knapsack;
}

/* Moves those of a higher rate to the front, and returns where they end. It has no branch to mispredict. */
static int move_forward(KnapsackItem *items, int first, int end, double rate, double *weight)
{
    double sum = 0;
    for (int i = first; i < end; i++) {
        KnapsackItem item = items[i];
        int is_higher = item.rate > rate;
        items[i] = items[first];
        items[first] = item;
        first += is_higher;
        sum += is_higher * item.weight;
    }
    *weight = sum;
    return first;
}

/* Puts the items that fit first, and then the best that does not. Returns its place, and the room left. */
static int find_break(Knapsack *knapsack, double *room, double guess)
{
    KnapsackItem *items = knapsack->items.items;
    int first = 0, end = knapsack->items.count;
    double pivot = guess;
    while (first < end) {
        double weight = 0;
        knapsack->work += (int64_t)WORK_PER_ITEM * (end - first);
        poll_at(knapsack->work);
        int middle = move_forward(items, first, end, pivot, &weight);
        if (weight > *room) {
            end = middle;
        } else if (middle > first) {
            *room -= weight;
            first = middle;
        } else {
            /* None is higher, so those at the pivot come next. */
            for (int i = first; i < end; i++) {
                if (items[i].rate != pivot)
                    continue;
                SWAP(KnapsackItem, items[i], items[first]);
                if (items[first].weight > *room)
                    return first;
                *room -= items[first++].weight;
            }
        }
        if (first < end)
            pivot = items[first + (end - first) / 2].rate;
    }
    return first;
}

typedef struct {
    Knapsack *knapsack;
    double room, rate; /* left by the first packing, and of the item that did not fit */
    int count;
    Packing best;
} Core;

/* Whether a packing that treats this item otherwise than the first could beat the best. */
static bool may_change(const Core *core, const KnapsackItem *item)
{
    return fabs(item->rate - core->rate) * item->weight < core->room * core->rate - core->best.worth;
}

/* Drops the items that cannot change, and puts last the one whose rate is nearest to the break. */
static void bring_up_next(const Core *core, Ints *side)
{
    const KnapsackItem *items = core->knapsack->items.items;
    int kept = 0, nearest = 0;
    double least = INFINITY;
    for (int i = 0; i < side->count; i++) {
        const KnapsackItem *item = &items[side->items[i]];
        if (!may_change(core, item))
            continue;
        if (fabs(item->rate - core->rate) < least) {
            least = fabs(item->rate - core->rate);
            nearest = kept;
        }
        side->items[kept++] = side->items[i];
    }
    core->knapsack->work += 2 * (int64_t)side->count;
    side->count = kept;
    if (kept > 0)
        SWAP(int, side->items[nearest], side->items[kept - 1]);
}

/* Merges the packings with their copies after one more change. */
static void extend_packings(Core *core, Packing change)
{
    Knapsack *knapsack = core->knapsack;
    const KnapsackItem *items = knapsack->items.items;
    const Packing *old = knapsack->packings;
    double adding_rate = knapsack->outside.count ? items[LAST(knapsack->outside)].rate : 0;
    double removing_rate = knapsack->inside.count ? items[LAST(knapsack->inside)].rate : INFINITY;
    double most_worth = -INFINITY;
    int kept = 0, same = 0, changed = 0;
    while (same < core->count || changed < core->count) {
        Packing next;
        if (changed == core->count ||
            (same < core->count && old[same].weight <= old[changed].weight + change.weight)) {
            next = old[same++];
        } else {
            next = (Packing){.weight = old[changed].weight + change.weight,
                             .worth = old[changed].worth + change.worth,
                             .changes = old[changed].changes | change.changes};
            changed++;
        }
        if (next.worth <= most_worth)
            continue;
        most_worth = next.worth;
        double left = core->room - next.weight;
        if (left >= 0 && next.worth > core->best.worth)
            core->best = next;
        if (next.worth + left * (left >= 0 ? adding_rate : removing_rate) <= core->best.worth)
            continue;
        if (kept > 0 && knapsack->merged[kept - 1].weight == next.weight)
            kept--;
        knapsack->merged[kept++] = next;
    }
    knapsack->work += (int64_t)WORK_PER_PACKING * core->count;
    core->count = kept;
    SWAP(Packing *, knapsack->packings, knapsack->merged);
}

/* Turns the packing of the first `taken` items into the best. False, and no change, if that is too hard. */
static bool pack_whole(Knapsack *knapsack, int taken, double room)
{
    KnapsackItem *items = knapsack->items.items;
    Core core = {.knapsack = knapsack, .room = room, .rate = items[taken].rate, .count = 1};
    knapsack->packings[0] = core.best;
    knapsack->inside.count = knapsack->outside.count = 0;
    for (int i = 0; i < knapsack->items.count; i++) {
        Ints *side = i < taken ? &knapsack->inside : &knapsack->outside;
        side->items[side->count++] = i;
    }
    bring_up_next(&core, &knapsack->inside);
    bring_up_next(&core, &knapsack->outside);

    int changed[MOST_STEPS], steps = 0;
    for (; core.count > 0 && knapsack->inside.count + knapsack->outside.count > 0; steps++) {
        if (steps == MOST_STEPS || core.count > MOST_PACKINGS)
            return false;
        bool adds = knapsack->inside.count == 0 || (knapsack->outside.count > 0 && steps % 2 == 0);
        Ints *side = adds ? &knapsack->outside : &knapsack->inside;
        changed[steps] = POP(*side);
        bring_up_next(&core, side);
        const KnapsackItem *item = &items[changed[steps]];
        double weight = adds ? item->weight : -item->weight;
        extend_packings(
            &core,
            (Packing){.weight = weight, .worth = weight * item->rate, .changes = UINT64_C(1) << steps});
    }
    for (int step = 0; step < steps; step++)
        if (core.best.changes >> step & 1)
            items[changed[step]].share = 1 - items[changed[step]].share;
    return true;
}

double knapsack_fill(Knapsack *knapsack, double room, bool is_whole, double guess)
{
    KnapsackItem *items = knapsack->items.items;
    double left = room;
    int taken = find_break(knapsack, &left, guess);
    for (int i = 0; i < knapsack->items.count; i++)
        items[i].share = i < taken;
    if (taken == knapsack->items.count)
        return 0;
    double negligible = room * (taken > MOST_STEPS ? SMALL_REST : FILTER_MARGIN);
    if (!is_whole || left <= negligible || !pack_whole(knapsack, taken, left))
        items[taken].share = MIN(left / items[taken].weight, 1.0);
    return items[taken].rate;
}

/* What is left out fills the room that the need leaves. */
double knapsack_cover(Knapsack *knapsack, double need, bool is_whole)
{
    KnapsackItem *items = knapsack->items.items;
    double total = 0;
    for (int i = 0; i < knapsack->items.count; i++)
        total += items[i].weight;
    double room = total * (1 + SUM_ERROR) - need;
    if (room < 0)
        return INFINITY;
    double rate = knapsack_fill(knapsack, room, is_whole, 0);
    for (int i = 0; i < knapsack->items.count; i++)
        items[i].share = 1 - items[i].share;
    return rate;
}
