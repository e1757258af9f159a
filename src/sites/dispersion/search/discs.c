/*
 * The least distance is a poor guide, as most moves leave it as it is. So each chosen site is a disc of a
 * given diameter, and the energy is the sum of the overlaps. A disc settles on the spot of least
 * pressure within its reach. A hop throws one elsewhere, which lets the arrangement change its shape. It
 * proves nothing.
 *
 * Invariant: a spot's pressure is the sum of the forces of all discs and of the nearest required site on it.
 * Forces are whole numbers, so that the sums do not drift.
 */
#include "sites/dispersion/search/discs.h"

enum {
    FULL_FORCE = 1 << 30, /* of a disc on its own spot */
    MOST_PUSHES = 1 << 24,
    MEMORY_DIVISOR = 16, /* the lists of pushes are forgotten when they take this part of the free memory */
    SPOTS_PER_HOLE = 20, /* a hop looks at so many */
    WORK_PER_MOVE = 40,
    MOVES_PER_LOOK = 64
};
/* A hop may add this share of the energy at most, and no more than the mean energy of so many discs. */
static const double TOLERATED_SHARE = 0.05, TOLERATED_DISCS = 10;
/* It may always add this overlap, or the last slight ones could never move to where there is room. */
static const double TOLERATED_OVERLAP = 0.04;

Discs discs_new(Dispersal *dispersal, Separation *pool)
{
    int count = pool->sites.count;
    Discs discs = {.dispersal = dispersal,
                   .pool = pool,
                   .spot_of_site = ints_filled(dispersal->site_count, NONE),
                   .diameter = NAN,
                   .most_pushes =
                       (int)MIN(memory_available() / MEMORY_DIVISOR / sizeof(Push), (size_t)MOST_PUSHES),
                   .lists = NEW(PushList, count),
                   .pressures = NEW(int64_t, count),
                   .disc_at = NEW(int, count),
                   .spots = NEW(int, dispersal->wanted),
                   .restless = ints_with_room(dispersal->wanted),
                   .is_restless = NEW(bool, dispersal->wanted)};
    RESERVE(discs.pushes, 1);
    RESERVE(discs.undoing, 1);
    for (int spot = 0; spot < count; spot++)
        discs.spot_of_site[pool->sites.items[spot]] = spot;
    return discs;
}

/* Any conflict has a force, however slight the overlap. */
static int32_t force_at(const Discs *discs, double distance)
{
    double overlap = distance > 0 ? 1 - distance / discs->diameter : 1;
    return 1 + (int32_t)(overlap * (FULL_FORCE - 1));
}

static void forget_pushes(Discs *discs)
{
    discs->pushes.count = 0;
    memset(discs->lists, 0, sizeof *discs->lists * (size_t)discs->pool->sites.count);
}

/* It is valid until the next call. */
static PushList pushes_from(Discs *discs, int spot)
{
    if (discs->lists[spot].count > 0)
        return discs->lists[spot];
    if (discs->pushes.count > discs->most_pushes)
        forget_pushes(discs);
    separation_within(discs->pool, discs->pool->sites.items[spot], discs->diameter, SHORTER_WAY);
    const KeyedVector *found = &discs->pool->found;
    discs->lists[spot] = (PushList){.first = discs->pushes.count, .count = found->count + 1};
    PUSH(discs->pushes, (Push){.spot = spot, .force = FULL_FORCE});
    for (int i = 0; i < found->count; i++)
        PUSH(discs->pushes, (Push){.spot = discs->spot_of_site[found->items[i].index],
                                   .force = force_at(discs, found->items[i].key)});
    return discs->lists[spot];
}

static void press(Discs *discs, int spot, int64_t sign)
{
    PushList list = pushes_from(discs, spot);
    const Push *pushes = discs->pushes.items + list.first;
    int64_t *pressures = discs->pressures;
    for (int i = 0; i < list.count; i++)
        pressures[pushes[i].spot] += sign * pushes[i].force;
    discs->dispersal->work += WORK_PER_MOVE + list.count;
}

static void put_down(Discs *discs, int disc, int spot)
{
    INVARIANT(discs->disc_at[spot] == NONE);
    discs->energy += discs->pressures[spot];
    press(discs, spot, 1);
    discs->spots[disc] = spot;
    discs->disc_at[spot] = disc;
}

static void lift(Discs *discs, int disc)
{
    int spot = discs->spots[disc];
    press(discs, spot, -1);
    discs->energy -= discs->pressures[spot];
    discs->disc_at[spot] = NONE;
}

static bool overlaps(const Discs *discs, int disc)
{
    return discs->pressures[discs->spots[disc]] > FULL_FORCE;
}

static void wake(Discs *discs, int disc)
{
    if (!discs->is_restless[disc])
        PUSH(discs->restless, disc);
    discs->is_restless[disc] = true;
}

static void wake_around(Discs *discs, int spot)
{
    PushList list = pushes_from(discs, spot);
    const Push *pushes = discs->pushes.items + list.first;
    for (int i = 1; i < list.count; i++)
        if (discs->disc_at[pushes[i].spot] != NONE)
            wake(discs, discs->disc_at[pushes[i].spot]);
    discs->dispersal->work += list.count;
}

static void move_disc(Discs *discs, int disc, int spot)
{
    PUSH(discs->undoing, (DiscMove){.disc = disc, .spot = discs->spots[disc]});
    lift(discs, disc);
    put_down(discs, disc, spot);
    wake_around(discs, spot);
}

/* The scan starts anywhere, so that a disc with room to spare does not always go the same way. */
static int best_spot_around(Discs *discs, int own)
{
    PushList list = pushes_from(discs, own);
    const Push *pushes = discs->pushes.items + list.first;
    int best = own, at = random_below(&discs->dispersal->random, list.count);
    int64_t least = discs->pressures[own] - FULL_FORCE;
    for (int i = 0; i < list.count; i++, at = at + 1 < list.count ? at + 1 : 0) {
        int64_t pressure = discs->pressures[pushes[at].spot] - pushes[at].force;
        if (pressure < least && discs->disc_at[pushes[at].spot] == NONE) {
            least = pressure;
            best = pushes[at].spot;
        }
    }
    discs->dispersal->work += WORK_PER_MOVE + 2 * (int64_t)list.count;
    return best;
}

/* Each move lowers the energy, so it ends. */
static void settle(Discs *discs)
{
    for (int64_t moves = 1; discs->restless.count > 0; moves++) {
        if (moves % MOVES_PER_LOOK == 0 && out_of_time())
            return;
        int slot = random_below(&discs->dispersal->random, discs->restless.count);
        int disc = discs->restless.items[slot];
        ints_remove_at(&discs->restless, slot);
        discs->is_restless[disc] = false;
        int spot = overlaps(discs, disc) ? best_spot_around(discs, discs->spots[disc]) : discs->spots[disc];
        if (spot != discs->spots[disc])
            move_disc(discs, disc, spot);
    }
}

void discs_arrange(Discs *discs, const int *spots, double diameter)
{
    if (diameter != discs->diameter)
        forget_pushes(discs);
    discs->diameter = diameter;
    discs->energy = 0;
    for (int spot = 0; spot < discs->pool->sites.count; spot++) {
        double clearance = discs->dispersal->clearance[discs->pool->sites.items[spot]];
        discs->pressures[spot] = clearance <= diameter ? force_at(discs, clearance) : 0;
        discs->disc_at[spot] = NONE;
    }
    discs->dispersal->work += 2 * (int64_t)discs->pool->sites.count;
    for (int disc = 0; disc < discs->dispersal->wanted; disc++) {
        put_down(discs, disc, spots[disc]);
        wake(discs, disc);
        poll_at(disc);
    }
    settle(discs);
}

/* Rounding may leave energy that no disc feels. Then any will do. */
static int some_overlapping_disc(Discs *discs)
{
    int count = discs->dispersal->wanted, first = random_below(&discs->dispersal->random, count);
    for (int i = 0; i < count; i++)
        if (overlaps(discs, (first + i) % count))
            return (first + i) % count;
    return first;
}

static int some_hole(Discs *discs)
{
    Random *random = &discs->dispersal->random;
    int best = random_below(random, discs->pool->sites.count);
    for (int i = 1; i < SPOTS_PER_HOLE; i++) {
        int spot = random_below(random, discs->pool->sites.count);
        if (discs->pressures[spot] < discs->pressures[best])
            best = spot;
    }
    return best;
}

static int some_spot_around(Discs *discs, int spot)
{
    PushList list = pushes_from(discs, spot);
    return discs->pushes.items[list.first + random_below(&discs->dispersal->random, list.count)].spot;
}

void discs_hop(Discs *discs)
{
    Dispersal *dispersal = discs->dispersal;
    int64_t before = discs->energy;
    int disc = some_overlapping_disc(discs);
    int spot =
        random_below(&dispersal->random, 2) ? some_hole(discs) : some_spot_around(discs, discs->spots[disc]);
    dispersal->work += WORK_PER_MOVE * SPOTS_PER_HOLE / 4;
    if (discs->disc_at[spot] != NONE)
        return;
    discs->undoing.count = 0;
    move_disc(discs, disc, spot);
    settle(discs);
    wake(discs, disc);
    settle(discs);
    double share = MIN(TOLERATED_SHARE, TOLERATED_DISCS / dispersal->wanted);
    double tolerated =
        random_share(&dispersal->random) * MAX(share * (double)before, TOLERATED_OVERLAP * FULL_FORCE);
    if ((double)(discs->energy - before) <= tolerated)
        return;
    while (discs->undoing.count > 0) {
        DiscMove move = POP(discs->undoing);
        lift(discs, move.disc);
        put_down(discs, move.disc, move.spot);
        poll_at(discs->undoing.count);
    }
}
