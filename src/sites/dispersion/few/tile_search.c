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
#include "sites/dispersion/few/tile_search.h"

#include "base/kernel.h"
#include "sites/dispersion/few/picks.h"

enum { WORK_PER_NODE = 200, WORK_PER_CLUSTER = 8, WORDS_PER_WORK = 3, NODES_PER_LOOK = 16 };

TileSearch tile_search_new(Clusters *clusters)
{
    int wanted = clusters->dispersal->wanted;
    TileSearch search = {.clusters = clusters,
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
    RESERVE(search.waiting, 1);
    return search;
}

static void clear_set(const TileSearch *search, Word *set)
{
    memset(set, 0, sizeof *set * (size_t)search->clusters->stride);
}

static void charge(const TileSearch *search, int64_t rows)
{
    const Clusters *clusters = search->clusters;
    clusters->dispersal->work += rows * (WORK_PER_CLUSTER + clusters_words(clusters) / WORDS_PER_WORK);
}

/* Lets a copy of the present node wait, and returns its live clusters. */
static Word *push_node(TileSearch *search)
{
    int stride = search->clusters->stride;
    RESERVE(search->waiting, stride);
    Word *copy = search->waiting.items + search->waiting.count;
    memcpy(copy, search->live, sizeof *copy * (size_t)stride);
    search->waiting.count += stride;
    PUSH(search->waiting_tile_counts, search->tile_count);
    return copy;
}

static void pop_node(TileSearch *search)
{
    int stride = search->clusters->stride;
    search->waiting.count -= stride;
    memcpy(search->live, search->waiting.items + search->waiting.count, sizeof(Word) * (size_t)stride);
    search->tile_count = POP(search->waiting_tile_counts);
}

static double place_in_sweep(const Clusters *clusters, int cluster)
{
    return span_of(clusters, 0, cluster)->centres;
}

static void extend_sweep(TileSearch *search)
{
    Ints *sweep = &search->sweep;
    while (sweep->count < search->clusters->count) {
        int cluster = sweep->count++, at = cluster;
        double place = place_in_sweep(search->clusters, cluster);
        for (; at > 0 && place_in_sweep(search->clusters, sweep->items[at - 1]) > place; at--)
            sweep->items[at] = sweep->items[at - 1];
        sweep->items[at] = cluster;
        host_poll();
    }
}

static void kill_near_required(TileSearch *search)
{
    const Clusters *clusters = search->clusters;
    for (int cluster = 0; clusters->dispersal->required.count > 0 && cluster < clusters->count; cluster++)
        if (clusters->items[cluster].clearance <= clusters->threshold)
            put_bit(search->live, cluster, false);
}

static void begin_search(TileSearch *search)
{
    search->waiting.count = search->waiting_tile_counts.count = search->tile_count = 0;
    clear_set(search, search->live);
}

void tile_search_start(TileSearch *search)
{
    begin_search(search);
    for (int cluster = 0; cluster < search->clusters->count; cluster++)
        put_bit(search->live, cluster, true);
    push_node(search);
}

/* Takes from the clusters, in their order, each that is in conflict with all taken so far. `tile` may be
 * NULL. */
VECTOR_KERNEL static void cut_tile(TileSearch *search, Ints *from, Word *tile)
{
    const Clusters *clusters = search->clusters;
    int words = clusters_words(clusters), left = 0;
    Word *restrict barred = search->scratch;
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
    charge(search, from->count - left);
    clusters->dispersal->work += left;
    from->count = left;
}

void tile_search_start_near(TileSearch *search, const int *sites)
{
    const Clusters *clusters = search->clusters;
    begin_search(search);
    Scope scope = scope_open();
    Keyed *nearest = NEW(Keyed, clusters->count);
    int *tile_of = ints_filled(clusters->count, NONE);
    for (int cluster = 0; cluster < clusters->count; cluster++) {
        nearest[cluster] = (Keyed){.key = clusters->threshold, .index = cluster};
        for (int tile = 0; tile < search->wanted && clusters->items[cluster].clearance > clusters->threshold;
             tile++) {
            double distance = span_of(clusters, cluster, clusters->cluster_of[sites[tile]])->centres;
            if (distance < nearest[cluster].key) {
                nearest[cluster].key = distance;
                tile_of[cluster] = tile;
            }
        }
    }
    sort_keyed(nearest, clusters->count);
    for (int tile = 0; tile < search->wanted; tile++) {
        search->loose.count = 0;
        for (int i = 0; i < clusters->count; i++)
            if (tile_of[nearest[i].index] == tile)
                PUSH(search->loose, nearest[i].index);
        clear_set(search, tile_at(search, tile));
        cut_tile(search, &search->loose, tile_at(search, tile));
        for (int word = 0; word < clusters->stride; word++)
            search->live[word] |= tile_at(search, tile)[word];
    }
    scope_close(scope);
    charge(search, (int64_t)clusters->count * search->wanted);
    search->tile_count = search->wanted;
    push_node(search);
}

/* Kills the clusters that are in conflict with all of the tile. */
VECTOR_KERNEL static void draw_consequences(TileSearch *search, const Word *tile)
{
    const Clusters *clusters = search->clusters;
    int words = clusters_words(clusters);
    Word *restrict spared = search->scratch, *restrict live = search->live;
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

VECTOR_KERNEL static int live_in(const TileSearch *search, const Word *tile)
{
    int size = 0;
    for (int word = 0, words = clusters_words(search->clusters); word < words; word++)
        size += __builtin_popcountll(tile[word] & search->live[word]);
    return size;
}

/* False if a tile dies out. The newest tile goes first, as it has the most to say. */
static bool propagate(TileSearch *search)
{
    memset(search->sizes, 0, sizeof *search->sizes * (size_t)search->tile_count);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (int tile = search->tile_count - 1; tile >= 0; tile--) {
            int size = live_in(search, tile_at(search, tile));
            if (size == 0)
                return false;
            if (size == search->sizes[tile])
                continue;
            search->sizes[tile] = size;
            draw_consequences(search, tile_at(search, tile));
            charge(search, size);
            has_changed = true;
        }
        charge(search, search->tile_count);
    }
    return true;
}

static void list_loose(TileSearch *search)
{
    int words = clusters_words(search->clusters), count = 0;
    Word *loose = search->scratch;
    memcpy(loose, search->live, sizeof *loose * (size_t)words);
    for (int tile = 0; tile < search->tile_count; tile++)
        for (int word = 0; word < words; word++)
            loose[word] &= ~tile_at(search, tile)[word];
    extend_sweep(search);
    for (int i = 0; i < search->sweep.count; i++) {
        search->loose.items[count] = search->sweep.items[i];
        count += has_bit(loose, search->sweep.items[i]);
    }
    search->loose.count = count;
    search->clusters->dispersal->work += search->sweep.count;
}

static void branch_on_next_tile(TileSearch *search)
{
    int lacking = search->wanted - search->tile_count, covering = 0;
    Word *tile = tile_at(search, search->tile_count);
    clear_set(search, tile);
    list_loose(search);
    for (; covering < lacking && search->loose.count > 0; covering++)
        cut_tile(search, &search->loose, covering == 0 ? tile : NULL);
    if (covering < lacking)
        return;
    if (search->loose.count > 0) {
        Word *without = push_node(search);
        for (int word = 0; word < search->clusters->stride; word++)
            without[word] &= ~tile[word];
    }
    search->tile_count++;
    push_node(search);
}

static void list_by_tile(TileSearch *search)
{
    lists_clear(&search->by_tile);
    for (int tile = 0; tile < search->wanted; tile++) {
        for (int word = 0; word < clusters_words(search->clusters); word++)
            for (Word bits = tile_at(search, tile)[word] & search->live[word]; bits; bits &= bits - 1)
                lists_add(&search->by_tile, word * WORD_BITS + __builtin_ctzll(bits));
        lists_close(&search->by_tile);
    }
}

/* The half with the pick is searched first. */
static void halve_tile(TileSearch *search, Division division)
{
    const Clusters *clusters = search->clusters;
    Word *second = search->scratch;
    clear_set(search, second);
    FOR_ITEMS (cluster, &search->by_tile, division.tile)
        put_bit(second, cluster,
                span_of(clusters, cluster, division.poles[1])->centres <
                    span_of(clusters, cluster, division.poles[0])->centres);
    put_bit(second, division.poles[1], true);
    bool side_of_pick = has_bit(second, search->picks[division.tile]);
    Word *later = push_node(search);
    FOR_ITEMS (cluster, &search->by_tile, division.tile)
        put_bit(has_bit(second, cluster) == side_of_pick ? later : search->live, cluster, false);
    push_node(search);
}

/* The present node must be waiting too. */
static void split_everywhere(TileSearch *search, int cluster)
{
    int added = search->clusters->count, stride = search->clusters->stride;
    clusters_split(search->clusters, cluster);
    for (int tile = 0; tile < search->tile_count; tile++)
        put_bit(tile_at(search, tile), added, has_bit(tile_at(search, tile), cluster));
    for (int at = 0; at < search->waiting.count; at += stride)
        put_bit(search->waiting.items + at, added, has_bit(search->waiting.items + at, cluster));
}

Verdict tile_search_run(TileSearch *search, int64_t until)
{
    Dispersal *dispersal = search->clusters->dispersal;
    for (int64_t nodes = 1; search->waiting_tile_counts.count > 0; nodes++) {
        if (dispersal->work >= until || (nodes % NODES_PER_LOOK == 0 && out_of_time()))
            return THRESHOLD_OPEN;
        dispersal->work += WORK_PER_NODE;
        pop_node(search);
        kill_near_required(search);
        if (!propagate(search))
            continue;
        if (search->tile_count < search->wanted) {
            branch_on_next_tile(search);
            continue;
        }
        list_by_tile(search);
        Division division = improve_picks(search);
        if (division.tile != NONE && division.coarse == NONE) {
            halve_tile(search, division);
            continue;
        }
        push_node(search);
        if (division.tile == NONE) {
            for (int tile = 0; tile < search->wanted; tile++)
                search->sites[tile] = centre_of(search->clusters, search->picks[tile]);
            return THRESHOLD_PASSED;
        }
        if (clusters_are_full(search->clusters))
            return THRESHOLD_OPEN;
        split_everywhere(search, division.coarse);
    }
    return THRESHOLD_REFUTED;
}
