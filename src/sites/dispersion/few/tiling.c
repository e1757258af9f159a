/*
 * Branch and bound for sites that are more than a threshold apart.
 *
 * While a node lacks tiles, it cuts the next one from the loose clusters, and branches on whether a site lies
 * in it. If fewer tiles cover the loose clusters than sites are lacking, it has no solution. A node with all
 * its tiles halves one of them, or splits a cluster. At every node, a cluster dies unless it is apart from a
 * live one in each tile but its own. So the work follows the number of shapes that a solution can take, and
 * hardly the number of sites.
 *
 * Invariant: every solution that passes the threshold lies in the present node or in one that waits. A split
 * keeps that by putting both halves wherever the whole was, and a higher threshold has fewer solutions.
 */
#include "sites/dispersion/few/tiling.h"

#include "base/kernel.h"
#include "sites/dispersion/few/picks.h"

enum { WORK_PER_NODE = 200, WORK_PER_CLUSTER = 8, WORDS_PER_WORK = 3, NODES_PER_LOOK = 16 };

Tiling tiling_new(Clusters *clusters)
{
    int wanted = clusters->dispersal->wanted;
    Tiling tiling = {.clusters = clusters,
                     .wanted = wanted,
                     .live = NEW(Word, clusters->stride),
                     .tiles = NEW(Word, (size_t)wanted * (size_t)clusters->stride),
                     .waiting_tile_counts = ints_with_room(1),
                     .sweep = ints_with_room(clusters->capacity),
                     .picks = NEW(int, wanted),
                     .sites = NEW(int, wanted),
                     .sizes = NEW(int, wanted),
                     .by_tile = lists_new(),
                     .loose = ints_with_room(clusters->capacity),
                     .scratch = NEW(Word, clusters->stride)};
    RESERVE(tiling.waiting, 1);
    return tiling;
}

static void clear_set(const Tiling *tiling, Word *set)
{
    memset(set, 0, sizeof *set * (size_t)tiling->clusters->stride);
}

static void charge(const Tiling *tiling, int64_t rows)
{
    const Clusters *clusters = tiling->clusters;
    clusters->dispersal->work += rows * (WORK_PER_CLUSTER + clusters_words(clusters) / WORDS_PER_WORK);
}

/* Lets a copy of the present node wait, and returns its live clusters. */
static Word *push_node(Tiling *tiling)
{
    int stride = tiling->clusters->stride;
    RESERVE(tiling->waiting, stride);
    Word *copy = tiling->waiting.items + tiling->waiting.count;
    memcpy(copy, tiling->live, sizeof *copy * (size_t)stride);
    tiling->waiting.count += stride;
    PUSH(tiling->waiting_tile_counts, tiling->tile_count);
    return copy;
}

static void pop_node(Tiling *tiling)
{
    int stride = tiling->clusters->stride;
    tiling->waiting.count -= stride;
    memcpy(tiling->live, tiling->waiting.items + tiling->waiting.count, sizeof(Word) * (size_t)stride);
    tiling->tile_count = POP(tiling->waiting_tile_counts);
}

static double place_in_sweep(const Clusters *clusters, int cluster)
{
    return span_of(clusters, 0, cluster)->centres;
}

static void extend_sweep(Tiling *tiling)
{
    Ints *sweep = &tiling->sweep;
    while (sweep->count < tiling->clusters->count) {
        int cluster = sweep->count++, at = cluster;
        double place = place_in_sweep(tiling->clusters, cluster);
        for (; at > 0 && place_in_sweep(tiling->clusters, sweep->items[at - 1]) > place; at--)
            sweep->items[at] = sweep->items[at - 1];
        sweep->items[at] = cluster;
        host_poll();
    }
}

static void kill_near_required(Tiling *tiling)
{
    const Clusters *clusters = tiling->clusters;
    for (int cluster = 0; clusters->dispersal->required.count > 0 && cluster < clusters->count; cluster++)
        if (clusters->items[cluster].clearance <= clusters->threshold)
            put_bit(tiling->live, cluster, false);
}

static void begin_search(Tiling *tiling)
{
    tiling->waiting.count = tiling->waiting_tile_counts.count = tiling->tile_count = 0;
    clear_set(tiling, tiling->live);
}

void tiling_start(Tiling *tiling)
{
    begin_search(tiling);
    for (int cluster = 0; cluster < tiling->clusters->count; cluster++)
        put_bit(tiling->live, cluster, true);
    push_node(tiling);
}

/* Takes from the clusters, in their order, each that is in conflict with all taken so far. `tile` may be NULL. */
VECTOR_KERNEL static void cut_tile(Tiling *tiling, Ints *from, Word *tile)
{
    const Clusters *clusters = tiling->clusters;
    int words = clusters_words(clusters), left = 0;
    Word *restrict barred = tiling->scratch;
    memset(barred, 0, sizeof *barred * (size_t)words);
    for (int i = 0; i < from->count; i++) {
        int cluster = from->items[i];
        if (has_bit(barred, cluster)) {
            from->items[left++] = cluster;
            continue;
        }
        const Word *restrict apart = apart_from(clusters, cluster);
        INVARIANT(!has_bit(apart, cluster));
        for (int word = 0; word < words; word++)
            barred[word] |= apart[word];
        if (tile)
            put_bit(tile, cluster, true);
    }
    charge(tiling, from->count - left);
    clusters->dispersal->work += left;
    from->count = left;
}

void tiling_start_near(Tiling *tiling, const int *sites)
{
    const Clusters *clusters = tiling->clusters;
    begin_search(tiling);
    Scope scope = scope_open();
    Keyed *nearest = NEW(Keyed, clusters->count);
    int *tile_of = ints_filled(clusters->count, NONE);
    for (int cluster = 0; cluster < clusters->count; cluster++) {
        nearest[cluster] = (Keyed){.key = clusters->threshold, .index = cluster};
        for (int tile = 0; tile < tiling->wanted && clusters->items[cluster].clearance > clusters->threshold;
             tile++) {
            double distance = span_of(clusters, cluster, clusters->cluster_of[sites[tile]])->centres;
            if (distance < nearest[cluster].key) {
                nearest[cluster].key = distance;
                tile_of[cluster] = tile;
            }
        }
    }
    sort_keyed(nearest, clusters->count);
    for (int tile = 0; tile < tiling->wanted; tile++) {
        tiling->loose.count = 0;
        for (int i = 0; i < clusters->count; i++)
            if (tile_of[nearest[i].index] == tile)
                PUSH(tiling->loose, nearest[i].index);
        clear_set(tiling, tile_at(tiling, tile));
        cut_tile(tiling, &tiling->loose, tile_at(tiling, tile));
        for (int word = 0; word < clusters->stride; word++)
            tiling->live[word] |= tile_at(tiling, tile)[word];
    }
    scope_close(scope);
    charge(tiling, (int64_t)clusters->count * tiling->wanted);
    tiling->tile_count = tiling->wanted;
    push_node(tiling);
}

/* Kills the clusters that are in conflict with all of the tile. */
VECTOR_KERNEL static void draw_consequences(Tiling *tiling, const Word *tile)
{
    const Clusters *clusters = tiling->clusters;
    int words = clusters_words(clusters);
    Word *restrict spared = tiling->scratch, *restrict live = tiling->live;
    memcpy(spared, tile, sizeof *spared * (size_t)words);
    for (int at = 0; at < words; at++)
        for (Word bits = tile[at] & live[at]; bits; bits &= bits - 1) {
            const Word *restrict apart = apart_from(clusters, at * WORD_BITS + __builtin_ctzll(bits));
            for (int word = 0; word < words; word++)
                spared[word] |= apart[word];
        }
    for (int word = 0; word < words; word++)
        live[word] &= spared[word];
}

VECTOR_KERNEL static int live_in(const Tiling *tiling, const Word *tile)
{
    int size = 0;
    for (int word = 0, words = clusters_words(tiling->clusters); word < words; word++)
        size += __builtin_popcountll(tile[word] & tiling->live[word]);
    return size;
}

/* False if a tile dies out. The newest tile goes first, as it has the most to say. */
static bool propagate(Tiling *tiling)
{
    memset(tiling->sizes, 0, sizeof *tiling->sizes * (size_t)tiling->tile_count);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (int tile = tiling->tile_count - 1; tile >= 0; tile--) {
            int size = live_in(tiling, tile_at(tiling, tile));
            if (size == 0)
                return false;
            if (size == tiling->sizes[tile])
                continue;
            tiling->sizes[tile] = size;
            draw_consequences(tiling, tile_at(tiling, tile));
            charge(tiling, size);
            has_changed = true;
        }
        charge(tiling, tiling->tile_count);
    }
    return true;
}

static void list_loose(Tiling *tiling)
{
    int words = clusters_words(tiling->clusters), count = 0;
    Word *loose = tiling->scratch;
    memcpy(loose, tiling->live, sizeof *loose * (size_t)words);
    for (int tile = 0; tile < tiling->tile_count; tile++)
        for (int word = 0; word < words; word++)
            loose[word] &= ~tile_at(tiling, tile)[word];
    extend_sweep(tiling);
    for (int i = 0; i < tiling->sweep.count; i++) {
        tiling->loose.items[count] = tiling->sweep.items[i];
        count += has_bit(loose, tiling->sweep.items[i]);
    }
    tiling->loose.count = count;
    tiling->clusters->dispersal->work += tiling->sweep.count;
}

static void branch_on_next_tile(Tiling *tiling)
{
    int lacking = tiling->wanted - tiling->tile_count, covering = 0;
    Word *tile = tile_at(tiling, tiling->tile_count);
    clear_set(tiling, tile);
    list_loose(tiling);
    for (; covering < lacking && tiling->loose.count > 0; covering++)
        cut_tile(tiling, &tiling->loose, covering == 0 ? tile : NULL);
    if (covering < lacking)
        return;
    if (tiling->loose.count > 0) {
        Word *without = push_node(tiling);
        for (int word = 0; word < tiling->clusters->stride; word++)
            without[word] &= ~tile[word];
    }
    tiling->tile_count++;
    push_node(tiling);
}

/* A site outside the tiles would be one too many. */
static void list_by_tile(Tiling *tiling)
{
    lists_clear(&tiling->by_tile);
    for (int tile = 0; tile < tiling->wanted; tile++) {
        for (int word = 0; word < clusters_words(tiling->clusters); word++)
            for (Word bits = tile_at(tiling, tile)[word] & tiling->live[word]; bits; bits &= bits - 1)
                lists_add(&tiling->by_tile, word * WORD_BITS + __builtin_ctzll(bits));
        lists_close(&tiling->by_tile);
    }
}

/* The half with the pick is searched first. */
static void halve_tile(Tiling *tiling, Division division)
{
    const Clusters *clusters = tiling->clusters;
    Word *second = tiling->scratch;
    clear_set(tiling, second);
    FOR_ITEMS (cluster, &tiling->by_tile, division.tile)
        put_bit(second, cluster,
                span_of(clusters, cluster, division.poles[1])->centres <
                    span_of(clusters, cluster, division.poles[0])->centres);
    put_bit(second, division.poles[1], true);
    bool side_of_pick = has_bit(second, tiling->picks[division.tile]);
    Word *later = push_node(tiling);
    FOR_ITEMS (cluster, &tiling->by_tile, division.tile)
        put_bit(has_bit(second, cluster) == side_of_pick ? later : tiling->live, cluster, false);
    push_node(tiling);
}

/* The present node must be waiting too. */
static void split_everywhere(Tiling *tiling, int cluster)
{
    int added = tiling->clusters->count, stride = tiling->clusters->stride;
    clusters_split(tiling->clusters, cluster);
    for (int tile = 0; tile < tiling->tile_count; tile++)
        put_bit(tile_at(tiling, tile), added, has_bit(tile_at(tiling, tile), cluster));
    for (int at = 0; at < tiling->waiting.count; at += stride)
        put_bit(tiling->waiting.items + at, added, has_bit(tiling->waiting.items + at, cluster));
}

Verdict tiling_run(Tiling *tiling, int64_t until)
{
    Dispersal *dispersal = tiling->clusters->dispersal;
    for (int64_t nodes = 1; tiling->waiting_tile_counts.count > 0; nodes++) {
        if (dispersal->work >= until || (nodes % NODES_PER_LOOK == 0 && out_of_time()))
            return THRESHOLD_OPEN;
        dispersal->work += WORK_PER_NODE;
        pop_node(tiling);
        kill_near_required(tiling);
        if (!propagate(tiling))
            continue;
        if (tiling->tile_count < tiling->wanted) {
            branch_on_next_tile(tiling);
            continue;
        }
        list_by_tile(tiling);
        Division division = improve_picks(tiling);
        if (division.tile != NONE && division.coarse == NONE) {
            halve_tile(tiling, division);
            continue;
        }
        push_node(tiling);
        if (division.tile == NONE) {
            for (int tile = 0; tile < tiling->wanted; tile++)
                tiling->sites[tile] = centre_of(tiling->clusters, tiling->picks[tile]);
            return THRESHOLD_PASSED;
        }
        if (clusters_are_full(tiling->clusters))
            return THRESHOLD_OPEN;
        split_everywhere(tiling, division.coarse);
    }
    return THRESHOLD_REFUTED;
}
