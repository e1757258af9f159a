/*
 * Two sites are alike if the same points would gain from them, which needs no geometry. The sites that the
 * relaxation uses are the seeds. Each other site joins the seed that is most like it, and these cells are
 * merged in pairs, by average linkage. Any grouping is valid: it only decides how well the branching does.
 */
#include "sites/planner/bound/groups.h"

/* Merging takes the cube of their number. */
enum { MOST_SEEDS = 200 };
static const double LEAST_SEED_SHARE = 0.02;
/* A listed pair that gains nothing still tells of a neighbourhood. It counts as this share of a usual gain.
 */
static const double FAINT_INTEREST = 0.02;
/* Per point; where all seeds serve all points, a few tell as much. */
enum { MOST_SEEDS_PER_POINT = 16 };
/* Below this, links to the outside no longer tell one group from another. */
static const double LEAST_LINK = 0.005;

typedef struct {
    FacilityDual *dual;
    Ints seeds;
    int *starts;      /* per point and one more, into `interests` */
    Keyed *interests; /* in seeds, each scaled so that a seed's squares sum to 1 */

    /* Per cluster, which has the number of its first seed. */
    double *links;  /* to each cluster, weighted by the shares */
    double *masses; /* the sum of its seeds' shares; 0 once it is merged into another */
    int *firsts, *lasts, *sizes;
    int *nexts; /* per site, in its cluster */
} Clustering;

static Ints choose_seeds(const FacilityDual *dual)
{
    const FacilityModel *model = dual->model;
    Keyed *ranked = NEW(Keyed, model->site_count);
    int count = 0;
    for (int site = 0; site < model->site_count; site++)
        if (dual->restriction->states[site] != SITE_CLOSED && dual->site_shares[site] >= LEAST_SEED_SHARE)
            ranked[count++] = (Keyed){-dual->site_shares[site], site};
    sort_keyed(ranked, count);
    Ints seeds = ints_with_room(MOST_SEEDS);
    for (int i = 0; i < MIN(count, MOST_SEEDS); i++)
        PUSH(seeds, ranked[i].index);
    return seeds;
}

static double interest_in(const FacilityDual *dual, int pair)
{
    const Columns *columns = &dual->lagrangian.columns;
    int demand = columns->demands.items[pair];
    double gain = dual->ascent.best[demand] - columns->costs.items[pair];
    return MAX(gain, 0) + FAINT_INTEREST * dual->scales[demand];
}

static void list_interests(Clustering *clustering)
{
    const FacilityDual *dual = clustering->dual;
    const Columns *columns = &dual->lagrangian.columns;
    int demand_count = dual->model->demand_count;
    int *starts = clustering->starts = NEW(int, demand_count + 2);
    for (int seed = 0; seed < clustering->seeds.count; seed++) {
        int site = clustering->seeds.items[seed];
        for (int pair = columns->starts[site]; pair < columns->starts[site + 1]; pair++)
            starts[columns->demands.items[pair] + 2]++;
    }
    for (int demand = 0; demand < demand_count; demand++)
        starts[demand + 2] += starts[demand + 1];
    clustering->interests = NEW(Keyed, starts[demand_count + 1]);
    for (int seed = 0; seed < clustering->seeds.count; seed++) {
        int site = clustering->seeds.items[seed];
        double squares = DBL_MIN;
        for (int pair = columns->starts[site]; pair < columns->starts[site + 1]; pair++)
            squares += interest_in(dual, pair) * interest_in(dual, pair);
        for (int pair = columns->starts[site]; pair < columns->starts[site + 1]; pair++)
            clustering->interests[starts[columns->demands.items[pair] + 1]++] =
                (Keyed){interest_in(dual, pair) / sqrt(squares), seed};
        host_poll();
    }
}

/* Per seed, the cosine between its interests and the site's. */
static void measure_likeness(const Clustering *clustering, int site, double *likeness)
{
    FacilityDual *dual = clustering->dual;
    const Columns *columns = &dual->lagrangian.columns;
    double squares = DBL_MIN;
    memset(likeness, 0, sizeof(double) * (size_t)clustering->seeds.count);
    for (int pair = columns->starts[site]; pair < columns->starts[site + 1]; pair++) {
        int demand = columns->demands.items[pair], first = clustering->starts[demand];
        int end = MIN(clustering->starts[demand + 1], first + MOST_SEEDS_PER_POINT);
        double interest = interest_in(dual, pair);
        squares += interest * interest;
        for (int i = first; i < end; i++)
            likeness[clustering->interests[i].index] += interest * clustering->interests[i].key;
        dual->work += end - first;
    }
    for (int seed = 0; seed < clustering->seeds.count; seed++)
        likeness[seed] /= sqrt(squares);
    host_poll();
}

static void link_seeds(Clustering *clustering)
{
    int count = clustering->seeds.count;
    double *likeness = NEW(double, count);
    for (int seed = 0; seed < count; seed++) {
        int site = clustering->firsts[seed] = clustering->lasts[seed] = clustering->seeds.items[seed];
        clustering->sizes[seed] = 1;
        clustering->masses[seed] = clustering->dual->site_shares[site];
    }
    for (int seed = 0; seed < count; seed++) {
        measure_likeness(clustering, clustering->seeds.items[seed], likeness);
        for (int other = 0; other < count; other++) {
            double link = likeness[other] * clustering->masses[seed] * clustering->masses[other] / 2;
            clustering->links[seed * count + other] += link;
            clustering->links[other * count + seed] += link;
        }
    }
}

static void fill_cells(Clustering *clustering)
{
    const FacilityDual *dual = clustering->dual;
    double *likeness = NEW(double, clustering->seeds.count);
    bool *is_seed = NEW(bool, dual->model->site_count);
    for (int seed = 0; seed < clustering->seeds.count; seed++)
        is_seed[clustering->seeds.items[seed]] = true;
    for (int site = 0; site < dual->model->site_count && !out_of_time(); site++) {
        if (is_seed[site])
            continue;
        measure_likeness(clustering, site, likeness);
        int best = 0;
        for (int seed = 1; seed < clustering->seeds.count; seed++)
            if (likeness[seed] > likeness[best])
                best = seed;
        if (likeness[best] > 0) {
            clustering->nexts[clustering->lasts[best]] = site;
            clustering->lasts[best] = site;
            clustering->sizes[best]++;
        }
    }
}

/* The cluster that took in the one most like it, or NONE if no two are alike. */
static int merge_closest(Clustering *clustering)
{
    int count = clustering->seeds.count, kept = NONE, merged = NONE;
    double *links = clustering->links, *masses = clustering->masses, closest = 0;
    for (int a = 0; a < count; a++) {
        for (int b = a + 1; b < count && masses[a] > 0; b++) {
            if (masses[b] > 0 && links[a * count + b] > closest * masses[a] * masses[b]) {
                closest = links[a * count + b] / (masses[a] * masses[b]);
                kept = a;
                merged = b;
            }
        }
    }
    clustering->dual->work += count * count / 2;
    if (kept == NONE)
        return NONE;
    for (int other = 0; other < count; other++)
        links[kept * count + other] += links[merged * count + other];
    for (int other = 0; other < count; other++)
        links[other * count + kept] += links[other * count + merged];
    masses[kept] += masses[merged];
    masses[merged] = 0;
    clustering->nexts[clustering->lasts[kept]] = clustering->firsts[merged];
    clustering->lasts[kept] = clustering->lasts[merged];
    clustering->sizes[kept] += clustering->sizes[merged];
    return kept;
}

static double isolation_of(const Clustering *clustering, int cluster)
{
    int count = clustering->seeds.count;
    double outside = 0;
    for (int other = 0; other < count; other++)
        if (other != cluster && clustering->masses[other] > 0)
            outside += clustering->links[cluster * count + other];
    return 1 / (LEAST_LINK + outside / MIN(clustering->masses[cluster], 1.0));
}

/* `heads` gets its first site, as its place in the order is not yet known. */
static void add_group(const Clustering *clustering, int cluster, SiteGroups *groups, Ints *heads)
{
    if (clustering->sizes[cluster] == 1)
        return;
    SiteGroup group = {.size = clustering->sizes[cluster], .isolation = isolation_of(clustering, cluster)};
    PUSH(*groups, group);
    PUSH(*heads, clustering->firsts[cluster]);
}

/* Merging joins chains end to end, so every group is a stretch of one of the last. */
static void place_groups(const Clustering *clustering, SiteGroups *groups, const Ints *heads, int *order)
{
    int *places = NEW(int, clustering->dual->model->site_count), count = 0;
    for (int cluster = 0; cluster < clustering->seeds.count; cluster++) {
        int site = clustering->firsts[cluster];
        for (int i = 0; i < clustering->sizes[cluster] && clustering->masses[cluster] > 0; i++) {
            places[site] = count;
            order[count++] = site;
            site = clustering->nexts[site];
        }
    }
    for (int i = 0; i < groups->count; i++)
        groups->items[i].sites = order + places[heads->items[i]];
}

SiteGroups site_groups_new(FacilityDual *dual)
{
    SiteGroups groups = {0};
    RESERVE(groups, 2 * MOST_SEEDS);
    int *order = NEW(int, dual->model->site_count);
    Scope scope = scope_open();
    Ints seeds = choose_seeds(dual), heads = ints_with_room(2 * MOST_SEEDS);
    Clustering clustering = {.dual = dual,
                             .seeds = seeds,
                             .links = NEW(double, (size_t)seeds.count *(size_t)seeds.count),
                             .masses = NEW(double, seeds.count),
                             .firsts = NEW(int, seeds.count),
                             .lasts = NEW(int, seeds.count),
                             .sizes = NEW(int, seeds.count),
                             .nexts = NEW(int, dual->model->site_count)};
    if (seeds.count > 0) {
        list_interests(&clustering);
        link_seeds(&clustering);
        fill_cells(&clustering);
    }
    for (int cluster = 0; cluster < seeds.count; cluster++)
        add_group(&clustering, cluster, &groups, &heads);
    for (int cluster = merge_closest(&clustering); cluster != NONE; cluster = merge_closest(&clustering))
        add_group(&clustering, cluster, &groups, &heads);
    place_groups(&clustering, &groups, &heads, order);
    scope_close(scope);
    return groups;
}

double relaxed_count(const FacilityDual *dual, const SiteGroup *group)
{
    const SiteState *states = dual->restriction->states;
    double count = 0;
    for (int i = 0; i < group->size; i++) {
        int site = group->sites[i];
        count += states[site] == SITE_FREE ? clamp(dual->site_shares[site], 0, 1) : states[site] == SITE_OPEN;
    }
    return count;
}
