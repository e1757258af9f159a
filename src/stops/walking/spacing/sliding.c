/*
 * Seeks the highest score within a budget. For the least cost, that budget is just below the best plan's
 * cost, and unlimited while there is none. A move clears the stops around a random place, puts stops at the
 * best places for the rows that this opens, and drops the least useful until the budget holds. It is undone
 * if it loses more than the temperature allows. A row's score is its weight. But where all rows are needed,
 * scores start alike and grow while a row stays open, so that the hard rows get their way.
 *
 * Invariant: between moves no two stops are too near, as a stop is only added at a clear place.
 */
#include "stops/walking/spacing/sliding.h"

#include "search/annealing.h"

/* In these a stop only slides if nothing is lost, as its neighbour may still make room. */
enum { GENTLE_PASSES = 3 };
/* Rows that are tried for one more stop, stops for one fewer, and rows whose score is raised in a move. */
enum { FIRST_FILLING_TRIES = 32, FILLING_TRIES = 3, REMOVAL_TRIES = 50, RAISED_ROWS = 16 };
enum { WORK_PER_MOVE = 200, WORK_PER_REMOVAL_TRY = 5 };
/* A run starts at a random temperature up to this share of the least score that a stop holds. */
static const double HOTTEST_START = 0.15;
/* Every other move blurs the worth of places by this share, so that the second best get their turn. */
static const double NOISE = 0.3;

static int random_item(Placer *placer, const Ints *items)
{
    return items->items[random_below(&placer->random, items->count)];
}

static double budget_to_beat(const Spaced *spaced)
{
    if (quota_goal(&spaced->quota) == GOAL_MOST_WEIGHT)
        return quota_most_cost(&spaced->quota);
    return spaced_has_plan(spaced) ? incumbent_limit(&spaced->best) : INFINITY;
}

/* Whether the layout serves as much as a better plan must. */
static bool serves_enough(const Spaced *spaced, const StopLayout *layout)
{
    if (quota_goal(&spaced->quota) == GOAL_MOST_WEIGHT)
        return layout->weight >= fmax(incumbent_limit(&spaced->best), DBL_MIN);
    return layout->open.count == 0 ||
           (!spaced->needs_all && layout->weight >= spaced->quota.needed * (1 - RUNNING_SUM_ERROR));
}

static bool wants_more(const Spaced *spaced, const StopLayout *layout)
{
    if (layout->open.count == 0 || layout->live.count >= spaced->quota.most_columns)
        return false;
    return quota_goal(&spaced->quota) == GOAL_MOST_WEIGHT || !serves_enough(spaced, layout);
}

static void begin_move(StopLayout *layout)
{
    layout->journal.count = 0;
    layout->freed.count = 0;
    layout->work += WORK_PER_MOVE;
}

static void offer_layout(Spaced *spaced, StopLayout *layout)
{
    for (int i = layout->live.count - 1; i >= 0; i--) {
        if (layout->stops.items[layout->live.items[i]].held_rows == 0)
            layout_remove_stop(layout, layout->live.items[i]);
        poll_at(i);
    }
    Stands stands = {0};
    layout_get_stands(layout, &stands);
    spaced_offer(spaced, &stands);
    memory_free(stands.items);
    layout->work +=
        spaced->row_count + 3 * (int64_t)spaced->stretches.count / spaced->kerbs->list.count * stands.count;
}

static bool serve(Placer *placer, int row, double most_cost)
{
    Opening best = NO_OPENING;
    opening_improve(placer, row, most_cost, &best);
    return opening_take(placer, best);
}

/* Adds up to `count` stops for the rows that the move has opened. */
static void serve_freed(Placer *placer, int count, double most_cost)
{
    Ints *freed = &placer->layout.freed;
    while (count > 0 && freed->count > 0) {
        int slot = random_below(&placer->random, freed->count), row = freed->items[slot];
        ints_remove_at(freed, slot);
        if (placer->layout.coverage[row] == 0) {
            serve(placer, row, most_cost);
            count--;
        }
    }
}

/* Adds the best stop for a few open rows, as long as there is room and one is found. */
static void fill(const Spaced *spaced, Placer *placer, double budget, int tries)
{
    StopLayout *layout = &placer->layout;
    while (wants_more(spaced, layout) && budget - layout->cost >= spaced->cheapest) {
        Opening best = NO_OPENING;
        for (int i = 0; i < MIN(tries, layout->open.count); i++)
            opening_improve(placer, random_item(placer, &layout->open), budget - layout->cost, &best);
        if (!opening_take(placer, best))
            return;
    }
}

static void slide_stop(Placer *placer, int stop, bool may_lose)
{
    StopLayout *layout = &placer->layout;
    PlacedStop own = layout->stops.items[stop];
    if (own.slot == NONE || layout_stops_too_near(layout, &own.place)->count == 1)
        return;
    int open_before = layout->open.count;
    begin_move(layout);
    layout_remove_stop(layout, stop);
    serve_freed(placer, 1, stand_cost(layout->spaced, own.stand));
    if (!may_lose && layout->open.count > open_before)
        layout_undo_changes(layout);
}

void slide_apart(Spaced *spaced, Placer *placer, const Stands *stands)
{
    StopLayout *layout = &placer->layout;
    double budget = quota_most_cost(&spaced->quota);
    placer->noise = 0;
    layout_set_stands(layout, stands);
    for (int pass = 0; pass <= GENTLE_PASSES; pass++) {
        for (int stop = 0; stop < layout->stops.count; stop++) {
            poll_at(stop);
            slide_stop(placer, stop, pass == GENTLE_PASSES);
        }
    }
    if (!spaced->needs_all)
        fill(spaced, placer, budget, FIRST_FILLING_TRIES);
    for (int row = 0; row < spaced->row_count && wants_more(spaced, layout); row++)
        if (layout->open_scores[row] > 0)
            serve(placer, row, budget - layout->cost);
    offer_layout(spaced, layout);
}

/* `spared` goes only if it is the last. */
static int least_useful(Placer *placer, int spared)
{
    StopLayout *layout = &placer->layout;
    int count = layout->live.count, worst = NONE;
    double least = INFINITY;
    for (int i = 0; i < MIN(count, REMOVAL_TRIES); i++) {
        int stop = count <= REMOVAL_TRIES ? layout->live.items[i] : random_item(placer, &layout->live);
        const PlacedStop *own = &layout->stops.items[stop];
        double use = use_of(layout->spaced, own->held, stand_cost(layout->spaced, own->stand));
        if (stop != spared && (worst == NONE || use < least)) {
            worst = stop;
            least = use;
        }
        layout->work += WORK_PER_REMOVAL_TRY;
    }
    return worst == NONE ? spared : worst;
}

static void trim(const Spaced *spaced, Placer *placer, double budget, int spared)
{
    StopLayout *layout = &placer->layout;
    while (layout->live.count > spaced->quota.most_columns ||
           (layout->live.count > 0 && layout->cost > budget)) {
        poll_at(layout->live.count);
        layout_remove_stop(layout, least_useful(placer, spared));
    }
}

static Stand random_stand_for(const Spaced *spaced, Placer *placer, int row)
{
    int index =
        list_items(&spaced->of_row, row)[random_below(&placer->random, list_size(&spaced->of_row, row))];
    Stretch stretch = spaced->stretches.items[index];
    double at = stretch.from + random_share(&placer->random) * (stretch.to - stretch.from);
    return (Stand){.kerb = spaced->kerb_of.items[index], .at = MIN(at, stretch.to)};
}

/* Removes the stops in the way of the stand, and often some that share its rows. Returns how many. */
static int clear_around(const Spaced *spaced, Placer *placer, Stand stand)
{
    StopLayout *layout = &placer->layout;
    int before = layout->live.count;
    Place place = stand_place(spaced->kerbs, stand);
    const Ints *near = layout_stops_too_near(layout, &place);
    for (int i = 0; i < near->count; i++)
        layout_remove_stop(layout, near->items[i]);
    Frontage frontage = frontage_at(spaced, stand);
    for (int more = random_below(&placer->random, 3); more > 0 && frontage.count > 0; more--) {
        int row = frontage.stretches[random_below(&placer->random, frontage.count)].point;
        if (layout->coverage[row] == 1)
            layout_remove_stop(layout, layout->holders[row]);
    }
    return before - layout->live.count;
}

static void move(const Spaced *spaced, Placer *placer, double budget)
{
    StopLayout *layout = &placer->layout;
    Random *random = &placer->random;
    int removed, added = NONE;
    placer->noise = random_below(random, 2) ? NOISE : 0;
    if (layout->live.count > 0 &&
        (layout->open.count == 0 || random_below(random, spaced->needs_all ? 4 : 2) == 0)) {
        removed = clear_around(spaced, placer, layout->stops.items[random_item(placer, &layout->live)].stand);
    } else {
        int row = random_item(placer, &layout->open);
        removed = clear_around(spaced, placer, random_stand_for(spaced, placer, row));
        if (serve(placer, row, budget))
            added = LAST(layout->live);
    }
    serve_freed(placer, removed, budget);
    trim(spaced, placer, budget, random_below(random, 2) ? added : NONE);
    fill(spaced, placer, budget, FILLING_TRIES);
}

static void raise_scores(Placer *placer)
{
    StopLayout *layout = &placer->layout;
    for (int i = 0; i < MIN(layout->open.count, RAISED_ROWS); i++)
        layout_raise_score(layout, random_item(placer, &layout->open), 1);
}

static double first_temperature(Placer *placer)
{
    const StopLayout *layout = &placer->layout;
    double weakest = INFINITY;
    for (int i = 0; i < layout->live.count; i++)
        weakest = MIN(weakest, layout->stops.items[layout->live.items[i]].held);
    if (layout->spaced->needs_all || isinf(weakest))
        return 0;
    return weakest * HOTTEST_START * random_share(&placer->random);
}

void slide_and_exchange(Spaced *spaced, Placer *placer, int64_t work, bool obeys_deadline)
{
    StopLayout *layout = &placer->layout;
    if (spaced_has_plan(spaced))
        layout_set_stands(layout, &spaced->stands);
    double heat = first_temperature(placer);
    layout->work = 0;
    while (layout->work < work && !incumbent_is_proven(&spaced->best)) {
        if (out_of_time() && (obeys_deadline || spaced_has_plan(spaced)))
            return;
        double budget = budget_to_beat(spaced),
               temperature = heat * (1 - (double)layout->work / (double)work);
        trim(spaced, placer, budget, NONE);
        begin_move(layout);
        double least_score =
            layout->score * (1 - SUM_ERROR) - annealing_allowance(temperature, &placer->random);
        move(spaced, placer, budget);
        if (serves_enough(spaced, layout))
            offer_layout(spaced, layout);
        else if (layout->score < least_score)
            layout_undo_changes(layout);
        if (spaced->needs_all)
            raise_scores(placer);
    }
}

void slide_to_rest(Spaced *spaced, Placer *placer)
{
    layout_set_stands(&placer->layout, &spaced->stands);
    centre_stops(placer);
    offer_layout(spaced, &placer->layout);
}
