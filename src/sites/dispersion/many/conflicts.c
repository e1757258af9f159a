/*
 * A vertex is needless if it has a neighbour all of whose other neighbours are its own too: a solution can
 * take that neighbour in its place. Where conflicts are few, this leaves little but single vertices.
 *
 * Invariant: the vertices that are kept hold an independent set as large as any.
 */
#include "sites/dispersion/many/conflicts.h"

enum {
    SAMPLED_SITES = 16,
    MOST_PASSES = 50,     /* along a road, each may drop only a few sites */
    BYTES_PER_PAIR = 200, /* while the lists are sorted, and with room for what is built on them */
    WORK_PER_PAIR = 80,
    WORK_PER_VISIT = 2
};

double mean_rivals(Dispersal *dispersal, double threshold)
{
    Separation *optional = &dispersal->optional;
    double sum = 0;
    for (int64_t i = 0; i < SAMPLED_SITES; i++) {
        int site = optional->sites.items[i * optional->sites.count / SAMPLED_SITES];
        separation_within(optional, site, threshold, SHORTER_WAY);
        sum += optional->found.count;
    }
    return sum / SAMPLED_SITES;
}

/* Turns each site's list of its own ends into the other ends, nearest first. False if the time runs out. */
static bool sort_rivals(Lists *rivals, const Ints *ends, const Doubles *distances)
{
    KeyedVector others = {0};
    for (int site = 0; site < rivals->count; site++) {
        others.count = 0;
        FOR_ITEMS (end, rivals, site)
            PUSH(others, (Keyed){.key = distances->items[end / 2], .index = ends->items[end ^ 1]});
        if (others.count > 0 && out_of_time())
            return false;
        sort_keyed(others.items, others.count);
        for (int i = 0; i < others.count; i++)
            list_items(rivals, site)[i] = others.items[i].index;
    }
    return true;
}

/* Each pair is taken from one of its ends, so that rounding cannot make the lists differ. */
static bool list_rivals(Dispersal *dispersal, double threshold, int64_t until, Lists *rivals)
{
    Separation *optional = &dispersal->optional;
    int most_pairs = (int)MIN(memory_available() / BYTES_PER_PAIR, (size_t)INT_MAX / 4);
    Ints ends = ints_with_room(2);
    Doubles distances = {0};
    RESERVE(distances, 1);
    for (int i = 0; i < optional->sites.count; i++) {
        int site = optional->sites.items[i];
        if (dispersal->clearance[site] <= threshold)
            continue;
        if (distances.count > most_pairs || dispersal->work >= until || out_of_time())
            return false;
        separation_within(optional, site, threshold, SHORTER_WAY);
        for (int j = 0; j < optional->found.count; j++) {
            Keyed other = optional->found.items[j];
            if (other.index < site || dispersal->clearance[other.index] <= threshold)
                continue;
            PUSH(ends, site);
            PUSH(ends, other.index);
            PUSH(distances, other.key);
            dispersal->work += WORK_PER_PAIR;
        }
    }
    *rivals = lists_by_group(ends.items, ends.count, dispersal->site_count);
    return sort_rivals(rivals, &ends, &distances);
}

typedef struct {
    Lists rivals; /* per site */
    bool *is_kept;
    int *degrees;
    int *marks; /* per site, the last one that it was found to be in conflict with */
    int64_t *work;
} Reduction;

/* The farthest rivals are the likeliest not to be shared. */
static bool has_only_marked_rivals(const Reduction *reduction, int site, int mark)
{
    const int *rivals = list_items(&reduction->rivals, site);
    int left = list_size(&reduction->rivals, site);
    while (left > 0 && (!reduction->is_kept[rivals[left - 1]] || reduction->marks[rivals[left - 1]] == mark))
        left--;
    *reduction->work += WORK_PER_VISIT * (int64_t)(list_size(&reduction->rivals, site) - left);
    return left == 0;
}

static bool is_needless(Reduction *reduction, int site)
{
    reduction->marks[site] = site;
    FOR_ITEMS (rival, &reduction->rivals, site)
        reduction->marks[rival] = site;
    *reduction->work += 2 * WORK_PER_VISIT * (int64_t)list_size(&reduction->rivals, site);
    FOR_ITEMS (rival, &reduction->rivals, site)
        if (reduction->is_kept[rival] && reduction->degrees[rival] <= reduction->degrees[site] &&
            has_only_marked_rivals(reduction, rival, site))
            return true;
    return false;
}

/* False if the time runs out. One pass may take the pairs times the rivals of a site. */
static bool drop_needless(Reduction *reduction)
{
    bool has_dropped = true;
    for (int pass = 0; pass < MOST_PASSES && has_dropped; pass++) {
        has_dropped = false;
        for (int site = 0; site < reduction->rivals.count; site++) {
            if (!reduction->is_kept[site])
                continue;
            if (out_of_time())
                return false;
            if (!is_needless(reduction, site))
                continue;
            reduction->is_kept[site] = false;
            FOR_ITEMS (rival, &reduction->rivals, site)
                reduction->degrees[rival]--;
            has_dropped = true;
        }
    }
    return true;
}

static void keep_sites(Conflicts *conflicts, const Reduction *reduction)
{
    int *vertex_of = NEW(int, reduction->rivals.count);
    for (int site = 0; site < reduction->rivals.count; site++) {
        vertex_of[site] = conflicts->sites.count;
        if (reduction->is_kept[site])
            PUSH(conflicts->sites, site);
    }
    for (int vertex = 0; vertex < conflicts->sites.count; vertex++) {
        FOR_ITEMS (rival, &reduction->rivals, conflicts->sites.items[vertex])
            if (reduction->is_kept[rival])
                lists_add(&conflicts->rivals, vertex_of[rival]);
        lists_close(&conflicts->rivals);
        poll_at(vertex);
    }
}

bool conflicts_find(Conflicts *conflicts, Dispersal *dispersal, double threshold, int64_t until)
{
    int count = dispersal->site_count;
    *conflicts = (Conflicts){.dispersal = dispersal,
                             .sites = ints_with_room(1),
                             .rivals = lists_new(),
                             .clique = ints_with_room(1),
                             .hits = NEW(int, count)};
    RESERVE(conflicts->candidates, 1);
    Scope scope = scope_open();
    Reduction reduction = {.is_kept = flags_of(&dispersal->optional.sites, count),
                           .degrees = NEW(int, count),
                           .marks = ints_filled(count, NONE),
                           .work = &dispersal->work};
    bool is_found = list_rivals(dispersal, threshold, until, &reduction.rivals);
    if (is_found) {
        for (int site = 0; site < count; site++) {
            reduction.is_kept[site] &= dispersal->clearance[site] > threshold;
            reduction.degrees[site] = list_size(&reduction.rivals, site);
        }
        is_found = drop_needless(&reduction);
    }
    if (is_found)
        keep_sites(conflicts, &reduction);
    scope_close(scope);
    return is_found;
}

static void add_hits(Conflicts *conflicts, int vertex, int change)
{
    FOR_ITEMS (rival, &conflicts->rivals, vertex)
        conflicts->hits[rival] += change;
    conflicts->dispersal->work += list_size(&conflicts->rivals, vertex);
}

double conflicts_grow_clique(Conflicts *conflicts, int vertex, const double *weights)
{
    host_poll();
    KeyedVector *candidates = &conflicts->candidates;
    candidates->count = conflicts->clique.count = 0;
    PUSH(*candidates, (Keyed){.key = -INFINITY, .index = vertex});
    FOR_ITEMS (rival, &conflicts->rivals, vertex)
        PUSH(*candidates, (Keyed){.key = -weights[rival], .index = rival});
    sort_keyed(candidates->items, candidates->count);
    conflicts->dispersal->work += WORK_PER_PAIR / 4 * (int64_t)candidates->count;
    double weight = 0;
    for (int i = 0; i < candidates->count; i++) {
        int candidate = candidates->items[i].index;
        if (conflicts->hits[candidate] < conflicts->clique.count)
            continue;
        PUSH(conflicts->clique, candidate);
        add_hits(conflicts, candidate, 1);
        weight += weights[candidate];
    }
    for (int i = 0; i < conflicts->clique.count; i++)
        add_hits(conflicts, conflicts->clique.items[i], -1);
    return weight;
}

void conflicts_offer(Conflicts *conflicts, const Ints *vertices)
{
    Dispersal *dispersal = conflicts->dispersal;
    INVARIANT(vertices->count >= dispersal->wanted);
    int *sites = NEW(int, dispersal->wanted);
    for (int i = 0; i < dispersal->wanted; i++)
        sites[i] = conflicts->sites.items[vertices->items[i]];
    dispersal_offer(dispersal, sites);
    memory_free(sites);
}
