/* Warnings that points reach bare edges in a way that falsifies their distances. */
#include "pg/io/edge_warnings.h"
#include "pg/io/edges_source.h"

/* Without a radius, a point is far from the network beyond so many mean edge lengths. */
static const double FAR_IN_EDGES = 10;

/* Counts points of one kind, and remembers the first. */
typedef struct {
    int count;
    const char *first;
} NotedPoints;

static void note_point(NotedPoints *noted, const AttachedSource *source, int index)
{
    if (noted->count++ > 0)
        return;
    if (source->ids)
        noted->first = psprintf("id %s of %s", id_name(source->ids[index]), source->source);
    else
        noted->first = psprintf("point %d of %s", index + 1, source->source);
}

static double mean_edge_length(const RoadMap *roads)
{
    double total = 0;
    for (int row = 0; row < roads->row_count; row++)
        if (roads->street_of[row] == row)
            total += measured_length(&roads->network->lines, row);
    return total / MAX(roads->network->graph.edges.count, 1);
}

/* A radius is in the unit of the edges' lengths, which need not be the geometry's. */
static double way_in_lengths(const Network *network, const Access *access)
{
    int row = network->origins[access->point.edge].row;
    double measured = measured_length(&network->lines, row);
    return measured > 0 ? access->length * (network->row_lengths[row] / measured) : 0;
}

void warn_of_attaching(const EdgesSource *edges, const AttachedSource *sources, int count, double radius)
{
    if (edges->is_described || !edges->network->has_geometry)
        return;
    NotedPoints on_scraps = {0}, moved = {0};
    double far = FAR_IN_EDGES * mean_edge_length(&edges->roads), furthest = 0;
    for (const AttachedSource *source = sources; source < sources + count; source++) {
        for (int i = 0; i < source->count; i++) {
            const Access *access = &source->accesses[i];
            if (access->point.edge == NONE || access->is_named)
                continue;
            if (edges->roads.kinds[access->point.edge] == ROAD_SCRAP)
                note_point(&on_scraps, source, i);
            if (isfinite(radius) ? way_in_lengths(edges->network, access) > limit_with_tolerance(radius)
                                 : access->length > far) {
                note_point(&moved, source, i);
                furthest = MAX(furthest, access->length);
            }
        }
    }
    if (on_scraps.count)
        warn_of_edges(
            psprintf(
                "edges: %d %s attached to a scrap that is cut off from the main network, starting with %s",
                on_scraps.count, on_scraps.count == 1 ? "point is" : "points are", on_scraps.first),
            hint_to_use(&edges->suggestion));
    if (moved.count)
        warn_of_edges(
            psprintf("edges: %d %s moved further than %s to reach the network, by up to %.6g at no cost, "
                     "starting with %s",
                     moved.count, moved.count == 1 ? "point is" : "points are",
                     isfinite(radius) ? "the radius" : "ten mean edge lengths", furthest, moved.first),
            hint_to_use(&edges->suggestion));
}

void warn_of_far_points(const AttachedSource *source, const char *what)
{
    int count = 0, first = NONE;
    double furthest = 0;
    for (int i = source->count - 1; i >= 0; i--) {
        if (!source->accesses[i].is_too_far)
            continue;
        count++;
        first = i;
        furthest = MAX(furthest, source->accesses[i].length);
    }
    if (count == 0)
        return;
    const char *name =
        source->ids ? psprintf("id %s", id_name(source->ids[first])) : psprintf("point %d", first + 1);
    ereport(WARNING,
            errmsg("%d of the %s %s left out, being further from the network than max_access: %s%s", count,
                   what, count == 1 ? "is" : "are", name, count == 1 ? "" : ", ..."),
            errhint("To keep all %s, pass max_access => %.0f to staloc.network.", what, ceil(furthest)));
}
