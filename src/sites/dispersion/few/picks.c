/*
 * Each tile in turn picks the centre that is farthest from the other picks. The tiles whose picks are still
 * in conflict are those that jam, and only these are divided: to halve a tile with room to spare would double
 * the search for nothing.
 */
#include "sites/dispersion/few/picks.h"

enum { MOST_SWEEPS = 3, WORK_PER_SPAN = 3 };
/* A cluster this wide beside its tile is split first, which may rule out a part without branching. */
static const double COARSE_SHARE = 0.5;

/* The distance from the cluster's centre to the other picks. It gives up once that is `enough` or less. */
static double room_at(const TileSearch *search, int tile, int cluster, double enough)
{
    const Clusters *clusters = search->clusters;
    double room = clusters->dispersal->clearance[centre_of(clusters, cluster)];
    int other = 0;
    for (; other < search->wanted && room > enough; other++)
        if (other != tile)
            room = MIN(room, span_of(clusters, cluster, search->picks[other])->centres);
    clusters->dispersal->work += WORK_PER_SPAN * (1 + other);
    return room;
}

static bool move_pick(TileSearch *search, int tile)
{
    int before = search->picks[tile];
    double most = room_at(search, tile, before, 0);
    FOR_ITEMS (cluster, &search->by_tile, tile) {
        double room = room_at(search, tile, cluster, most);
        if (room > most) {
            most = room;
            search->picks[tile] = cluster;
        }
    }
    return search->picks[tile] != before;
}

static int farthest_in_tile(const TileSearch *search, int tile, int from)
{
    Keyed farthest = {.key = -1, .index = from};
    FOR_ITEMS (cluster, &search->by_tile, tile) {
        double widest = span_of(search->clusters, from, cluster)->widest;
        if (cluster != from && widest > farthest.key)
            farthest = (Keyed){.key = widest, .index = cluster};
    }
    return farthest.index;
}

static Division division_of(const TileSearch *search, int tile)
{
    const Clusters *clusters = search->clusters;
    Division division = {.tile = tile, .coarse = NONE};
    division.poles[0] = farthest_in_tile(search, tile, search->picks[tile]);
    division.poles[1] = farthest_in_tile(search, tile, division.poles[0]);
    division.extent = span_of(clusters, division.poles[0], division.poles[1])->widest;
    double coarsest = COARSE_SHARE * division.extent;
    FOR_ITEMS (cluster, &search->by_tile, tile) {
        double diameter = span_of(clusters, cluster, cluster)->widest;
        if (clusters->items[cluster].count > 1 && diameter >= coarsest) {
            coarsest = diameter;
            division.coarse = cluster;
        }
    }
    clusters->dispersal->work += 3 * WORK_PER_SPAN * (int64_t)list_size(&search->by_tile, tile);
    return division;
}

Division improve_picks(TileSearch *search)
{
    for (int tile = 0; tile < search->wanted; tile++) {
        int pick = search->picks[tile];
        if (!has_bit(search->live, pick) || !has_bit(tile_at(search, tile), pick))
            search->picks[tile] = list_items(&search->by_tile, tile)[0];
    }
    bool has_moved = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && has_moved; sweep++) {
        has_moved = false;
        for (int tile = 0; tile < search->wanted; tile++)
            has_moved |= move_pick(search, tile);
    }
    Division widest = {.tile = NONE, .extent = -1};
    double threshold = search->clusters->threshold;
    for (int tile = 0; tile < search->wanted; tile++) {
        if (room_at(search, tile, search->picks[tile], threshold) > threshold)
            continue;
        Division division = division_of(search, tile);
        bool is_divisible = division.coarse != NONE || division.poles[0] != division.poles[1];
        if (is_divisible && division.extent > widest.extent)
            widest = division;
    }
    return widest;
}
