/*
 * With few medians each point bids on a large share of the sites. Its neighbours bid on much the same ones,
 * so the demand is divided into cells, and a site lists cells. Straight distances are then computed afresh in
 * vector registers, and others take four bytes each.
 *
 * Invariant: a site has a tile for every point that has it inside its horizon, and no tile overrates a
 * distance: it uses chords, or floats that were rounded down. So no bid is missed or underrated.
 */
#include "sites/median/tiles.h"

#include "base/kernel.h"
#include "geo/index.h"
#include "sites/median/stand_ins.h"

/* Small cells waste less at the edge of a site's reach, and large ones less on their upkeep. */
enum { FEWEST_CELL_POINTS = 32, CELLS_PER_MEDIAN = 64 };
/* Sweeps are given up once the first so many promise to need this many times the room that there is. */
enum { TELLING_SWEEPS = 100, HOPELESS_FACTOR = 2 };
/* The tiles may take this share of the memory that is left. */
static const double SHARE_OF_MEMORY = 0.25;

/* A cell is the demand of one of a sample of the sites. */
static void divide_demand(Tiles *tiles, const SiteProblem *problem, int p)
{
    Travel *travel = problem->travel;
    int count = travel->demand_count, cell_size = MAX(FEWEST_CELL_POINTS, count / p / CELLS_PER_MEDIAN);
    Keyed *nearest = nearest_of_sample(travel, (count + cell_size - 1) / cell_size);
    int *site_of = NEW(int, count);
    for (int demand = 0; demand < count; demand++)
        site_of[demand] = nearest[demand].index;
    Lists members = lists_by_group(site_of, count, travel->site_count);
    for (int site = 0; site < members.count; site++) {
        Cell cell = {.first = tiles->demand.count};
        APPEND(tiles->demand, list_items(&members, site), list_size(&members, site));
        while (tiles->demand.count % LANES != 0)
            PUSH(tiles->demand, NONE);
        cell.count = tiles->demand.count - cell.first;
        if (cell.count > 0)
            PUSH(tiles->cells, cell);
        poll_at(site);
    }
    memory_free(nearest);
    memory_free(site_of);
    lists_free(&members);
}

static void locate_cell(Tiles *tiles, Cell *cell)
{
    const Place *places = tiles->places->demand;
    const int *demand = tiles->demand.items + cell->first;
    for (int i = 0; i < cell->count && demand[i] != NONE; i++)
        cell->centre = vec_between(cell->centre, places[demand[i]].xyz, 1.0 / (i + 1));
    for (int i = 0; i < cell->count && demand[i] != NONE; i++) {
        const Place *place = &places[demand[i]];
        tiles->x[cell->first + i] = place->xyz.x;
        tiles->y[cell->first + i] = place->xyz.y;
        tiles->z[cell->first + i] = place->xyz.z;
        cell->radius = MAX(cell->radius, sqrt(chord_squared(cell->centre, place->xyz)));
        tiles->slack = MAX(tiles->slack, space_resolution(tiles->places->space, place->at, cell->horizon));
        poll_at(i);
    }
}

static bool find_tiles_by_chords(Tiles *tiles, int site_count)
{
    tiles->x = NEW(double, tiles->demand.count);
    tiles->y = NEW(double, tiles->demand.count);
    tiles->z = NEW(double, tiles->demand.count);
    PointIndex index = index_build(tiles->places->space, tiles->places->sites, site_count);
    /* A tile stands in a growing list, and in its transpose. */
    double most = MIN(SHARE_OF_MEMORY * (double)memory_available() / (3 * sizeof(int)), INT_MAX / 2);
    Lists of_cell = lists_new();
    Ints near = {0};
    for (int i = 0; i < tiles->cells.count; i++) {
        if (out_of_time() || of_cell.entries.count > most)
            return false;
        Cell *cell = &tiles->cells.items[i];
        locate_cell(tiles, cell);
        double reach = (cell->horizon + cell->radius + tiles->slack) * (1 + FILTER_MARGIN);
        index_near_segment(&index, cell->centre, cell->centre, reach, &near);
        lists_append(&of_cell, near.items, near.count);
    }
    tiles->of_site = lists_transpose(&of_cell, site_count);
    lists_free(&of_cell);
    return true;
}

static float rounded_down(double distance)
{
    return distance < FLT_MIN ? 0 : (float)(MIN(distance, FLT_MAX) * (1 - FLT_EPSILON));
}

static bool find_tiles_by_sweeps(Tiles *tiles, Travel *travel)
{
    double room = SHARE_OF_MEMORY * (double)memory_available(), used = 0;
    /* Spare slots read the distance at NONE. */
    double *distances = doubles_filled(travel->demand_count + 1, INFINITY) + 1;
    float *kept = NEW(float, tiles->demand.count + tiles->cells.count);
    tiles->distances = NEW(float *, travel->site_count);
    tiles->of_site = lists_new();
    for (int site = 0; site < travel->site_count; site++) {
        bool is_hopeless =
            site >= TELLING_SWEEPS && used / site * travel->site_count > HOPELESS_FACTOR * room;
        if (out_of_time() || used > room || is_hopeless || tiles->of_site.entries.count > INT_MAX / 2)
            return false;
        travel_from_site(travel, site, distances);
        int count = 0;
        for (int i = 0; i < tiles->cells.count; i++) {
            const Cell *cell = &tiles->cells.items[i];
            const int *demand = tiles->demand.items + cell->first;
            double least[LANES] = {INFINITY, INFINITY, INFINITY, INFINITY};
            for (int at = 0; at < cell->count; at += LANES)
                for (int lane = 0; lane < LANES; lane++)
                    least[lane] = MIN(least[lane], distances[demand[at + lane]]);
            for (int lane = 1; lane < LANES; lane++)
                least[0] = MIN(least[0], least[lane]);
            if (least[0] >= cell->horizon)
                continue;
            lists_add(&tiles->of_site, i);
            kept[count++] = rounded_down(least[0]);
            for (int at = 0; at < cell->count; at++)
                kept[count++] = rounded_down(distances[demand[at]]);
        }
        lists_close(&tiles->of_site);
        tiles->distances[site] = COPY(kept, count);
        used += (double)sizeof *kept * (count + 2 * list_size(&tiles->of_site, site));
    }
    return true;
}

bool tiles_build(Tiles *tiles, const SiteProblem *problem, int p, const double *horizons)
{
    *tiles = (Tiles){.places = problem->travel->places};
    divide_demand(tiles, problem, p);
    tiles->marks = NEW(double, tiles->demand.count);
    tiles->weights = NEW(double, tiles->demand.count);
    for (int i = 0; i < tiles->cells.count; i++) {
        Cell *cell = &tiles->cells.items[i];
        for (int slot = cell->first; slot < cell->first + cell->count; slot++) {
            int demand = tiles->demand.items[slot];
            if (demand == NONE)
                break;
            tiles->weights[slot] = problem->weights[demand];
            cell->horizon = MAX(cell->horizon, horizons[demand]);
        }
        poll_at(i);
    }
    if (tiles->places)
        return find_tiles_by_chords(tiles, problem->travel->site_count);
    return find_tiles_by_sweeps(tiles, problem->travel);
}

void tiles_set_multipliers(Tiles *tiles, const double *multipliers)
{
    tiles->multipliers = multipliers;
    for (int i = 0; i < tiles->cells.count; i++) {
        Cell *cell = &tiles->cells.items[i];
        double reach = 0;
        for (int slot = cell->first; slot < cell->first + cell->count; slot++)
            if (multipliers[slot] > reach * tiles->weights[slot])
                reach = multipliers[slot] / tiles->weights[slot];
        INVARIANT(reach <= cell->horizon * (1 + FILTER_MARGIN));
        cell->reach = (reach + tiles->slack) * (1 + FILTER_MARGIN);
        poll_at(i);
    }
}

static inline bool is_in_reach(const Cell *cell, Vec3 site)
{
    double reach = cell->reach + cell->radius * (1 + FILTER_MARGIN);
    return chord_squared(cell->centre, site) < reach * reach;
}

/* The slots of one cell. */
typedef struct {
    const double *multipliers, *weights, *x, *y, *z;
    double slack;
} Bidders;

static inline Bidders bidders_from(const Tiles *tiles, int first)
{
    Bidders bidders = {.multipliers = tiles->multipliers + first, .weights = tiles->weights + first};
    if (tiles->places) {
        bidders.x = tiles->x + first;
        bidders.y = tiles->y + first;
        bidders.z = tiles->z + first;
        bidders.slack = tiles->slack;
    }
    return bidders;
}

/* What the slot would pay beyond its cost at this distance; negative if it does not bid. */
static inline double spare_at(const Bidders *bidders, ptrdiff_t at, double distance)
{
    return bidders->multipliers[at] - bidders->weights[at] * distance;
}

static inline double spare_by_chord(const Bidders *bidders, ptrdiff_t at, Vec3 site)
{
    double x = bidders->x[at] - site.x, y = bidders->y[at] - site.y, z = bidders->z[at] - site.z;
    return spare_at(bidders, at, sqrt(x * x + y * y + z * z) - bidders->slack);
}

/* Twice the positive part, in a form that the compiler vectorises. */
static inline double twice_bid(double spare)
{
    return spare + fabs(spare);
}

VECTOR_KERNEL static double collect_by_chords(const Tiles *tiles, int site)
{
    double sums[LANES] = {0};
    Vec3 xyz = tiles->places->sites[site].xyz;
    FOR_ITEMS (i, &tiles->of_site, site) {
        const Cell *cell = &tiles->cells.items[i];
        if (!is_in_reach(cell, xyz))
            continue;
        Bidders bidders = bidders_from(tiles, cell->first);
        for (ptrdiff_t at = 0, end = cell->count; at < end; at += LANES)
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] += twice_bid(spare_by_chord(&bidders, at + lane, xyz));
    }
    return (sums[0] + sums[1] + sums[2] + sums[3]) / 2;
}

VECTOR_KERNEL static double collect_by_distances(const Tiles *tiles, int site)
{
    double sums[LANES] = {0};
    const float *tile = tiles->distances[site];
    FOR_ITEMS (i, &tiles->of_site, site) {
        const Cell *cell = &tiles->cells.items[i];
        Bidders bidders = bidders_from(tiles, cell->first);
        for (ptrdiff_t at = 0, end = tile[0] < cell->reach ? cell->count : 0; at < end; at += LANES)
#pragma GCC unroll 1
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] += twice_bid(spare_at(&bidders, at + lane, tile[1 + at + lane]));
        tile += 1 + cell->count;
    }
    return (sums[0] + sums[1] + sums[2] + sums[3]) / 2;
}

double tiles_collected(const Tiles *tiles, int site)
{
    host_poll();
    return tiles->places ? collect_by_chords(tiles, site) : collect_by_distances(tiles, site);
}

/* Half of the amount and half again with the sign of the spare, which needs no branch. */
static inline double if_bidding(double spare, double amount)
{
    return amount * (0.5 + copysign(0.5, spare));
}

VECTOR_KERNEL static void serve_by_chords(const Tiles *tiles, int site, double amount,
                                          double *restrict served)
{
    Vec3 xyz = tiles->places->sites[site].xyz;
    FOR_ITEMS (i, &tiles->of_site, site) {
        const Cell *cell = &tiles->cells.items[i];
        if (!is_in_reach(cell, xyz))
            continue;
        Bidders bidders = bidders_from(tiles, cell->first);
        for (ptrdiff_t at = 0, first = cell->first, end = cell->count; at < end; at++)
            served[first + at] += if_bidding(spare_by_chord(&bidders, at, xyz), amount);
    }
}

VECTOR_KERNEL static void serve_by_distances(const Tiles *tiles, int site, double amount,
                                             double *restrict served)
{
    const float *tile = tiles->distances[site];
    FOR_ITEMS (i, &tiles->of_site, site) {
        const Cell *cell = &tiles->cells.items[i];
        Bidders bidders = bidders_from(tiles, cell->first);
        for (ptrdiff_t at = 0, first = cell->first, end = tile[0] < cell->reach ? cell->count : 0; at < end;
             at++)
            served[first + at] += if_bidding(spare_at(&bidders, at, tile[1 + at]), amount);
        tile += 1 + cell->count;
    }
}

void tiles_serve(const Tiles *tiles, int site, double amount, double *served)
{
    host_poll();
    if (tiles->places)
        serve_by_chords(tiles, site, amount, served);
    else
        serve_by_distances(tiles, site, amount, served);
}

void tiles_list_bidders(const Tiles *tiles, int site, Lists *bidders)
{
    tiles_serve(tiles, site, 1, tiles->marks);
    FOR_ITEMS (i, &tiles->of_site, site) {
        Cell cell = tiles->cells.items[i];
        for (int slot = cell.first; slot < cell.first + cell.count; slot++) {
            if (tiles->marks[slot] != 0 && tiles->weights[slot] > 0)
                lists_add(bidders, slot);
            tiles->marks[slot] = 0;
        }
    }
}
