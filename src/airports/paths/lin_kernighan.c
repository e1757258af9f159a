#include "airports/paths/lin_kernighan.h"

enum {
    DEEPEST = 12,
    LONGEST_OR_SEGMENT = 3,
    LONGEST_KICK_SEGMENT = 50,
    SMALLEST_KICKED_TOUR = 8,
    LONGEST_WALK = 40
};
/* A kick with long segments takes time in proportion to the tour, so longer tours get fewer. */
enum { WALKING_KICKS_UP_TO = 5000 };

/*
 * A chain opens the tour into a path from `head` to `base`, and each step reverses a prefix of that path. The
 * reversals are only noted; the tour itself changes when the chain has found a gain.
 */
typedef struct {
    Tour *tour;
    Random *random;
    Ints queue;
    bool *is_queued;

    int base, origin, direction;
    int prefixes[DEEPEST], joined[DEEPEST], heads[DEEPEST + 1];
    double best_gain;
    int best_depth;
} Search;

static void enqueue(Search *search, int stop)
{
    if (!search->is_queued[stop])
        PUSH(search->queue, stop);
    search->is_queued[stop] = true;
}

static void exchange(Search *search, int a, int b, int c, int d)
{
    const int stops[] = {a, b, c, d};
    tour_exchange(search->tour, a, b, c, d);
    for (int i = 0; i < 4; i++)
        enqueue(search, stops[i]);
}

static int index_on_path(const Search *search, int stop, int depth)
{
    int index = (search->tour->positions[stop] - search->origin) * search->direction;
    index += index < 0 ? search->tour->count : 0;
    for (int i = 0; i < depth; i++)
        index = index < search->prefixes[i] ? search->prefixes[i] - 1 - index : index;
    return index;
}

static int stop_on_path(const Search *search, int index, int depth)
{
    for (int i = depth - 1; i >= 0; i--)
        index = index < search->prefixes[i] ? search->prefixes[i] - 1 - index : index;
    int position = search->origin + index * search->direction, count = search->tour->count;
    return search->tour->order[position < 0        ? position + count
                               : position >= count ? position - count
                                                   : position];
}

static bool was_added(const Search *search, int a, int b, int depth)
{
    for (int i = 0; i < depth; i++)
        if ((search->heads[i] == a && search->joined[i] == b) ||
            (search->heads[i] == b && search->joined[i] == a))
            return true;
    return false;
}

typedef struct {
    double gain;
    int joined, index, head;
} Step;

/* `peak` is the largest gain on the way, which no step of the chain exceeds. It sets the rounding error. */
static void extend_chain(Search *search, int depth, double gain, double peak)
{
    static const int breadths[] = {5, 3, 2};
    Tour *tour = search->tour;
    int head = search->heads[depth], count = 0;
    Step steps[TOUR_NEIGHBOURS];
    for (const int *other = tour->neighbours + TOUR_NEIGHBOURS * head, *end = other + TOUR_NEIGHBOURS;
         other < end && *other != NONE; other++) {
        double left = gain - tour_step_cost(tour, head, *other);
        if (left <= search->best_gain)
            break;
        int index = index_on_path(search, *other, depth), next_head = stop_on_path(search, index - 1, depth),
            at = count;
        tour->work += 25 + 2 * depth;
        if (index < 2 || *other == search->base || was_added(search, *other, next_head, depth))
            continue;
        Step step = {left + tour_step_cost(tour, *other, next_head), *other, index, next_head};
        for (count++; at > 0 && steps[at - 1].gain < step.gain; at--)
            steps[at] = steps[at - 1];
        steps[at] = step;
    }
    for (int i = 0;
         i < MIN(count, depth < LENGTH_OF(breadths) ? breadths[depth] : 1) && (i == 0 || !search->best_depth);
         i++) {
        search->prefixes[depth] = steps[i].index;
        search->joined[depth] = steps[i].joined;
        search->heads[depth + 1] = steps[i].head;
        double closed = steps[i].gain - tour_step_cost(tour, steps[i].head, search->base);
        double next_peak = MAX(peak, steps[i].gain);
        if (closed > search->best_gain && less_sum_error(closed, next_peak) > 0) {
            search->best_gain = closed;
            search->best_depth = depth + 1;
        }
        if (depth + 1 < DEEPEST)
            extend_chain(search, depth + 1, steps[i].gain, next_peak);
    }
}

/* Each of the two moves returns its gain, or 0. */
static double try_chain(Search *search, int base, int direction)
{
    Tour *tour = search->tour;
    search->base = base;
    search->direction = direction;
    search->heads[0] = tour_next(tour, base, direction);
    search->origin = tour->positions[search->heads[0]];
    search->best_gain = 0;
    search->best_depth = 0;
    double opened = tour_step_cost(tour, base, search->heads[0]);
    extend_chain(search, 0, opened, opened);
    for (int i = 0; i < search->best_depth; i++)
        exchange(search, base, search->heads[i], search->heads[i + 1], search->joined[i]);
    return search->best_depth ? search->best_gain : 0;
}

/* Moves the segment from `first` to `last`, after `before`, between `left` and the `right` after it. */
static void move_segment(Search *search, const int around[4], int left, int right, bool is_reversed)
{
    int before = around[0], first = around[1], last = around[2], after = around[3];
    exchange(search, before, first, left, right);
    exchange(search, before, left, after, last);
    if (!is_reversed)
        exchange(search, left, last, first, right);
}

static double try_or_opt(Search *search, int first, int direction)
{
    Tour *tour = search->tour;
    int before = tour_next(tour, first, -direction), last = first;
    for (int length = 1; length <= LONGEST_OR_SEGMENT && length + 3 <= tour->count;
         length++, last = tour_next(tour, last, direction)) {
        int after = tour_next(tour, last, direction);
        double removed = tour_step_cost(tour, before, first) + tour_step_cost(tour, last, after);
        double freed = removed - tour_step_cost(tour, before, after);
        for (int i = 0; i < 2 * TOUR_NEIGHBOURS && tour->neighbours[TOUR_NEIGHBOURS * first + i / 2] != NONE;
             i++) {
            int near = tour->neighbours[TOUR_NEIGHBOURS * first + i / 2],
                other = tour_next(tour, near, i % 2 ? -direction : direction);
            int left = i % 2 ? other : near,
                offset = ((tour->positions[left] - tour->positions[before]) * direction + tour->count) %
                         tour->count;
            double gain = freed - tour_step_cost(tour, near, first);
            if (gain <= 0)
                break;
            double opened = tour_step_cost(tour, near, other);
            gain += opened - tour_step_cost(tour, last, other);
            tour->work += 25;
            if (less_sum_error(gain, removed + opened) > 0 && offset > length && offset < tour->count - 1) {
                move_segment(search, (int[]){before, first, last, after}, left, i % 2 ? near : other, i % 2);
                return gain;
            }
        }
    }
    return 0;
}

static double descend(Search *search, bool may_undo)
{
    double total = 0;
    for (int next = 0; next < search->queue.count; next++) {
        int stop = search->queue.items[next];
        search->is_queued[stop] = false;
        if (next % 64 == 63 ? out_of_time() : current_run->hit_deadline)
            continue;
        double gain = 0;
        for (int i = 0; i < 4 && gain == 0; i++)
            gain = (i < 2 ? try_chain : try_or_opt)(search, stop, i % 2 ? -1 : 1);
        total += gain;
        search->tour->journal.count = may_undo ? search->tour->journal.count : 0;
    }
    search->queue.count = 0;
    return total;
}

/* Two more positions that are near the first in space, though maybe far along the tour. False if they
 * collide. */
static bool walk_to_cuts(Search *search, int cuts[3])
{
    const Tour *tour = search->tour;
    for (int i = 1, stop = tour->order[cuts[0]]; i < 3; i++) {
        for (int steps = 1 + random_below(search->random, LONGEST_WALK); steps > 0; steps--) {
            int next =
                tour->neighbours[TOUR_NEIGHBOURS * stop + random_below(search->random, TOUR_NEIGHBOURS)];
            stop = next != NONE ? next : tour_next(tour, stop, 1);
        }
        cuts[i] = tour->positions[stop] + (tour->positions[stop] < cuts[0] ? tour->count : 0);
    }
    if (cuts[1] > cuts[2])
        SWAP(int, cuts[1], cuts[2]);
    return cuts[0] < cuts[1] && cuts[1] < cuts[2] && cuts[2] + 1 < cuts[0] + tour->count;
}

/* A double bridge: two neighbouring segments change places. Returns what that costs. */
static double kick(Search *search)
{
    Tour *tour = search->tour;
    int cuts[3] = {random_below(search->random, tour->count)}, stops[6];
    bool walks =
        random_below(search->random, tour->count) < WALKING_KICKS_UP_TO && random_below(search->random, 2);
    if (!walks || !walk_to_cuts(search, cuts)) {
        int longest = MIN(1 + random_below(search->random, LONGEST_KICK_SEGMENT), (tour->count - 3) / 2);
        for (int i = 1; i < 3; i++)
            cuts[i] = cuts[i - 1] + 1 + random_below(search->random, longest);
    }
    for (int i = 0; i < 6; i++)
        stops[i] = tour->order[(cuts[i / 2] + i % 2) % tour->count];
    double cost = 0;
    for (int i = 0; i < 3; i++)
        cost += tour_step_cost(tour, stops[i], stops[i + 3]) -
                tour_step_cost(tour, stops[2 * i], stops[2 * i + 1]);
    move_segment(search, stops, stops[4], stops[5], false);
    return cost;
}

void improve_tour(Tour *tour, Random *random, int64_t work)
{
    Scope scope = scope_open();
    Search search = {tour, random, .is_queued = NEW(bool, tour->count)};
    for (int position = 0; position < tour->count; position++)
        enqueue(&search, tour->order[position]);
    descend(&search, false);
    /* Now and then a slightly worse tour is kept, which gets past deep local optima. */
    int useful = useful_candidates(tour->cities, tour->city_count);
    double leeway = useful ? tour->cities->candidates.items[useful - 1].length : 0;
    leeway *= MIN((double)work / tour->count * 2e-7, 0.6);
    for (int64_t end = tour->work + work;
         tour->count >= SMALLEST_KICKED_TOUR && tour->work < end && !out_of_time(); tour->work += 200) {
        double change = kick(&search);
        if (change - descend(&search, true) >
            -leeway * (double)(end - tour->work) / (double)work * log(1 - random_share(random)))
            tour_undo(tour);
        tour->journal.count = 0;
    }
    scope_close(scope);
}
