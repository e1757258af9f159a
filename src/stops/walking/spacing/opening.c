/*
 * The circles around the other stops cut a row's stretches into clear parts. On each part, the peaks of the
 * open rows are the only places worth having, so one sweep finds the best of all positions.
 */
#include "stops/walking/spacing/opening.h"

/* Of a row with more stretches, a sample is tried. */
enum { MOST_STRETCHES = 32 };
enum { WORK_PER_SWEEP = 100, WORK_PER_STRETCH = 5 };
/* A stop that has moved makes room for its neighbours. */
enum { CENTRING_PASSES = 3 };
/* Among free stops, the score still decides. */
static const double LEAST_COST = 1e-100;

Placer placer_new(const Spaced *spaced)
{
    return (Placer){.layout = layout_for(spaced), .peaks = peaks_new(), .random = {current_run->seed}};
}

double use_of(const Spaced *spaced, double score, double cost)
{
    return quota_counts_cost(&spaced->quota) ? score / MAX(cost, LEAST_COST) : score;
}

/* The most useful peak of the extent. */
static Opening best_on(Placer *placer, int kerb, Extent extent)
{
    const Spaced *spaced = placer->layout.spaced;
    Frontage near = frontage_near(spaced->frontages[kerb], extent);
    peaks_find(&placer->peaks, near, extent, placer->layout.open_scores);
    placer->layout.work +=
        WORK_PER_SWEEP + WORK_PER_STRETCH * ((int64_t)near.count + 4 * (int64_t)placer->peaks.ends.count);
    Opening best = NO_OPENING;
    for (int i = 0; i < placer->peaks.list.count; i++) {
        const Peak *peak = &placer->peaks.list.items[i];
        double use = use_of(spaced, peak->weight, spaced->kerbs->list.items[kerb].cost);
        if (best.kerb == NONE || use > best.use)
            best = (Opening){.kerb = kerb, .extent = peak->top, .use = use};
    }
    return best;
}

static void try_stretch(Placer *placer, int kerb, Extent extent, Opening *best)
{
    double luck = 1 + MAX(placer->noise, SEARCH_DRIFT) * random_share(&placer->random);
    Opening unhindered = best_on(placer, kerb, extent);
    if (best->kerb != NONE && unhindered.use * luck <= best->use)
        return;
    const Extents *clear = layout_clear_parts(&placer->layout, kerb, extent);
    for (int i = 0; i < clear->count; i++) {
        bool is_whole = clear->items[i].from == extent.from && clear->items[i].to == extent.to;
        Opening found = is_whole ? unhindered : best_on(placer, kerb, clear->items[i]);
        found.use *= luck;
        if (best->kerb == NONE || found.use > best->use)
            *best = found;
    }
}

void opening_improve(Placer *placer, int row, double most_cost, Opening *best)
{
    const Spaced *spaced = placer->layout.spaced;
    int count = list_size(&spaced->of_row, row), stride = 1 + (count - 1) / MOST_STRETCHES;
    int start = random_below(&placer->random, stride);
    INVARIANT(placer->layout.open_scores[row] > 0);
    /* Further samples are only for a row that would have no place at all. */
    for (int sample = 0; sample < stride && (sample == 0 || best->kerb == NONE); sample++) {
        host_poll();
        for (int i = (start + sample) % stride; i < count; i += stride) {
            int index = list_items(&spaced->of_row, row)[i], kerb = spaced->kerb_of.items[index];
            Stretch stretch = spaced->stretches.items[index];
            if (spaced->kerbs->list.items[kerb].cost <= most_cost)
                try_stretch(placer, kerb, (Extent){stretch.from, stretch.to}, best);
        }
    }
}

static bool add_if_clear(StopLayout *layout, Stand stand)
{
    Place place = stand_place(layout->spaced->kerbs, stand);
    if (layout_stops_too_near(layout, &place)->count > 0)
        return false;
    layout_add_stop(layout, stand);
    return true;
}

bool opening_take(Placer *placer, Opening opening)
{
    if (opening.kerb == NONE)
        return false;
    Extent extent = opening.extent;
    const double choices[] = {
        extent.from, extent.to,
        MIN(extent.from + random_share(&placer->random) * (extent.to - extent.from), extent.to)};
    double at = choices[random_below(&placer->random, LENGTH_OF(choices))];
    return add_if_clear(&placer->layout, (Stand){opening.kerb, at}) ||
           add_if_clear(&placer->layout, (Stand){opening.kerb, extent_middle(extent)});
}

static void centre_stop(StopLayout *layout, int stop)
{
    Stand stand = layout->stops.items[stop].stand, centre = stand;
    Extent room = layout->spaced->kerbs->list.items[stand.kerb].extent;
    layout_remove_stop(layout, stop);
    Frontage near = frontage_at(layout->spaced, stand);
    for (int i = 0; i < near.count; i++) {
        Stretch stretch = near.stretches[i];
        if (layout->coverage[stretch.point] == 0 && stretch_holds(stretch, stand.at))
            room = (Extent){MAX(room.from, stretch.from), MIN(room.to, stretch.to)};
    }
    const Extents *clear = layout_clear_parts(layout, stand.kerb, room);
    double widest = -1;
    for (int i = 0; i < clear->count; i++) {
        if (clear->items[i].to - clear->items[i].from > widest) {
            widest = clear->items[i].to - clear->items[i].from;
            centre.at = extent_middle(clear->items[i]);
        }
    }
    if (!add_if_clear(layout, centre))
        layout_add_stop(layout, stand);
}

void centre_stops(Placer *placer)
{
    StopLayout *layout = &placer->layout;
    for (int pass = 0; pass < CENTRING_PASSES; pass++) {
        for (int stop = 0; stop < layout->stops.count; stop++) {
            host_poll();
            if (layout->stops.items[stop].slot != NONE)
                centre_stop(layout, stop);
        }
    }
}
