#include "pg/entry/sites/roads.h"

#include "pg/io/arguments.h"
#include "travel/roads.h"

/* The sites or the demand, as they meet the network. */
typedef struct {
    Access *accesses;
    const Point *points; /* as results show them; NULL if there is no geometry */
    int count;
} Attached;

static Attached attach(EdgesSource *edges, const Located *located)
{
    const Network *network = edges->network;
    const Points *points = &located->geom.points;
    if (!located->node.present && !located->geom.present)
        source_lacks(located->source, network->has_node_ids ? "\"geom\" or \"node\"" : "\"geom\"");
    if (!located->node.present)
        return (Attached){.accesses = attach_to_roads(edges, located->source, points->items, points->count),
                          .points = points->items,
                          .count = points->count};
    Access *accesses = NEW(Access, located->count);
    Points locations = {0};
    for (int row = 0; row < located->count; row++) {
        accesses[row] = access_of_row(edges, located->source, &located->id, &located->node, row);
        if (network->has_geometry)
            PUSH(locations, accesses[row].at);
        poll_at(row);
    }
    return (Attached){.accesses = accesses, .points = locations.items, .count = located->count};
}

const Access *accesses_of_located(EdgesSource *edges, const Located *located)
{
    return attach(edges, located).accesses;
}

static void report_far_sites(const SiteInput *input, const Attached *sites, const Ints *far,
                             double max_access)
{
    for (int i = 0; i < far->count; i++) {
        int site = far->items[i];
        if (input->problem.required[site])
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("sites: id %s is required, but lies %g from the network, and max_access is %g",
                           id_name(input->site_ids[site]), sites->accesses[site].length, max_access),
                    errhint("Raise max_access in staloc.network, or do not require the site."));
    }
    warn_of_far_points(
        &(AttachedSource){.accesses = sites->accesses, .ids = input->site_ids, .count = sites->count},
        "sites");
}

/* A copy of the items at the given indices; NULL for NULL. */
static void *kept_items(const void *items, size_t size, const Ints *kept)
{
    if (!items)
        return NULL;
    char *copy = NEW(char, size *(size_t)kept->count);
    for (int i = 0; i < kept->count; i++)
        memcpy(copy + size * (size_t)i, (const char *)items + size * (size_t)kept->items[i], size);
    return copy;
}

#define KEEP(items, kept) ((items) = kept_items(items, sizeof *(items), kept))

/* They leave the problem, so that no solver can open one to make up a number. */
static void leave_out_far_sites(SiteInput *input, Attached *sites, double max_access)
{
    Ints kept = {0}, far = {0};
    for (int site = 0; site < sites->count; site++) {
        if (sites->accesses[site].is_too_far)
            PUSH(far, site);
        else
            PUSH(kept, site);
    }
    if (far.count == 0)
        return;
    report_far_sites(input, sites, &far, max_access);
    KEEP(input->site_ids, &kept);
    KEEP(input->site_rows, &kept);
    KEEP(input->problem.costs, &kept);
    KEEP(input->problem.required, &kept);
    KEEP(input->problem.capacities, &kept);
    KEEP(sites->accesses, &kept);
    KEEP(sites->points, &kept);
    sites->count = kept.count;
}

static const double *access_costs(const Attached *attached)
{
    double *costs = NEW(double, attached->count);
    for (int i = 0; i < attached->count; i++)
        costs[i] = attached->accesses[i].is_too_far ? INFINITY : attached->accesses[i].cost;
    return costs;
}

static const AccessLine *access_lines(const Attached *attached)
{
    AccessLine *lines = NEW(AccessLine, attached->count);
    for (int i = 0; i < attached->count; i++)
        lines[i] = (AccessLine){.off_road = attached->points[i], .on_road = attached->accesses[i].at};
    return lines;
}

/* Of a unit of length where the points attach. It is the median, which no prohibitive cost can inflate. */
static double typical_cost(const RoadMap *roads, const Access *accesses, int count)
{
    KeyedVector rates = {0};
    for (int i = 0; i < count; i++) {
        int edge = accesses[i].point.edge;
        double length = edge == NONE ? 0 : roads->network->graph.edges.items[edge].length;
        if (length > 0)
            PUSH(rates, (Keyed){.key = MIN(roads->costs[0][edge], roads->costs[1][edge]) / length});
    }
    sort_keyed(rates.items, rates.count);
    return rates.count ? rates.items[(rates.count - 1) / 2].key : 0;
}

/* Measured lengths and ways of access carry the rounding of the coordinates, which is far more than their
 * own. */
static double path_error(const EdgesSource *edges, const Attached *sites, const Access *accesses, int count,
                         bool has_access)
{
    const Network *network = edges->network;
    if (!has_access && !(network->is_measured && edges->roads.costs_are_lengths))
        return 0;
    double error = 0;
    for (int site = 0; site < sites->count; site++)
        error = MAX(error, space_resolution(network->lines.path.space, sites->points[site], 0));
    double rate = edges->roads.costs_are_lengths ? 1 : typical_cost(&edges->roads, accesses, count);
    /* fmax passes over the NAN that stands for the edge's own rate. */
    return error * (has_access ? fmax(rate, edges->description.access_cost) : rate);
}

static void set_graphs(TravelRoads *ways, const EdgesSource *edges, const CutRoads *cut)
{
    const Graph *undirected = &cut->subdivision.graph;
    const double *const costs[2] = {cut->costs[0], cut->costs[1]};
    bool is_to_site = edges->description.travel == HEADING_TO_SITE;
    if (edges->roads.costs_are_lengths && !edges->roads.is_directed) {
        ways->from_sites = COPY(undirected, 1);
    } else {
        Graph from_sites = graph_directed(undirected, costs, is_to_site);
        ways->from_sites = COPY(&from_sites, 1);
    }
    ways->from_demand = ways->from_sites;
    if (edges->roads.is_directed) {
        Graph from_demand = graph_directed(undirected, costs, !is_to_site);
        ways->from_demand = COPY(&from_demand, 1);
    }
}

static Travel *travel_between_attached(const EdgesSource *edges, const Attached *sites,
                                       const Attached *demand, bool has_access)
{
    VECTOR(Access) accesses = {0};
    RESERVE(accesses, 1);
    APPEND(accesses, sites->accesses, sites->count);
    APPEND(accesses, demand->accesses, demand->count);
    CutRoads cut = road_map_cut(&edges->roads, accesses.items, accesses.count);
    TravelRoads ways = {
        .site_nodes = cut.subdivision.nodes,
        .demand_nodes = cut.subdivision.nodes + sites->count,
        .site_access = has_access ? access_costs(sites) : NULL,
        .demand_access = has_access ? access_costs(demand) : NULL,
        .path_error = path_error(edges, sites, accesses.items, accesses.count, has_access),
        /* The side decides among equally near sites, and calls on bare edges must keep their results. */
        .searches_from_sites = edges->is_described && sites->count <= demand->count};
    set_graphs(&ways, edges, &cut);
    if (edges->network->has_geometry)
        ways.shapes = (RoadShapes){.network = edges->network,
                                   .starts = cut.subdivision.starts,
                                   .site_lines = access_lines(sites),
                                   .demand_lines = access_lines(demand)};
    memory_free(accesses.items);
    return travel_on_roads(ways, sites->count, demand->count);
}

Travel *travel_on_network(const Call *call, EdgesSource *edges, const Located *sites, const Located *demand,
                          SiteInput *input)
{
    Attached at_sites = attach(edges, sites);
    Attached at_demand = attach(edges, demand);
    AttachedSource sources[] = {{.source = sites->source,
                                 .accesses = at_sites.accesses,
                                 .ids = input->site_ids,
                                 .count = at_sites.count},
                                {.source = demand->source,
                                 .accesses = at_demand.accesses,
                                 .ids = input->problem.demand_ids,
                                 .count = at_demand.count}};
    double radius = argument_number_or(call, "radius", MAY_BE_INFINITE, INFINITY);
    warn_of_attaching(edges, sources, LENGTH_OF(sources), isfinite(radius) ? radius : NAN);
    leave_out_far_sites(input, &at_sites, edges->description.max_access);
    input->site_points = at_sites.points;
    input->demand_points = at_demand.points;
    bool has_access =
        edges->is_described && !(sites->node.present && demand->node.present) && edges->network->has_geometry;
    return travel_between_attached(edges, &at_sites, &at_demand, has_access);
}

Travel *travel_among_sites(EdgesSource *edges, const Located *sites, SiteInput *input)
{
    Attached attached = attach(edges, sites);
    AttachedSource source = {.source = sites->source,
                             .accesses = attached.accesses,
                             .ids = input->site_ids,
                             .count = attached.count};
    warn_of_attaching(edges, &source, 1, NAN);
    leave_out_far_sites(input, &attached, edges->description.max_access);
    input->site_points = attached.points;
    bool has_access = edges->is_described && !sites->node.present && edges->network->has_geometry;
    return travel_between_attached(edges, &attached, &attached, has_access);
}
