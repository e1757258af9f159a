/*
 * Clusters relax the problem: two count as apart if any of their members may be. A solution then gives as
 * many clusters that are all apart, provided that no cluster can hold two of its sites. Splitting only
 * tightens this, down to the problem itself. The idea is Contardo's decremental clustering.
 *
 * Invariant: a span's `widest` is at least the distance of every pair of members, and a split never raises
 * it.
 */
#include "sites/dispersion/few/clusters.h"

#include "sites/dispersion/few/spans.h"

enum { WORK_PER_MEMBER = 10, WORK_PER_BIT = 3 };
/* The spans may take this share of the free memory. Their vector may be twice as large as they are. */
static const double MEMORY_SHARE = 0.2;
/* Of the threshold: the diameter from which a search starts. Wider clusters rule out too little. */
static const double FIRST_DIAMETER = 0.4;

Clusters *clusters_new(Dispersal *dispersal, int most)
{
    const Ints *sites = &dispersal->optional.sites;
    double affordable = sqrt(2 * MEMORY_SHARE * (double)memory_available() / sizeof(Span));
    int capacity = (int)clamp(affordable, 1, MIN(most, sites->count));
    Clusters clusters = {.dispersal = dispersal,
                         .items = NEW(Cluster, capacity),
                         .capacity = capacity,
                         .cluster_of = NEW(int, dispersal->site_count),
                         .stride = (capacity + WORD_BITS - 1) / WORD_BITS,
                         .shorter = NEW(double, dispersal->site_count),
                         .longer = NEW(double, dispersal->site_count)};
    clusters.apart = NEW(Word, (size_t)capacity * (size_t)clusters.stride);
    RESERVE(clusters.spans, 1);
    Member *members = NEW(Member, sites->count);
    const TravelPlaces *places = dispersal->optional.places;
    for (int i = 0; i < sites->count; i++) {
        members[i].site = sites->items[i];
        if (places)
            members[i].xyz = places->sites[sites->items[i]].xyz;
    }
    clusters.items[0].members = members;
    clusters_reset(&clusters);
    return COPY(&clusters, 1);
}

/* Call it before distance_to for another centre. */
static void look_from(Clusters *clusters, const Member *centre)
{
    Dispersal *dispersal = clusters->dispersal;
    if (!dispersal->optional.places)
        dispersal->work += ways_from_site(dispersal->ways, centre->site, clusters->shorter, clusters->longer);
}

static double distance_to(const Clusters *clusters, const Member *centre, const Member *member)
{
    if (clusters->dispersal->optional.places)
        return sqrt(chord_squared(centre->xyz, member->xyz));
    return clusters->longer[member->site];
}

static void take_measure(Clusters *clusters, int index)
{
    Cluster *cluster = &clusters->items[index];
    cluster->radius = cluster->clearance = 0;
    for (const Member *member = cluster->members; member < cluster->members + cluster->count; member++) {
        cluster->radius = MAX(cluster->radius, member->distance);
        cluster->clearance = MAX(cluster->clearance, clusters->dispersal->clearance[member->site]);
        clusters->cluster_of[member->site] = index;
    }
    clusters->dispersal->work += WORK_PER_MEMBER * (int64_t)cluster->count;
}

static Member *farthest_member(const Cluster *cluster)
{
    Member *farthest = &cluster->members[1];
    for (Member *member = farthest; member < cluster->members + cluster->count; member++)
        if (member->distance > farthest->distance)
            farthest = member;
    return farthest;
}

static void centre_on_first(Clusters *clusters, Cluster *cluster)
{
    look_from(clusters, cluster->members);
    for (int i = 0; i < cluster->count; i++)
        cluster->members[i].distance = distance_to(clusters, cluster->members, &cluster->members[i]);
}

/* The first centre is an outlying site, from which a search can sweep across the rest. */
void clusters_reset(Clusters *clusters)
{
    Cluster *all = &clusters->items[0];
    all->count = clusters->dispersal->optional.sites.count;
    centre_on_first(clusters, all);
    Member *outlying = farthest_member(all);
    SWAP(Member, all->members[0], *outlying);
    centre_on_first(clusters, all);
    take_measure(clusters, 0);
    clusters->count = clusters->spans.count = 1;
    clusters->spans.items[0] = (Span){.widest = INFINITY};
    clusters->threshold = 0;
    memset(clusters->apart, 0, sizeof(Word) * (size_t)clusters->capacity * (size_t)clusters->stride);
    put_bit(clusters->apart, 0, true);
}

/* Members as near to both centres go to each in turn, or a table with gaps would shed them singly. */
static Cluster take_far_side(Clusters *clusters, Cluster *cluster)
{
    Member *members = cluster->members, *farthest = farthest_member(cluster), centre = *farthest;
    int last = cluster->count - 1, kept = last;
    *farthest = members[last];
    centre.distance = 0;
    members[last] = centre;
    look_from(clusters, &centre);
    bool gives_ties = false;
    for (int i = last - 1; i > 0; i--) {
        double distance = distance_to(clusters, &centre, &members[i]);
        if (distance == members[i].distance)
            gives_ties = !gives_ties;
        if (distance < members[i].distance || (distance == members[i].distance && gives_ties)) {
            members[i].distance = distance;
            kept--;
            SWAP(Member, members[i], members[kept]);
        }
    }
    SWAP(Member, members[kept], members[last]);
    cluster->count = kept;
    return (Cluster){.members = members + kept, .count = last + 1 - kept};
}

static void compare_with_threshold(Clusters *clusters, int cluster, int count)
{
    for (int other = 0; other < count; other++) {
        bool is_apart = span_of(clusters, cluster, other)->widest > clusters->threshold;
        put_bit(apart_from(clusters, cluster), other, is_apart);
        put_bit(apart_from(clusters, other), cluster, is_apart);
    }
    clusters->dispersal->work += WORK_PER_BIT * (int64_t)count;
}

void clusters_split(Clusters *clusters, int cluster)
{
    INVARIANT(clusters->items[cluster].count > 1 && !clusters_are_full(clusters));
    host_poll();
    int added = clusters->count++;
    clusters->items[added] = take_far_side(clusters, &clusters->items[cluster]);
    take_measure(clusters, cluster);
    take_measure(clusters, added);
    RESERVE(clusters->spans, clusters->count);
    clusters->spans.count += clusters->count;
    for (int other = 0; other < added; other++)
        *span_of(clusters, added, other) = *span_of(clusters, cluster, other);
    *span_of(clusters, added, added) = *span_of(clusters, cluster, cluster);
    measure_spans(clusters, cluster, added);
    compare_with_threshold(clusters, cluster, clusters->count);
    compare_with_threshold(clusters, added, clusters->count);
}

void clusters_set_threshold(Clusters *clusters, double threshold)
{
    if (threshold == clusters->threshold)
        return;
    clusters->threshold = threshold;
    for (int cluster = 0; cluster < clusters->count; cluster++) {
        compare_with_threshold(clusters, cluster, cluster + 1);
        host_poll();
    }
}

bool clusters_narrow(Clusters *clusters, int64_t until)
{
    double threshold = clusters->threshold;
    for (int cluster = 0; cluster < clusters->count; cluster++) {
        while (clusters->items[cluster].clearance > threshold &&
               span_of(clusters, cluster, cluster)->widest > FIRST_DIAMETER * threshold) {
            if (clusters_are_full(clusters) || clusters->dispersal->work >= until || out_of_time())
                return false;
            clusters_split(clusters, cluster);
        }
    }
    return true;
}
