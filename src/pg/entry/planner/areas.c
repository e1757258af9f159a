/* PostGIS decides what is inside, so that ST_Intersects agrees at the rim. An index picks the points to ask
 * about. */
#include "pg/entry/planner/areas.h"

#include "utils/memutils.h"

#include "geo/index.h"
#include "travel/nearby.h"
#include "travel/table.h"

/* A cap that holds the vertices holds the great circles between them, if it is well within a hemisphere. */
static const double WIDEST_CAP_CHORD = 8e6, CAP_MARGIN = 1.02;

typedef VECTOR(Pair) Pairs;

typedef struct {
    Postgis *postgis;
    Oid type;
    int srid;
    const Point *points;
    Space space; /* geometry is planar even in degrees */
    PointIndex index;
    Shape vertices;
    Bytes ewkb;
    Ints found;
} Containment;

bytea *area_of_site(const SiteInput *input, int site)
{
    const Column *geom = input->site_geom;
    return geom->areas.count ? geom->areas.items[input->site_rows[site]] : NULL;
}

static void find_near_area(Containment *inside, bytea *area)
{
    const bytea *vertices = postgis_vertices(inside->postgis, area);
    ewkb_read((const unsigned char *)VARDATA(vertices), VARSIZE(vertices) - VARHDRSZ, &inside->vertices);
    const Points *points = &inside->vertices.points;
    Vec3 centre = place_of(&inside->space, points->items[0]).xyz;
    double reach = 0;
    for (int i = 0; i < points->count; i++)
        reach = MAX(reach,
                    CAP_MARGIN * sqrt(chord_squared(centre, place_of(&inside->space, points->items[i]).xyz)));
    if (inside->space.is_ellipsoid && reach > WIDEST_CAP_CHORD)
        reach = 2 * WIDEST_CAP_CHORD;
    index_near_segment(&inside->index, centre, centre, reach, &inside->found);
}

static Datum point_value(Containment *inside, Point point)
{
    inside->ewkb.count = VARHDRSZ;
    ewkb_write_point(&inside->ewkb, inside->srid, point);
    SET_VARSIZE(inside->ewkb.items, inside->ewkb.count);
    return postgis_from_ewkb_as(inside->postgis, (bytea *)inside->ewkb.items, inside->type);
}

/* Leaves the points in `found`. PostGIS keeps its index of the polygon with the function. */
static void find_inside_area(Containment *inside, bytea *area)
{
    MemoryContext for_area =
        AllocSetContextCreate(CurrentMemoryContext, "staloc area", ALLOCSET_DEFAULT_SIZES);
    MemoryContext for_point = AllocSetContextCreate(for_area, "staloc point", ALLOCSET_DEFAULT_SIZES);
    MemoryContext before = MemoryContextSwitchTo(for_area);
    find_near_area(inside, area);
    FmgrInfo intersects;
    postgis_find_intersects(inside->postgis, inside->type, &intersects);
    Datum polygon = postgis_from_ewkb_as(inside->postgis, area, inside->type);
    MemoryContextSwitchTo(for_point);
    int kept = 0;
    for (int i = 0; i < inside->found.count; i++) {
        host_poll();
        int demand = inside->found.items[i];
        if (DatumGetBool(FunctionCall2(&intersects, polygon, point_value(inside, inside->points[demand]))))
            inside->found.items[kept++] = demand;
        MemoryContextReset(for_point);
    }
    inside->found.count = kept;
    MemoryContextSwitchTo(before);
    MemoryContextDelete(for_area);
}

static void add_pairs_inside(Call *call, const SiteInput *input, const bool *is_area, Pairs *pairs)
{
    Travel *travel = input->problem.travel;
    Containment inside = {.postgis = frame_postgis(&call->frame),
                          .type = input->site_geom->value_type,
                          .srid = call->frame.srid,
                          .points = input->demand_points,
                          .vertices = shape_new()};
    if (inside.type == inside.postgis->geography_type)
        inside.space = call->frame.space;
    RESERVE(inside.ewkb, VARHDRSZ);
    inside.index = index_build(&inside.space, places_of(&inside.space, inside.points, travel->demand_count),
                               travel->demand_count);
    double *distances = NEW(double, travel->demand_count);
    for (int site = 0; site < travel->site_count; site++) {
        if (!is_area[site])
            continue;
        find_inside_area(&inside, area_of_site(input, site));
        travel_between(travel, site, inside.found.items, inside.found.count, distances);
        for (int i = 0; i < inside.found.count; i++)
            if (isfinite(distances[i]))
                PUSH(*pairs, (Pair){.demand = inside.found.items[i], .site = site, .distance = distances[i]});
    }
}

static void add_pairs_within(Travel *travel, const bool *is_area, const double *radii, Pairs *pairs)
{
    Ints sites = {0};
    double widest = 0;
    for (int site = 0; site < travel->site_count; site++) {
        if (!is_area[site]) {
            PUSH(sites, site);
            widest = MAX(widest, radii[site]);
        }
    }
    if (sites.count == 0)
        return;
    Nearby nearby = nearby_new(travel, &sites);
    for (int demand = 0; demand < travel->demand_count; demand++) {
        host_poll();
        nearby_search(&nearby, demand, 0, travel_radius(travel, widest));
        for (int i = 0; i < nearby.found.count; i++) {
            Keyed site = nearby.found.items[i];
            if (travel_reaches(travel, site.index, demand, site.key, radii[site.index]))
                PUSH(*pairs, (Pair){.demand = demand, .site = site.index, .distance = site.key});
        }
    }
}

Travel *travel_within_areas(Call *call, const SiteInput *input, const bool *is_area, const double *radii)
{
    Travel *travel = input->problem.travel;
    if (travel->demand_count == 0)
        return travel;
    if (!input->demand_points)
        fail(FAILURE_INPUT, "Give demand a column \"geom\", or pass a radius.",
             "a polygon site serves the demand inside it, but demand has no geometry");
    run_phase("matrix");
    Pairs pairs = {0};
    RESERVE(pairs, 1);
    Scope scope = scope_open();
    add_pairs_inside(call, input, is_area, &pairs);
    add_pairs_within(travel, is_area, radii, &pairs);
    scope_close(scope);
    travel = travel_by_table(pairs.items, pairs.count, travel->site_count, travel->demand_count);
    memory_free(pairs.items);
    return travel;
}
