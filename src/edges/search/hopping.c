/*
 * Facilities hop between sites, which are finitely many points of the streets. They have to
 * reach some probes, which are demand points. Whenever they reach all of them, the furthest points of the
 * gaps become probes too; and if there is no gap, they are a cover, and one of them is taken away. A step
 * takes the least needed facility to the best site for one unreached probe. Probes that stay unreached grow
 * heavier. It gives no bound.
 *
 * Invariant: a facility's score is the weight of the probes that only it reaches, and the gain of any site
 * is the weight of the unreached probes within its radius.
 */
#include "edges/search/hopping.h"

#include "edges/search/catchments.h"

/* In radii. Probes close together say much the same, and each costs a search. */
static const double PROBE_SPACING = 0.9;

/* Far from the bound it seeks several facilities fewer at once; half as many after each wait in vain. */
enum { STRIDES_TO_BOUND = 8, PATIENCE_PER_FACILITY = 20 };

enum {
    MOST_ENTRIES = 16000000, /* pairs of a probe and a site; beyond them it starts over with new probes */
    BYTES_PER_ENTRY = 64,    /* of the available memory, of which an entry takes under a quarter */
    PROBES_PER_CHUNK = 15,
    SETTLED_NODE_WORK = 80,
    STEP_WORK = 100,
    JUNCTION_DEGREE = 4,
    STEPS_PER_LOOK_AT_CLOCK = 16,
};

typedef struct {
    int64_t weight;   /* it grows with every step, and a search may have no time limit */
    int facilities;   /* that reach it */
    int facility_xor; /* of their sites, which names the last one */
    int slot;         /* among the unreached, or NONE */
} Probe;

/* Part of a site's list of probes. Lists grow side by side, so they are chains. */
typedef struct {
    int probes[PROBES_PER_CHUNK];
    int next;
} ProbeChunk;

typedef struct {
    int chunk, filled; /* its newest, or NONE, and the probes in that */
    int64_t moved_at;
} Site;

struct Hopping {
    const Streets *streets;
    Random *random;
    Subdivision fine;
    Catchments catchments;
    Paths paths;

    VECTOR(Probe) probes;
    Lists sites_of; /* per probe */
    VECTOR(ProbeChunk) chunks;
    int most_entries;
    Site *sites;
    bool *is_site;
    int64_t *near_new_probe; /* per site, the last step in which it was */

    Ints facilities, unreached;
    bool *is_facility;
    int64_t *gains, *losses; /* per site */
    int64_t step, work;
    int64_t waited; /* steps since the last cover, or the last wait in vain */
    int vain_waits;
    KeyedVector ranking;
    GraphPoints cover;
};

static Subdivision cut_finely(const Streets *streets, double spacing, const GraphPoints *sites)
{
    GraphPoints cuts = {0};
    APPEND(cuts, sites->items, sites->count);
    for (int edge = 0; edge < streets->graph.edges.count; edge++) {
        double length = streets->graph.edges.items[edge].length;
        int parts = (int)ceil(length / (spacing * streets->radius));
        for (int part = 1; part < parts; part++)
            PUSH(cuts, (GraphPoint){.edge = edge, .offset = length * part / parts});
        poll_at(edge);
    }
    Subdivision fine = graph_subdivide(&streets->graph, cuts.items, cuts.count);
    memory_free(cuts.items);
    return fine;
}

static void forget_probes(Hopping *hopping)
{
    hopping->probes.count = 0;
    hopping->chunks.count = 0;
    hopping->unreached.count = 0;
    lists_clear(&hopping->sites_of);
    for (int site = 0; site < hopping->fine.graph.node_count; site++) {
        hopping->sites[site] = (Site){.chunk = NONE, .filled = PROBES_PER_CHUNK};
        hopping->gains[site] = 0;
        hopping->losses[site] = 0;
    }
}

static void add_gain(Hopping *hopping, int probe, int64_t gain)
{
    int64_t *gains = hopping->gains;
    FOR_ITEMS (site, &hopping->sites_of, probe)
        gains[site] += gain;
    hopping->work += list_size(&hopping->sites_of, probe);
}

static void set_unreached(Hopping *hopping, int probe)
{
    hopping->probes.items[probe].slot = hopping->unreached.count;
    PUSH(hopping->unreached, probe);
    add_gain(hopping, probe, hopping->probes.items[probe].weight);
}

static void gain_facility(Hopping *hopping, int index, int site)
{
    Probe *probe = &hopping->probes.items[index];
    if (probe->facilities == 0) {
        hopping->probes.items[ints_remove_at(&hopping->unreached, probe->slot)].slot = probe->slot;
        add_gain(hopping, index, -probe->weight);
        hopping->losses[site] += probe->weight;
    } else if (probe->facilities == 1) {
        hopping->losses[probe->facility_xor] -= probe->weight;
    }
    probe->facilities++;
    probe->facility_xor ^= site;
}

static void lose_facility(Hopping *hopping, int index, int site)
{
    Probe *probe = &hopping->probes.items[index];
    probe->facilities--;
    probe->facility_xor ^= site;
    if (probe->facilities == 0) {
        hopping->losses[site] -= probe->weight;
        set_unreached(hopping, index);
    } else if (probe->facilities == 1) {
        hopping->losses[probe->facility_xor] += probe->weight;
    }
}

static void toggle(Hopping *hopping, int site)
{
    bool opens = !hopping->is_facility[site];
    hopping->is_facility[site] = opens;
    hopping->sites[site].moved_at = hopping->step;
    int count = hopping->sites[site].filled;
    for (int chunk = hopping->sites[site].chunk; chunk != NONE; chunk = hopping->chunks.items[chunk].next) {
        for (int i = 0; i < count; i++) {
            if (opens)
                gain_facility(hopping, hopping->chunks.items[chunk].probes[i], site);
            else
                lose_facility(hopping, hopping->chunks.items[chunk].probes[i], site);
        }
        count = PROBES_PER_CHUNK;
        hopping->work += STEP_WORK;
    }
}

static void list_probe_at(Hopping *hopping, int node, int probe)
{
    Site *site = &hopping->sites[node];
    if (site->filled == PROBES_PER_CHUNK) {
        PUSH(hopping->chunks, (ProbeChunk){.next = site->chunk});
        site->chunk = hopping->chunks.count - 1;
        site->filled = 0;
    }
    hopping->chunks.items[site->chunk].probes[site->filled++] = probe;
    lists_add(&hopping->sites_of, node);
}

/* The point is in a gap, which begins a little beyond the radius, so no facility is among its sites. */
static void add_probe(Hopping *hopping, GraphPoint at)
{
    Paths *paths = &hopping->paths;
    double radius = hopping->streets->radius;
    int probe = hopping->probes.count;
    paths_clear(paths);
    paths_from_point(paths, at);
    for (int node = paths_next(paths, radius); node != NONE; node = paths_next(paths, radius)) {
        INVARIANT(!hopping->is_facility[node]);
        if (hopping->is_site[node])
            list_probe_at(hopping, node, probe);
        if (paths->distances[node] <= PROBE_SPACING * radius)
            hopping->near_new_probe[node] = hopping->step;
        hopping->work += SETTLED_NODE_WORK;
    }
    lists_close(&hopping->sites_of);
    PUSH(hopping->probes, (Probe){.weight = 1});
    set_unreached(hopping, probe);
}

static bool has_room(const Hopping *hopping)
{
    return hopping->sites_of.entries.count <= hopping->most_entries;
}

static void probe_gaps(Hopping *hopping)
{
    if (!has_room(hopping))
        forget_probes(hopping);
    const FarPoint *gaps = hopping->catchments.gaps.items;
    KeyedVector *ranking = &hopping->ranking;
    ranking->count = 0;
    for (int i = 0; i < hopping->catchments.gaps.count; i++)
        PUSH(*ranking, (Keyed){.key = -gaps[i].distance, .index = i});
    sort_keyed(ranking->items, ranking->count);
    for (int i = 0; i < ranking->count; i++) {
        GraphPoint at = gaps[ranking->items[i].index].at;
        poll_at(i);
        if (hopping->near_new_probe[hopping->fine.graph.edges.items[at.edge].ends[0]] == hopping->step)
            continue;
        add_probe(hopping, at);
        if (!has_room(hopping) || out_of_time())
            break;
    }
}

/* Of equally needed ones, that which has stood longest. The one that has just moved stays, if it can. */
static void close_least_needed(Hopping *hopping)
{
    const int *facilities = hopping->facilities.items;
    int best = 0;
    int64_t least = INT64_MAX, oldest = 0;
    for (int slot = 0; slot < hopping->facilities.count; slot++) {
        int64_t loss = hopping->losses[facilities[slot]];
        if (loss > least)
            continue;
        int64_t moved_at = hopping->sites[facilities[slot]].moved_at;
        if (moved_at < hopping->step - 1 && (loss < least || moved_at < oldest)) {
            best = slot;
            least = loss;
            oldest = moved_at;
        }
    }
    toggle(hopping, facilities[best]);
    ints_remove_at(&hopping->facilities, best);
    hopping->work += 2 * hopping->facilities.count;
}

static void open_best_site(Hopping *hopping, int probe)
{
    int best = list_items(&hopping->sites_of, probe)[0], ties = 0;
    int64_t most = 0, oldest = 0;
    FOR_ITEMS (site, &hopping->sites_of, probe) {
        if (hopping->gains[site] < most)
            continue;
        int64_t moved_at = hopping->sites[site].moved_at;
        if (moved_at == hopping->step)
            continue;
        if (hopping->gains[site] > most || moved_at < oldest) {
            most = hopping->gains[site];
            oldest = moved_at;
            ties = 0;
        }
        if (moved_at == oldest && random_below(hopping->random, ++ties) == 0)
            best = site;
    }
    toggle(hopping, best);
    PUSH(hopping->facilities, best);
    hopping->work += 2 * list_size(&hopping->sites_of, probe);
}

static void hop(Hopping *hopping, int most_facilities)
{
    while (hopping->facilities.count >= most_facilities)
        close_least_needed(hopping);
    const Ints *unreached = &hopping->unreached;
    open_best_site(hopping, unreached->items[random_below(hopping->random, unreached->count)]);
    if (hopping->facilities.count < most_facilities)
        return;
    for (int i = 0; i < unreached->count; i++) {
        hopping->probes.items[unreached->items[i]].weight++;
        add_gain(hopping, unreached->items[i], 1);
    }
}

static void offer_cover(Hopping *hopping, EdgePlan *plan)
{
    hopping->cover.count = 0;
    for (int i = 0; i < hopping->facilities.count; i++) {
        GraphPoint at = node_point(&hopping->fine.graph, hopping->facilities.items[i]);
        GraphPoint start = hopping->fine.starts[at.edge];
        double length = hopping->streets->graph.edges.items[start.edge].length;
        PUSH(hopping->cover,
             (GraphPoint){.edge = start.edge, .offset = MIN(start.offset + at.offset, length)});
    }
    plan_offer(plan, &hopping->cover);
}

/* Gives every node a site within the spacing. Junctions go first, as they reach further. */
static void spread_sites(Hopping *hopping, double spacing)
{
    const Graph *graph = &hopping->fine.graph;
    for (int degree = JUNCTION_DEGREE; degree > 0; degree--)
        for (int node = 0; node < graph->node_count; node++) {
            poll_at(node);
            if (graph_degree(graph, node) < degree || hopping->paths.distances[node] <= spacing)
                continue;
            hopping->is_site[node] = true;
            paths_from_node(&hopping->paths, node, 0);
            paths_finish(&hopping->paths, spacing);
        }
}

Hopping *hopping_new(const Streets *streets, double spacing, const GraphPoints *sites, Random *random)
{
    Hopping *hopping = NEW(Hopping, 1);
    hopping->fine = cut_finely(streets, spacing, sites);
    const Graph *graph = &hopping->fine.graph;
    bool *is_demand = NEW(bool, graph->edges.count);
    for (int edge = 0; edge < graph->edges.count; edge++)
        is_demand[edge] = streets->is_demand.items[hopping->fine.starts[edge].edge];
    *hopping =
        (Hopping){.streets = streets,
                  .random = random,
                  .fine = hopping->fine,
                  .catchments = catchments_new(graph, is_demand, streets->radius + streets->tolerance / 4),
                  .paths = paths_new(graph),
                  .sites_of = lists_new(),
                  .most_entries = (int)MIN(memory_available() / BYTES_PER_ENTRY, (size_t)MOST_ENTRIES),
                  .sites = NEW(Site, graph->node_count),
                  .is_site = NEW(bool, graph->node_count),
                  .near_new_probe = NEW(int64_t, graph->node_count),
                  .facilities = ints_with_room(1),
                  .unreached = ints_with_room(1),
                  .is_facility = NEW(bool, graph->node_count),
                  .gains = NEW(int64_t, graph->node_count),
                  .losses = NEW(int64_t, graph->node_count)};
    RESERVE(hopping->probes, 1);
    RESERVE(hopping->chunks, 1);
    RESERVE(hopping->ranking, 1);
    RESERVE(hopping->cover, 1);
    forget_probes(hopping);
    for (int i = 0; i < sites->count; i++)
        hopping->is_site[hopping->fine.nodes[i]] = true;
    spread_sites(hopping, spacing * streets->radius);
    return hopping;
}

static int64_t work_done(const Hopping *hopping)
{
    return hopping->work + hopping->catchments.work;
}

static int facilities_to_seek(Hopping *hopping, const EdgePlan *plan)
{
    int count = plan->facilities.count;
    if (hopping->waited++ > PATIENCE_PER_FACILITY * (int64_t)count) {
        hopping->vain_waits++;
        hopping->waited = 0;
    }
    double stride = ldexp((count - plan->best.bound) / STRIDES_TO_BOUND, -hopping->vain_waits);
    return count - MAX((int)stride, 1);
}

bool hopping_improve(Hopping *hopping, EdgePlan *plan, int64_t work)
{
    int before = plan->facilities.count;
    int64_t end = work_done(hopping) + work;
    while (work_done(hopping) < end && plan->facilities.count > 1) {
        if (++hopping->step % STEPS_PER_LOOK_AT_CLOCK == 0 && out_of_time())
            break;
        int wanted = facilities_to_seek(hopping, plan);
        if (hopping->unreached.count > 0) {
            hop(hopping, wanted);
            continue;
        }
        if (hopping->facilities.count > wanted) {
            close_least_needed(hopping);
            continue;
        }
        catchments_update(&hopping->catchments, &hopping->facilities, hopping->is_facility);
        if (hopping->catchments.gaps.count > 0) {
            probe_gaps(hopping);
            continue;
        }
        offer_cover(hopping, plan);
        hopping->waited = 0;
        if (plan_is_finished(plan))
            break;
    }
    detail_set("probes", hopping->probes.count);
    return plan->facilities.count < before;
}
