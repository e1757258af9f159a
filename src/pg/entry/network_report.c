/* SQL entry point: the faults of a network, as lines to fix them by. */
#include "pg/entry/entry.h"

#include "pg/io/edges_source.h"
#include "pg/io/rows.h"

typedef struct {
    Call *call;
    const EdgesSource *edges;
    int *part_sizes; /* in edges */
    Points vertices; /* of the next row */
} Report;

static void put_fault(Report *report, const char *kind, int row, const char *note)
{
    const Column *ids = &report->edges->ids;
    put_text(report->call, kind);
    put_id_at(report->call, ids->ids.items, ids->present ? row : NONE);
    put_path(report->call, &report->vertices);
    put_text(report->call, ids->present ? note : psprintf("%s: %s", row_name(ids, row), note));
    report->vertices.count = 0;
}

static void trace_places(Report *report, int first, int last)
{
    for (int place = first; place <= last; place++) {
        append_vertex(&report->vertices, report->edges->network->lines.path.places.items[place].at);
        poll_at(place);
    }
}

static void trace_edge(Report *report, int edge)
{
    const Network *network = report->edges->network;
    if (!network->has_geometry)
        return;
    append_vertex(&report->vertices, network_end_place(network, edge, 0).at);
    trace_places(report, network->origins[edge].first_place + 1, network->origins[edge].last_place - 1);
    append_vertex(&report->vertices, network_end_place(network, edge, 1).at);
}

static void trace_row(Report *report, int row)
{
    const int *first_place = report->edges->network->lines.first_place.items;
    trace_places(report, first_place[row], first_place[row + 1] - 1);
}

static int part_of_edge(const RoadMap *roads, int edge)
{
    return roads->part_of[roads->network->graph.edges.items[edge].ends[0]];
}

/* Whether the next edge goes on along the same part of the same line, with the same fault. */
static bool fault_continues(const RoadMap *roads, int edge)
{
    const Network *network = roads->network;
    const EdgeOrigin *origin = &network->origins[edge];
    return edge + 1 < network->first_edge[origin->row + 1] && roads->kinds[edge + 1] == roads->kinds[edge] &&
           origin[1].first_place <= origin->last_place;
}

static void put_cut_off(Report *report, RoadKind kind)
{
    const RoadMap *roads = &report->edges->roads;
    for (int edge = 0; edge < roads->network->graph.edges.count; edge++) {
        poll_at(edge);
        if (roads->kinds[edge] != kind)
            continue;
        trace_edge(report, edge);
        if (fault_continues(roads, edge))
            continue;
        int row = roads->network->origins[edge].row, size = report->part_sizes[part_of_edge(roads, edge)];
        if (kind == ROAD_TRAP)
            put_fault(report, "one_way_trap", row, "one-way, and no way leads back to its start");
        else
            put_fault(report, "scrap", row,
                      psprintf("in a part of %d %s with no way to the main network and back", size,
                               size == 1 ? "edge" : "edges"));
    }
}

static void put_near_misses(Report *report)
{
    const NearMisses *misses = &report->edges->network->near_misses;
    for (int i = 0; i < misses->count; i++) {
        NearMiss miss = misses->items[i];
        trace_row(report, miss.row);
        put_fault(report, "near_miss", miss.row,
                  psprintf("its end at POINT(%.15g %.15g) misses another line by %.3g", miss.at.x, miss.at.y,
                           miss.distance));
    }
}

static void put_twins(Report *report)
{
    const RoadMap *roads = &report->edges->roads;
    for (int row = 0; row < roads->row_count; row++) {
        int street = roads->street_of[row];
        poll_at(row);
        if (street == NONE || street == row)
            continue;
        trace_row(report, row);
        put_fault(
            report, "twin", row,
            psprintf("the same street as %s, drawn the other way", row_name(&report->edges->ids, street)));
    }
}

SQL_FUNCTION(network_report)
{
    EdgesSource edges = read_edges_for(call, EDGES_FOR_REPORT, NULL);
    const Graph *graph = &edges.network->graph;
    Report report = {.call = call, .edges = &edges, .part_sizes = NEW(int, graph->node_count)};
    for (int edge = 0; edge < graph->edges.count; edge++)
        if (edges.roads.kinds[edge] != ROAD_TRAP)
            report.part_sizes[part_of_edge(&edges.roads, edge)]++;
    put_cut_off(&report, ROAD_SCRAP);
    put_cut_off(&report, ROAD_TRAP);
    put_near_misses(&report);
    put_twins(&report);
}
