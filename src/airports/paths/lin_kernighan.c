/*
 * A chain removes the step after `base`, which opens the tour into a path from a head to the base. Each
 * link joins the head to a near stop and removes the step before that one, which reverses a prefix of the
 * path and gives a new head. With
 *
 *     gain = the steps removed - the steps added,
 *
 * a chain goes on while its gain beats the best so far, and closing it gains that less the step from head
 * to base. The reversals are only noted; the tour itself changes when a chain has found a gain.
 *
 * A descent tries chains and Or-opt moves from every queued stop, and queues the stops that a move touches.
 * A kick then disturbs the local optimum, and is undone unless the next descent about makes up for it.
 */
#include "airports/paths/lin_kernighan.h"

#include "search/annealing.h"

/* Longer chains and segments reach more tours, and make each try slower. */
enum { DEEPEST = 12, LONGEST_OR_SEGMENT = 3 };

/* How many links are tried at the first depths, where the choice matters most. Deeper, only the best is. */
static const int BREADTHS[] = {5, 3, 2};

enum {
    SMALLEST_KICKED_TOUR = 8, /* a double bridge needs room for its segments */
    /* Kicks stay local, so that the descent after one is short. */
    LONGEST_KICK_SEGMENT = 50,
    LONGEST_WALK = 40,
    /* A kick with long segments takes time in proportion to the tour, so longer tours get fewer. */
    WALKING_KICKS_UP_TO = 5000
};

enum { WORK_PER_TRY = 25, WORK_PER_REVERSAL_SEEN = 2, WORK_PER_KICK = 200, STOPS_PER_CLOCK_LOOK = 64 };

/* The first temperature, in short railways. It rises with the work per stop, which can repair more. */
static const double HEAT_PER_WORK = 2e-7, MOST_HEAT = 0.6;

typedef struct {
    Tour *tour;
    Random *random;
    Ints queue;
    bool *is_queued;

    /* The chain. */
    int base, direction;
    int origin;             /* the first head's position in the tour */
    int prefixes[DEEPEST];  /* per link, how many stops it reverses */
    int joined[DEEPEST];    /* per link, the stop that it joins its head to */
    int heads[DEEPEST + 1]; /* before each link, and after the last */
    double best_gain;
    int best_depth; /* the links that give it; 0 for none */
} TourSearch;

static void enqueue(TourSearch *search, int stop)
{
    if (!search->is_queued[stop])
        PUSH(search->queue, stop);
    search->is_queued[stop] = true;
}

static void exchange(TourSearch *search, int a, int b, int c, int d)
{
    const int stops[] = {a, b, c, d};
    tour_exchange(search->tour, a, b, c);
    for (int i = 0; i < LENGTH_OF(stops); i++)
        enqueue(search, stops[i]);
}

static int after_reversal(int index, int prefix)
{
    return index < prefix ? prefix - 1 - index : index;
}

static int index_on_path(const TourSearch *search, int stop, int depth)
{
    int index = (search->tour->positions[stop] - search->origin) * search->direction;
    if (index < 0)
        index += search->tour->count;
    for (int i = 0; i < depth; i++)
        index = after_reversal(index, search->prefixes[i]);
    return index;
}

static int stop_on_path(const TourSearch *search, int index, int depth)
{
    for (int i = depth - 1; i >= 0; i--)
        index = after_reversal(index, search->prefixes[i]);
    return tour_stop_at(search->tour, search->origin + index * search->direction);
}

static bool was_added(const TourSearch *search, int a, int b, int depth)
{
    for (int i = 0; i < depth; i++)
        if ((search->heads[i] == a && search->joined[i] == b) ||
            (search->heads[i] == b && search->joined[i] == a))
            return true;
    return false;
}

typedef struct {
    double gain; /* of the chain with it */
    int joined, prefix, head;
} ChainLink;

/* The links that can follow, by falling gain. Returns their number. */
static int rank_links(TourSearch *search, int depth, double gain, ChainLink *links)
{
    Tour *tour = search->tour;
    int head = search->heads[depth], count = 0;
    for (int rank = 0; rank < TOUR_NEIGHBOURS; rank++) {
        int other = tour_neighbour(tour, head, rank);
        if (other == NONE)
            break;
        double left = gain - tour_step_cost(tour, head, other);
        if (left <= search->best_gain)
            break;
        int index = index_on_path(search, other, depth), next_head = stop_on_path(search, index - 1, depth);
        tour->work += WORK_PER_TRY + WORK_PER_REVERSAL_SEEN * depth;
        if (index < 2 || other == search->base || was_added(search, other, next_head, depth))
            continue;
        ChainLink link = {.gain = left + tour_step_cost(tour, other, next_head),
                          .joined = other,
                          .prefix = index,
                          .head = next_head};
        int at = count;
        for (; at > 0 && links[at - 1].gain < link.gain; at--)
            links[at] = links[at - 1];
        links[at] = link;
        count++;
    }
    return count;
}

/* `peak` is the largest gain on the way, which no step of the chain exceeds. It sets the rounding error. */
static void extend_chain(TourSearch *search, int depth, double gain, double peak)
{
    const Tour *tour = search->tour;
    ChainLink links[TOUR_NEIGHBOURS];
    int count = rank_links(search, depth, gain, links);
    int breadth = depth < LENGTH_OF(BREADTHS) ? BREADTHS[depth] : 1;
    /* Once there is a gain, the chain only goes deeper, and never back to overwrite its links. */
    for (int i = 0; i < MIN(count, breadth) && (i == 0 || search->best_depth == 0); i++) {
        search->prefixes[depth] = links[i].prefix;
        search->joined[depth] = links[i].joined;
        search->heads[depth + 1] = links[i].head;
        double closed = links[i].gain - tour_step_cost(tour, links[i].head, search->base);
        double next_peak = MAX(peak, links[i].gain);
        if (closed > search->best_gain && less_sum_error(closed, next_peak) > 0) {
            search->best_gain = closed;
            search->best_depth = depth + 1;
        }
        if (depth + 1 < DEEPEST)
            extend_chain(search, depth + 1, links[i].gain, next_peak);
    }
}

/* Each of the two moves returns its gain, or 0. */
static double try_chain(TourSearch *search, int base, int direction)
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
    return search->best_gain;
}

/* The stops from `first` to `last`, and those next to them. */
typedef struct {
    int before, first, last, after;
} TourSegment;

/* Moves the segment between `left` and the `right` after it. */
static void move_segment(TourSearch *search, TourSegment segment, int left, int right, bool is_reversed)
{
    exchange(search, segment.before, segment.first, left, right);
    exchange(search, segment.before, left, segment.after, segment.last);
    if (!is_reversed)
        exchange(search, left, segment.last, segment.first, right);
}

/* Tries to put the segment's first stop next to each of its neighbours, on either side. */
static double try_segment(TourSearch *search, TourSegment segment, int length, int direction)
{
    Tour *tour = search->tour;
    double removed = tour_step_cost(tour, segment.before, segment.first) +
                     tour_step_cost(tour, segment.last, segment.after);
    double freed = removed - tour_step_cost(tour, segment.before, segment.after);
    for (int rank = 0; rank < TOUR_NEIGHBOURS; rank++) {
        int near = tour_neighbour(tour, segment.first, rank);
        if (near == NONE)
            break;
        double left_over = freed - tour_step_cost(tour, near, segment.first);
        if (left_over <= 0)
            break;
        for (int side = 1; side >= -1; side -= 2) {
            int other = tour_next(tour, near, side * direction), left = near, right = other;
            bool is_reversed = side < 0;
            if (is_reversed)
                SWAP(int, left, right);
            int offset =
                ((tour->positions[left] - tour->positions[segment.before]) * direction + tour->count) %
                tour->count;
            bool is_elsewhere = offset > length && offset < tour->count - 1;
            double opened = tour_step_cost(tour, near, other);
            double gain = left_over + (opened - tour_step_cost(tour, segment.last, other));
            tour->work += WORK_PER_TRY;
            if (is_elsewhere && less_sum_error(gain, removed + opened) > 0) {
                move_segment(search, segment, left, right, is_reversed);
                return gain;
            }
        }
    }
    return 0;
}

static double try_or_opt(TourSearch *search, int first, int direction)
{
    const Tour *tour = search->tour;
    TourSegment segment = {.before = tour_next(tour, first, -direction), .first = first, .last = first};
    for (int length = 1; length <= LONGEST_OR_SEGMENT && length + 3 <= tour->count; length++) {
        segment.after = tour_next(tour, segment.last, direction);
        double gain = try_segment(search, segment, length, direction);
        if (gain > 0)
            return gain;
        segment.last = segment.after;
    }
    return 0;
}

static double improve_at(TourSearch *search, int stop)
{
    double gain = try_chain(search, stop, 1);
    if (gain == 0)
        gain = try_chain(search, stop, -1);
    if (gain == 0)
        gain = try_or_opt(search, stop, 1);
    if (gain == 0)
        gain = try_or_opt(search, stop, -1);
    return gain;
}

/* Returns the gain. After the deadline it only empties the queue. */
static double descend(TourSearch *search, bool may_undo)
{
    double total = 0;
    for (int next = 0; next < search->queue.count; next++) {
        int stop = search->queue.items[next];
        search->is_queued[stop] = false;
        bool looks_at_clock = (next + 1) % STOPS_PER_CLOCK_LOOK == 0;
        if (current_run->hit_deadline || (looks_at_clock && out_of_time()))
            continue;
        total += improve_at(search, stop);
        if (!may_undo)
            search->tour->journal.count = 0;
    }
    search->queue.count = 0;
    return total;
}

/* Two more positions near the first in space, though maybe far along the tour. False if they collide. */
static bool walk_to_cuts(TourSearch *search, int cuts[3])
{
    const Tour *tour = search->tour;
    for (int i = 1, stop = tour->order[cuts[0]]; i < 3; i++) {
        for (int steps = 1 + random_below(search->random, LONGEST_WALK); steps > 0; steps--) {
            int next = tour_neighbour(tour, stop, random_below(search->random, TOUR_NEIGHBOURS));
            stop = next != NONE ? next : tour_next(tour, stop, 1);
        }
        cuts[i] = tour->positions[stop];
        if (cuts[i] < cuts[0])
            cuts[i] += tour->count;
    }
    if (cuts[1] > cuts[2])
        SWAP(int, cuts[1], cuts[2]);
    return cuts[0] < cuts[1] && cuts[1] < cuts[2] && cuts[2] + 1 < cuts[0] + tour->count;
}

/* A double bridge: two neighbouring segments change places. Returns what that costs. */
static double kick(TourSearch *search)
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
    /* The steps 0-1, 2-3 and 4-5 between these stops become 0-3, 1-4 and 2-5. */
    for (int i = 0; i < 3; i++) {
        stops[2 * i] = tour->order[cuts[i] % tour->count];
        stops[2 * i + 1] = tour->order[(cuts[i] + 1) % tour->count];
    }
    double cost = 0;
    for (int i = 0; i < 3; i++)
        cost += tour_step_cost(tour, stops[i], stops[i + 3]) -
                tour_step_cost(tour, stops[2 * i], stops[2 * i + 1]);
    TourSegment segment = {.before = stops[0], .first = stops[1], .last = stops[2], .after = stops[3]};
    move_segment(search, segment, stops[4], stops[5], false);
    return cost;
}

void improve_tour(Tour *tour, Random *random, int64_t work)
{
    Scope scope = scope_open();
    TourSearch search = {.tour = tour, .random = random, .is_queued = NEW(bool, tour->count)};
    for (int position = 0; position < tour->count; position++)
        enqueue(&search, tour->order[position]);
    descend(&search, false);
    /* The temperature falls to 0 in a straight line. */
    int useful = useful_candidates(tour->cities, tour->city_count);
    double short_railway = useful ? tour->cities->candidates.items[useful - 1].length : 0;
    double first_temperature = short_railway * MIN((double)work / tour->count * HEAT_PER_WORK, MOST_HEAT);
    int64_t end = tour->work + work;
    while (tour->count >= SMALLEST_KICKED_TOUR && tour->work < end && !out_of_time()) {
        double change = kick(&search);
        change -= descend(&search, true);
        double temperature = first_temperature * (double)(end - tour->work) / (double)work;
        if (change > annealing_allowance(temperature, random))
            tour_undo(tour);
        tour->journal.count = 0;
        tour->work += WORK_PER_KICK;
    }
    INVARIANT(tour_is_consistent(tour));
    scope_close(scope);
}
