/*
 * Builds a contraction hierarchy. Nodes leave the graph one by one, and each keeps the links that it had
 * then. Where a path between two of its neighbours ran through it, a shortcut takes its place, unless a
 * short search finds another path that is no longer. A search that misses one costs only a needless shortcut.
 * The order prefers nodes that need few shortcuts, and that have few levels below them. Dead ends and the
 * cuts at attached points go first, which leaves the junctions.
 *
 * Invariant: between the nodes that remain, distances are those of the whole graph.
 */
#include "graph/contraction.h"

enum {
    FEW_LINKS = 3,              /* with no more, a node needs no more shortcuts than it has links */
    MOST_LINKS = 40,            /* of a node that is contracted: it may need a shortcut for every two */
    MOST_NEIGHBOUR_LINKS = 400, /* as the neighbours' links are searched one by one */
    SETTLED_PER_LINK = 6,       /* a search for another path gives up after so many nodes */
};

/* What a shortcut per link counts for in the order, where a level and a link count 1. */
static const double SHORTCUT_WEIGHT = 4;

typedef struct {
    int node;
    double lengths[2]; /* per bearing; INFINITY if closed */
} Link;

typedef struct {
    int first, count, room; /* its part of the pool */
    int level;
    double shortcuts_per_link; /* when they were last found */
    bool is_contracted;
} Junction;

typedef struct {
    int tail, head;
    double length;
} Shortcut;

typedef struct {
    bool is_symmetric;
    Junction *junctions;
    VECTOR(Link) pool;
    Ints order;
    int64_t work;

    VECTOR(Shortcut) shortcuts; /* for the node at hand */
    double *distances;
    Ints touched;
    Heap heap;
} Contraction;

static Link *links_of(const Contraction *contraction, int node)
{
    return contraction->pool.items + contraction->junctions[node].first;
}

static Link *add_link(Contraction *contraction, int node, int neighbour)
{
    Junction *junction = &contraction->junctions[node];
    if (junction->count == junction->room) {
        junction->room = 2 * junction->room + 1;
        RESERVE(contraction->pool, junction->room);
        for (int i = 0; i < junction->count; i++)
            contraction->pool.items[contraction->pool.count + i] = links_of(contraction, node)[i];
        junction->first = contraction->pool.count;
        contraction->pool.count += junction->room;
    }
    Link *link = &links_of(contraction, node)[junction->count++];
    *link = (Link){.node = neighbour, .lengths = {INFINITY, INFINITY}};
    return link;
}

static Link *link_between(Contraction *contraction, int node, int neighbour)
{
    Link *links = links_of(contraction, node);
    for (int i = 0; i < contraction->junctions[node].count; i++)
        if (links[i].node == neighbour)
            return &links[i];
    return add_link(contraction, node, neighbour);
}

static void shorten(Link *link, Bearing bearing, double length)
{
    link->lengths[bearing] = MIN(link->lengths[bearing], length);
}

/* `slots` is never cleared, so an entry counts only if it leads back to its node. */
static void merge_parallel_links(Contraction *contraction, int node, int *slots)
{
    Link *links = links_of(contraction, node);
    int kept = 0;
    for (int i = 0; i < contraction->junctions[node].count; i++) {
        Link link = links[i];
        int slot = slots[link.node];
        if (slot < kept && links[slot].node == link.node) {
            shorten(&links[slot], ALONG_ARCS, link.lengths[ALONG_ARCS]);
            shorten(&links[slot], AGAINST_ARCS, link.lengths[AGAINST_ARCS]);
        } else if (link.node != node) {
            slots[link.node] = kept;
            links[kept++] = link;
        }
    }
    contraction->junctions[node].count = kept;
}

static void link_neighbours(Contraction *contraction, const Graph *graph)
{
    Junction *junctions = contraction->junctions;
    RESERVE(contraction->pool, 1);
    for (int i = 0; !contraction->is_symmetric && i < graph->first_arc[graph->node_count]; i++)
        junctions[graph->arcs[i].head].room++;
    for (int node = 0; node < graph->node_count; node++) {
        junctions[node].first = contraction->pool.count;
        junctions[node].room += graph_degree(graph, node);
        RESERVE(contraction->pool, junctions[node].room);
        contraction->pool.count += junctions[node].room;
    }
    for (int node = 0; node < graph->node_count; node++) {
        poll_at(node);
        FOR_ARCS (arc, graph, node) {
            Link *link = add_link(contraction, node, arc->head);
            link->lengths[ALONG_ARCS] = arc->length;
            if (!contraction->is_symmetric)
                link = add_link(contraction, arc->head, node);
            link->lengths[AGAINST_ARCS] = arc->length;
        }
    }
    int *slots = NEW(int, graph->node_count);
    for (int node = 0; node < graph->node_count; node++) {
        merge_parallel_links(contraction, node, slots);
        poll_at(node);
    }
    memory_free(slots);
}

static void reach_node(Contraction *contraction, int node, double distance)
{
    if (contraction->distances[node] == INFINITY)
        PUSH(contraction->touched, node);
    contraction->distances[node] = distance;
    heap_push(&contraction->heap, distance, node);
}

/* Drops the shortcuts from `first` on that the search has made needless. Returns the longest of the rest. */
static double drop_needless(Contraction *contraction, int first)
{
    double longest = -1;
    for (int i = first; i < contraction->shortcuts.count;) {
        Shortcut *shortcut = &contraction->shortcuts.items[i];
        if (contraction->distances[shortcut->head] <= shortcut->length) {
            *shortcut = POP(contraction->shortcuts);
        } else {
            longest = MAX(longest, shortcut->length);
            i++;
        }
    }
    return longest;
}

/* Looks for paths that avoid the node, in place of the shortcuts from `first` on, which share their tail. */
static void search_around(Contraction *contraction, int avoided, int first)
{
    double *distances = contraction->distances;
    reach_node(contraction, contraction->shortcuts.items[first].tail, 0);
    double limit = drop_needless(contraction, first);
    int left = SETTLED_PER_LINK * contraction->junctions[avoided].count;
    while (left > 0 && contraction->heap.count && contraction->heap.items[0].key <= limit) {
        Keyed nearest = heap_pop(&contraction->heap);
        int count = contraction->junctions[nearest.index].count;
        if (nearest.key > distances[nearest.index] || count > MOST_NEIGHBOUR_LINKS)
            continue;
        const Link *links = links_of(contraction, nearest.index);
        for (int i = 0; i < count; i++) {
            double distance = nearest.key + links[i].lengths[ALONG_ARCS];
            if (distance <= limit && distance < distances[links[i].node] && links[i].node != avoided)
                reach_node(contraction, links[i].node, distance);
        }
        limit = drop_needless(contraction, first);
        contraction->work += count;
        left--;
    }
    contraction->heap.count = 0;
    while (contraction->touched.count)
        distances[POP(contraction->touched)] = INFINITY;
}

/* In a symmetric graph, one stands for both directions. */
static void find_shortcuts(Contraction *contraction, int node)
{
    const Link *links = links_of(contraction, node);
    int count = contraction->junctions[node].count;
    host_poll();
    contraction->shortcuts.count = 0;
    for (int from = 0; from < count; from++) {
        int first = contraction->shortcuts.count;
        for (int to = contraction->is_symmetric ? from + 1 : 0; to < count; to++) {
            double length = links[from].lengths[AGAINST_ARCS] + links[to].lengths[ALONG_ARCS];
            if (to != from && isfinite(length))
                PUSH(contraction->shortcuts,
                     (Shortcut){.tail = links[from].node, .head = links[to].node, .length = length});
        }
        /* With two links, a shortcut adds none. */
        if (count > 2 && contraction->shortcuts.count > first)
            search_around(contraction, node, first);
    }
}

static void add_shortcut(Contraction *contraction, Shortcut shortcut)
{
    Link *link = link_between(contraction, shortcut.tail, shortcut.head);
    shorten(link, ALONG_ARCS, shortcut.length);
    if (contraction->is_symmetric)
        shorten(link, AGAINST_ARCS, shortcut.length);
    link = link_between(contraction, shortcut.head, shortcut.tail);
    shorten(link, AGAINST_ARCS, shortcut.length);
    if (contraction->is_symmetric)
        shorten(link, ALONG_ARCS, shortcut.length);
}

static void contract(Contraction *contraction, int node)
{
    Junction *junction = &contraction->junctions[node];
    for (int i = 0; i < junction->count; i++) {
        int other = links_of(contraction, node)[i].node;
        Junction *neighbour = &contraction->junctions[other];
        Link *back = link_between(contraction, other, node);
        *back = links_of(contraction, other)[--neighbour->count];
        neighbour->level = MAX(neighbour->level, junction->level + 1);
    }
    for (int i = 0; i < contraction->shortcuts.count; i++)
        add_shortcut(contraction, contraction->shortcuts.items[i]);
    junction->is_contracted = true;
    PUSH(contraction->order, node);
}

static bool has_busy_neighbour(const Contraction *contraction, int node)
{
    for (int i = 0; i < contraction->junctions[node].count; i++)
        if (contraction->junctions[links_of(contraction, node)[i].node].count > MOST_NEIGHBOUR_LINKS)
            return true;
    return false;
}

static double round_of(const Junction *junction)
{
    return junction->level + junction->count + SHORTCUT_WEIGHT * junction->shortcuts_per_link;
}

/* Contracts the node, unless its shortcuts turn out to put it in a later round. */
static bool contract_if_due(Contraction *contraction, int node, int round)
{
    Junction *junction = &contraction->junctions[node];
    find_shortcuts(contraction, node);
    if (junction->count > FEW_LINKS) {
        int directions = contraction->is_symmetric ? 1 : 2;
        junction->shortcuts_per_link = (double)contraction->shortcuts.count / directions / junction->count;
        if (round_of(junction) > round)
            return false;
    }
    contract(contraction, node);
    return true;
}

/* Rounds need no heap, and pass over the nodes in the order of their memory. */
static void contract_in_rounds(Contraction *contraction, int node_count, int64_t work)
{
    Ints left = flagged_indices(NULL, node_count);
    bool goes_on = true;
    for (int round = 0; goes_on; round++) {
        int kept = 0;
        goes_on = false;
        for (int i = 0; i < left.count && contraction->work < work; i++) {
            int node = left.items[i];
            const Junction *junction = &contraction->junctions[node];
            bool is_due = round_of(junction) <= round;
            bool is_blocked =
                junction->count > MOST_LINKS || (is_due && has_busy_neighbour(contraction, node));
            goes_on |= !is_blocked;
            if (is_blocked || !is_due || !contract_if_due(contraction, node, round))
                left.items[kept++] = node;
            contraction->work++;
            poll_at(i);
        }
        left.count = kept;
    }
}

static void store_arcs(Hierarchy *hierarchy, const Contraction *contraction, Bearing bearing)
{
    KeyedLists *arcs = &hierarchy->arcs[bearing];
    PUSH(arcs->starts, 0);
    for (int rank = 0; rank < contraction->order.count; rank++) {
        int node = contraction->order.items[rank];
        const Link *links = links_of(contraction, node);
        for (int i = 0; i < contraction->junctions[node].count; i++)
            if (isfinite(links[i].lengths[bearing]))
                PUSH(arcs->items, (Keyed){links[i].lengths[bearing], hierarchy->ranks.items[links[i].node]});
        PUSH(arcs->starts, arcs->items.count);
        poll_at(rank);
    }
}

void hierarchy_build(Hierarchy *hierarchy, const Graph *graph, bool is_symmetric, int64_t work)
{
    Scope scope = scope_open();
    int count = graph->node_count;
    Contraction contraction = {.is_symmetric = is_symmetric,
                               .junctions = NEW(Junction, count),
                               .distances = doubles_filled(count, INFINITY)};
    link_neighbours(&contraction, graph);
    contract_in_rounds(&contraction, count, work);

    hierarchy->core_count = count - contraction.order.count;
    for (int node = 0; node < count; node++)
        if (!contraction.junctions[node].is_contracted)
            PUSH(contraction.order, node);
    REVERSE(contraction.order);
    const int *ranks = ints_inverse(contraction.order.items, count);
    APPEND(hierarchy->ranks, ranks, count);
    store_arcs(hierarchy, &contraction, ALONG_ARCS);
    store_arcs(hierarchy, &contraction, AGAINST_ARCS);
    hierarchy_prepare_climbs(hierarchy, graph);
    scope_close(scope);
}
