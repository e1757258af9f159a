#include "refuel_cases.h"

enum { FAR = 1 << 20, GRID_SIDE = 4, ALL_SITES = (1 << REFUEL_SITES) - 1 };

static void offer_path(RefuelCase *instance, int from, int to, int cost, int length)
{
    int *known_cost = &instance->costs[from][to], *known_length = &instance->lengths[from][to];
    if (cost < *known_cost || (cost == *known_cost && length < *known_length)) {
        *known_cost = cost;
        *known_length = length;
    }
}

static void find_paths(RefuelCase *instance)
{
    for (int via = 0; via < REFUEL_NODES; via++)
        for (int from = 0; from < REFUEL_NODES; from++)
            for (int to = 0; to < REFUEL_NODES; to++)
                offer_path(instance, from, to, instance->costs[from][via] + instance->costs[via][to],
                           instance->lengths[from][via] + instance->lengths[via][to]);
}

/* A grid with streets missing, which is full of ties, or a path with chords, loops and parallel edges. */
static Edges random_edges(Random *random)
{
    Edges edges = {0};
    bool is_grid = random_below(random, 2);
    for (int node = 1; node < REFUEL_NODES; node++) {
        if ((!is_grid || node % GRID_SIDE > 0) && random_below(random, 20))
            PUSH(edges, (Edge){.ends = {node - 1, node}});
        if (is_grid && node >= GRID_SIDE && random_below(random, 6))
            PUSH(edges, (Edge){.ends = {node, node - GRID_SIDE}});
        if (!is_grid && random_below(random, 3) == 0)
            PUSH(edges, (Edge){.ends = {node, random_below(random, REFUEL_NODES)}});
    }
    return edges;
}

static void draw_roads(Random *random, RefuelCase *instance, double unit)
{
    for (int from = 0; from < REFUEL_NODES; from++)
        for (int to = 0; to < REFUEL_NODES; to++)
            instance->costs[from][to] = instance->lengths[from][to] = from == to ? 0 : FAR;
    Edges edges = random_edges(random);
    double *costs[2] = {NEW(double, edges.count), NEW(double, edges.count)};
    bool has_costs = random_below(random, 3) == 0, is_directed = random_below(random, 3) == 0;
    int least = random_below(random, 4) > 0, most = random_between(random, 1, 4);
    for (int i = 0; i < edges.count; i++) {
        int length = random_between(random, least, most),
            cost = has_costs ? random_between(random, least, 2) : length;
        int closed = is_directed ? random_below(random, 12) : NONE;
        edges.items[i].length = length * unit;
        for (int end = 0; end < 2; end++) {
            cost += is_directed && random_below(random, 4) == 0;
            costs[end][i] = end == closed ? INFINITY : cost * unit;
            if (end != closed)
                offer_path(instance, edges.items[i].ends[end], edges.items[i].ends[1 - end], cost, length);
        }
    }
    find_paths(instance);
    Graph graph = graph_of_edges(&edges, REFUEL_NODES);
    instance->problem.roads =
        (Roads){.graph = COPY(&graph, 1), .costs = {costs[0], costs[1]}, .is_directed = is_directed};
    int range = random_between(random, 0, 4 * most + 2);
    instance->range = random_below(random, 25) ? (double)range : INFINITY;
    instance->problem.range = instance->range * unit;
}

/* Beside each node are places with driveways of a few lengths. */
static void draw_terminals(Random *random, RefuelCase *instance, double unit)
{
    int count = 2 * instance->problem.flow_count + REFUEL_SITES, kinds = random_below(random, 3) ? 1 : 4;
    int *nodes = NEW(int, count), *spread = ints_identity(REFUEL_NODES);
    Driveway *driveways = NEW(Driveway, count);
    random_shuffle(random, spread, REFUEL_NODES);
    for (int terminal = 0; terminal < count; terminal++) {
        int site = terminal - (count - REFUEL_SITES), kind = random_below(random, kinds);
        nodes[terminal] =
            site >= 0 && random_below(random, 5) ? spread[site] : random_below(random, REFUEL_NODES);
        instance->driveways[terminal] = kind == 3 ? 1 : kind;
        driveways[terminal] = (Driveway){.length = instance->driveways[terminal] * unit,
                                         .place = nodes[terminal] * kinds + kind};
    }
    instance->problem.nodes = nodes;
    instance->problem.driveways = kinds > 1 ? driveways : NULL;
}

static const double *random_amounts(Random *random, int count)
{
    double *amounts = NEW(double, count);
    int style = random_below(random, 5);
    for (int i = 0; i < count; i++) {
        double styles[] = {1, random_below(random, 4), random_between(random, 1, 30) / 10.0,
                           random_share(random), pow(10, random_between(random, -6, 12))};
        amounts[i] = styles[style];
    }
    return amounts;
}

static void draw_goal(Random *random, RefuelProblem *problem)
{
    bool *is_required = NEW(bool, REFUEL_SITES), has_required = random_below(random, 4) == 0;
    int count = 0, limits = random_between(random, 1, 3);
    double budget = 0;
    for (int site = 0; site < REFUEL_SITES; site++) {
        is_required[site] = has_required && random_below(random, 6) == 0;
        count += is_required[site];
        budget += is_required[site] || random_below(random, 3) == 0 ? problem->site_costs[site] : 0;
    }
    problem->is_required = is_required;
    problem->max_sites = !problem->seeks_share && (limits & 1) ? count + random_below(random, 6) : INT_MAX;
    problem->budget = !problem->seeks_share && (limits & 2) ? budget : INFINITY;
    problem->coverage = MIN(random_below(random, 13) / 10.0, 1.0);
}

RefuelCase *random_refuel_case(Random *random, bool seeks_share)
{
    RefuelCase *instance = NEW(RefuelCase, 1);
    RefuelProblem *problem = &instance->problem;
    *problem = (RefuelProblem){.flow_count = random_below(random, 4) ? REFUEL_FLOWS : random_below(random, 4),
                               .site_count = REFUEL_SITES,
                               .seeks_share = seeks_share};
    double unit = random_below(random, 2) ? 1 : 0.1;
    draw_roads(random, instance, unit);
    draw_terminals(random, instance, unit);
    problem->weights = random_amounts(random, problem->flow_count);
    problem->site_costs = random_amounts(random, REFUEL_SITES);
    draw_goal(random, problem);
    return instance;
}

static int hop_length(const RefuelCase *instance, int from, int to)
{
    const RefuelProblem *problem = &instance->problem;
    if (problem->driveways && problem->driveways[from].place == problem->driveways[to].place)
        return 0;
    return instance->driveways[from] + instance->lengths[problem->nodes[from]][problem->nodes[to]] +
           instance->driveways[to];
}

/* Whether a cheapest path between the terminals passes the two others, in this order. */
static bool is_on_the_way(const RefuelCase *instance, int start, int first, int second, int end)
{
    const int *nodes = instance->problem.nodes;
    int direct = instance->costs[nodes[start]][nodes[end]];
    return direct < FAR && direct == instance->costs[nodes[start]][nodes[first]] +
                                         instance->costs[nodes[first]][nodes[second]] +
                                         instance->costs[nodes[second]][nodes[end]];
}

/* Which sites can be the first and the last station of one way, and which can follow or precede each. */
typedef struct {
    int firsts, lasts;
    int after[REFUEL_SITES], before[REFUEL_SITES];
} SiteOrder;

static SiteOrder order_on_way(const RefuelCase *instance, int start, int end)
{
    SiteOrder order = {0};
    for (int site = 0; site < REFUEL_SITES; site++) {
        int at = terminal_of_site(&instance->problem, site);
        if (!is_on_the_way(instance, start, at, at, end))
            continue;
        order.firsts |= (2 * hop_length(instance, start, at) <= instance->range) << site;
        order.lasts |= (2 * hop_length(instance, at, end) <= instance->range) << site;
        for (int other = 0; other < REFUEL_SITES; other++) {
            int next = terminal_of_site(&instance->problem, other);
            if (is_on_the_way(instance, start, at, next, end) &&
                hop_length(instance, at, next) <= instance->range) {
                order.after[site] |= 1 << other;
                order.before[other] |= 1 << site;
            }
        }
    }
    return order;
}

static int spread_from(int seeds, const int *neighbours, int open)
{
    int reached = seeds & open;
    for (int waiting = reached; waiting;) {
        int fresh = neighbours[__builtin_ctz((unsigned)waiting)] & open & ~reached;
        waiting = (waiting & (waiting - 1)) | fresh;
        reached |= fresh;
    }
    return reached;
}

static int stations_in_order(const SiteOrder ways[2], int open)
{
    int used = 0;
    for (int way = 0; way < 2; way++) {
        int reached = spread_from(ways[way].firsts, ways[way].after, open);
        if (!(reached & ways[way].lasts))
            return 0;
        used |= spread_from(ways[way].lasts, ways[way].before, reached);
    }
    return used;
}

static void order_both_ways(const RefuelCase *instance, int flow, SiteOrder ways[2])
{
    ways[0] = order_on_way(instance, 2 * flow, 2 * flow + 1);
    ways[1] = order_on_way(instance, 2 * flow + 1, 2 * flow);
}

int stations_of_flow(const RefuelCase *instance, int flow, int open)
{
    SiteOrder ways[2];
    order_both_ways(instance, flow, ways);
    return stations_in_order(ways, open);
}

double least_cut(const RefuelCase *instance, int flow, int usable, const double *values)
{
    SiteOrder ways[2];
    order_both_ways(instance, flow, ways);
    double least = INFINITY;
    for (int cut = usable; cut > 0; cut = (cut - 1) & usable) {
        if (stations_in_order(ways, usable & ~cut))
            continue;
        double sum = 0;
        for (int site = 0; site < REFUEL_SITES; site++)
            sum += cut >> site & 1 ? values[site] : 0;
        least = MIN(least, sum);
    }
    return least;
}

/* The objective of the sites, or NAN if they break a rule. */
static double objective_of(const RefuelCase *instance, SiteOrder (*ways)[2], int open)
{
    const RefuelProblem *problem = &instance->problem;
    double cost = 0, served = 0, lost = 0;
    for (int site = 0; site < REFUEL_SITES; site++) {
        if (problem->is_required[site] && !(open >> site & 1))
            return NAN;
        cost += open >> site & 1 ? problem->site_costs[site] : 0;
    }
    if (__builtin_popcount((unsigned)open) > problem->max_sites ||
        cost > limit_with_tolerance(problem->budget))
        return NAN;
    for (int flow = 0; flow < problem->flow_count; flow++) {
        if (stations_in_order(ways[flow], open))
            served += problem->weights[flow];
        else if (problem->seeks_share && stations_in_order(ways[flow], ALL_SITES))
            lost += problem->weights[flow];
    }
    if (!problem->seeks_share)
        return served;
    if (problem->coverage == 1)
        return lost == 0 ? cost : NAN;
    return served >= problem->coverage * (served + lost) * (1 - LIMIT_TOLERANCE) ? cost : NAN;
}

double refuel_optimum(const RefuelCase *instance)
{
    SiteOrder ways[REFUEL_FLOWS][2];
    for (int flow = 0; flow < instance->problem.flow_count; flow++)
        order_both_ways(instance, flow, ways[flow]);
    double best = NAN;
    for (int open = 0; open <= ALL_SITES; open++) {
        double objective = objective_of(instance, ways, open);
        best = instance->problem.seeks_share ? fmin(best, objective) : fmax(best, objective);
    }
    return best;
}

Outcome checked_refuelling(const RefuelCase *instance, RefuelMethod method)
{
    const RefuelProblem *problem = &instance->problem;
    RefuelModel *model = refuelling_model(problem);
    RefuelPlan plan = place_refuelling(model, method);
    int open = 0, listed[REFUEL_FLOWS] = {0};
    for (int i = 0; i < plan.sites.count; i++) {
        open |= 1 << plan.sites.items[i];
        FOR_ITEMS (flow, &plan.covers, i)
            listed[flow] |= 1 << plan.sites.items[i];
    }
    SiteOrder ways[REFUEL_FLOWS][2];
    for (int flow = 0; flow < problem->flow_count; flow++) {
        order_both_ways(instance, flow, ways[flow]);
        EXPECT((model->journey_of[flow] == NONE) == !stations_in_order(ways[flow], ALL_SITES));
        EXPECT(!listed[flow] == !stations_in_order(ways[flow], open));
        EXPECT(problem->driveways || listed[flow] == stations_in_order(ways[flow], open));
    }
    EXPECT_EQUAL(plan.outcome.objective, objective_of(instance, ways, open));
    return plan.outcome;
}
