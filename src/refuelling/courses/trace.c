/*
 * A course's nodes are those from which links lead to its end, in order of their cost from its start. The
 * sites of a node become halts in a row, joined by links of no length.
 */
#include "refuelling/courses/trace.h"

#include "refuelling/courses/gaps.h"
#include "refuelling/courses/ties.h"

typedef struct {
    int node;
    int first_halt, last_halt; /* last_halt is the lesser if it has no sites */
    double from_start, to_end; /* the least lengths */
} Junction;

struct Tracer {
    const RefuelProblem *problem;
    Lists sites_at;
    TiedPaths *paths;
    int start, end; /* terminals */

    KeyedVector found;
    int *junction_of; /* per node, or NONE */
    VECTOR(Junction) junctions;
    VECTOR(Halt) halts;
    VECTOR(HaltLink) links;
    bool has_loops;
};

Tracer *tracer_new(const RefuelProblem *problem, const bool *is_usable)
{
    int node_count = problem->roads.graph->node_count, *nodes = NEW(int, problem->site_count);
    for (int site = 0; site < problem->site_count; site++)
        nodes[site] = is_usable[site] ? problem->nodes[terminal_of_site(problem, site)] : NONE;
    Tracer *tracer = NEW(Tracer, 1);
    *tracer = (Tracer){.problem = problem,
                       .sites_at = lists_by_group(nodes, problem->site_count, node_count),
                       .junction_of = ints_filled(node_count, NONE)};
    tracer->paths = tied_paths_new(problem, &tracer->sites_at);
    RESERVE(tracer->halts, 1);
    RESERVE(tracer->links, 1);
    return tracer;
}

void tracer_start(Tracer *tracer, int terminal, bool is_turned)
{
    tracer->start = terminal;
    tied_paths_start(tracer->paths, tracer->problem->nodes[terminal], is_turned);
}

static void note_node(Tracer *tracer, int node)
{
    if (tracer->junction_of[node] != NONE)
        return;
    tracer->junction_of[node] = tracer->found.count;
    PUSH(tracer->found, (Keyed){.key = tracer->paths->ranks[node], .index = node});
}

static void find_junctions(Tracer *tracer)
{
    const RefuelProblem *problem = tracer->problem;
    KeyedVector *found = &tracer->found;
    found->count = tracer->junctions.count = 0;
    note_node(tracer, problem->nodes[tracer->end]);
    for (int i = 0; i < found->count; i++) {
        int list = tied_paths_into(tracer->paths, found->items[i].index);
        FOR_ITEMS (tail, &tracer->paths->tails, list)
            note_node(tracer, tail);
    }
    REVERSE(*found);
    sort_keyed(found->items, found->count);
    for (int i = 0; i < found->count; i++) {
        Junction junction = {.node = found->items[i].index, .from_start = INFINITY, .to_end = INFINITY};
        if (junction.node == problem->nodes[tracer->start])
            junction.from_start = driveway_of(problem, tracer->start);
        if (junction.node == problem->nodes[tracer->end])
            junction.to_end = driveway_of(problem, tracer->end);
        tracer->junction_of[junction.node] = i;
        PUSH(tracer->junctions, junction);
    }
}

/* Passes lengths along the links into a junction, both ways. True if one became shorter. */
static bool relax_links(Tracer *tracer, int at)
{
    const TiedPaths *paths = tracer->paths;
    Junction *head = &tracer->junctions.items[at];
    int list = paths->list_of[head->node];
    const double *length = paths->lengths.items + paths->tails.starts.items[list];
    bool has_changed = false;
    FOR_ITEMS (node, &paths->tails, list) {
        Junction *tail = &tracer->junctions.items[tracer->junction_of[node]];
        double from_start = tail->from_start + *length, to_end = head->to_end + *length++;
        has_changed |= from_start < head->from_start || to_end < tail->to_end;
        head->from_start = MIN(head->from_start, from_start);
        tail->to_end = MIN(tail->to_end, to_end);
        tracer->has_loops |= tail > head;
    }
    return has_changed;
}

static void measure_junctions(Tracer *tracer)
{
    int count = tracer->junctions.count;
    bool has_changed;
    tracer->has_loops = false;
    do {
        host_poll();
        has_changed = false;
        for (int at = 0; at < count; at++)
            has_changed |= relax_links(tracer, at);
        for (int at = count - 1; at >= 0; at--)
            has_changed |= relax_links(tracer, at);
    } while (has_changed && tracer->has_loops);
}

/* A site at the start's own place comes before the others of its node, and one at the end's after them. */
typedef enum { AT_START, IN_BETWEEN, AT_END } HaltOrder;

static void add_halts(Tracer *tracer, const Junction *junction, HaltOrder order)
{
    const RefuelProblem *problem = tracer->problem;
    double half = longest_stretch(problem) / 2;
    FOR_ITEMS (site, &tracer->sites_at, junction->node) {
        int terminal = terminal_of_site(problem, site), place = place_of_terminal(problem, terminal);
        bool is_at_start = place == place_of_terminal(problem, tracer->start);
        bool is_at_end = place == place_of_terminal(problem, tracer->end);
        HaltOrder own = is_at_end ? AT_END : IN_BETWEEN;
        if ((is_at_start ? AT_START : own) != order)
            continue;
        double driveway = driveway_of(problem, terminal);
        PUSH(tracer->halts, (Halt){.site = site,
                                   .driveway = driveway,
                                   .is_first = is_at_start || junction->from_start + driveway <= half,
                                   .is_last = is_at_end || junction->to_end + driveway <= half});
    }
}

static void add_links(Tracer *tracer, const Junction *junction)
{
    const TiedPaths *paths = tracer->paths;
    int list = paths->list_of[junction->node];
    const double *length = paths->lengths.items + paths->tails.starts.items[list];
    FOR_ITEMS (node, &paths->tails, list) {
        const Junction *tail = &tracer->junctions.items[tracer->junction_of[node]];
        if (tail->first_halt <= tail->last_halt)
            PUSH(tracer->links, (HaltLink){.tail = tail->last_halt, .length = *length});
        length++;
    }
    for (int at = junction->first_halt; at <= junction->last_halt; at++) {
        if (at > junction->first_halt)
            PUSH(tracer->links, (HaltLink){.tail = at - 1});
        tracer->halts.items[at].links_end = tracer->links.count;
    }
}

static Course course_of_junctions(Tracer *tracer)
{
    Junction *junctions = tracer->junctions.items;
    tracer->halts.count = tracer->links.count = 0;
    for (int i = 0; i < tracer->junctions.count; i++) {
        junctions[i].first_halt = tracer->halts.count;
        for (HaltOrder order = AT_START; order <= AT_END; order++)
            add_halts(tracer, &junctions[i], order);
        junctions[i].last_halt = tracer->halts.count - 1;
    }
    for (int i = 0; i < tracer->junctions.count; i++)
        if (junctions[i].first_halt <= junctions[i].last_halt)
            add_links(tracer, &junctions[i]);
    return (Course){.halts = COPY(tracer->halts.items, tracer->halts.count),
                    .links = COPY(tracer->links.items, tracer->links.count),
                    .halt_count = tracer->halts.count,
                    .has_loops = tracer->has_loops};
}

Course tracer_course(Tracer *tracer, int terminal)
{
    const RefuelProblem *problem = tracer->problem;
    if (isinf(driveway_of(problem, tracer->start)) || isinf(driveway_of(problem, terminal)) ||
        !tied_paths_reach(tracer->paths, problem->nodes[terminal]))
        return (Course){0};
    tracer->end = terminal;
    find_junctions(tracer);
    measure_junctions(tracer);
    Course course = course_of_junctions(tracer);
    for (int i = 0; i < tracer->junctions.count; i++)
        tracer->junction_of[tracer->junctions.items[i].node] = NONE;
    course_find_gaps(&course, longest_stretch(problem));
    return course;
}
