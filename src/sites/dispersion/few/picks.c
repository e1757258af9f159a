/*
 * Each tile in turn picks the centre that is farthest from the other picks. The tiles whose picks are still in
 * conflict are those that jam, and only these are divided: to halve a tile with room to spare would double the
 * search for nothing.
 */
#include "sites/dispersion/few/picks.h"

enum { MOST_SWEEPS = 3, WORK_PER_SPAN = 3 };
/* A cluster this wide beside its tile is split first, which may rule out a part without branching. */
static const double COARSE_SHARE = 0.5;

/* The distance from the cluster's centre to the other picks. It gives up once that is `enough` or less. */
static double room_at(const Tiling *tiling, int tile, int cluster, double enough)
{
    const Clusters *clusters = tiling->clusters;
    double room = clusters->dispersal->clearance[centre_of(clusters, cluster)];
    int other = 0;
    for (; other < tiling->wanted && room > enough; other++)
        if (other != tile)
            room = MIN(room, span_of(clusters, cluster, tiling->picks[other])->centres);
    clusters->dispersal->work += WORK_PER_SPAN * (1 + other);
    return room;
}

static bool move_pick(Tiling *tiling, int tile)
{
    int before = tiling->picks[tile];
    double most = room_at(tiling, tile, before, 0);
    FOR_ITEMS (cluster, &tiling->by_tile, tile) {
        double room = room_at(tiling, tile, cluster, most);
        if (room > most) {
            most = room;
            tiling->picks[tile] = cluster;
        }
    }
    return tiling->picks[tile] != before;
}

static int farthest_in_tile(const Tiling *tiling, int tile, int from)
{
    Keyed farthest = {.key = -1, .index = from};
    FOR_ITEMS (cluster, &tiling->by_tile, tile) {
        double widest = span_of(tiling->clusters, from, cluster)->widest;
        if (cluster != from && widest > farthest.key)
            farthest = (Keyed){.key = widest, .index = cluster};
    }
    return farthest.index;
}

static Division division_of(const Tiling *tiling, int tile)
{
    const Clusters *clusters = tiling->clusters;
    Division division = {.tile = tile, .coarse = NONE};
    division.poles[0] = farthest_in_tile(tiling, tile, tiling->picks[tile]);
    division.poles[1] = farthest_in_tile(tiling, tile, division.poles[0]);
    division.extent = span_of(clusters, division.poles[0], division.poles[1])->widest;
    double coarsest = COARSE_SHARE * division.extent;
    FOR_ITEMS (cluster, &tiling->by_tile, tile) {
        double diameter = span_of(clusters, cluster, cluster)->widest;
        if (clusters->items[cluster].count > 1 && diameter >= coarsest) {
            coarsest = diameter;
            division.coarse = cluster;
        }
    }
    clusters->dispersal->work += 3 * WORK_PER_SPAN * (int64_t)list_size(&tiling->by_tile, tile);
    return division;
}

Division improve_picks(Tiling *tiling)
{
    for (int tile = 0; tile < tiling->wanted; tile++) {
        int pick = tiling->picks[tile];
        if (!has_bit(tiling->live, pick) || !has_bit(tile_at(tiling, tile), pick))
            tiling->picks[tile] = list_items(&tiling->by_tile, tile)[0];
    }
    bool has_moved = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && has_moved; sweep++) {
        has_moved = false;
        for (int tile = 0; tile < tiling->wanted; tile++)
            has_moved |= move_pick(tiling, tile);
    }
    Division widest = {.tile = NONE, .extent = -1};
    double threshold = tiling->clusters->threshold;
    for (int tile = 0; tile < tiling->wanted; tile++) {
        if (room_at(tiling, tile, tiling->picks[tile], threshold) > threshold)
            continue;
        Division division = division_of(tiling, tile);
        bool is_divisible = division.coarse != NONE || division.poles[0] != division.poles[1];
        if (is_divisible && division.extent > widest.extent)
            widest = division;
    }
    return widest;
}
