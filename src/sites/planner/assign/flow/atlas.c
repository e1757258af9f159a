/*
 * The points are halved again and again, and each group passes on to its halves only the sites that could be
 * the cheapest for one of its points. Let b be the cheapest at the group's centre. Moving r away from there
 * changes the distance to a site j, less that to b, by at most r |e_j - e_b| + r^2 / 2 d_b, where e are the
 * directions to them, as distance is convex and bends little far away. It never changes it by more than 2 r.
 */
#include "sites/planner/assign/flow/atlas.h"

enum {
    FEWEST_POINTS = 500, /* below this, even complete lists are cheap */
    LEAF_POINTS = 16,
    WORK_PER_SITE = 6
};

/* A geodesic passes its chord c by less than this times c^3 / R^2, with R the least radius of curvature. */
static const double GEODESIC_EXCESS = 0.16;

/* As a share of the map's radius. Over it, a group's rates should differ by no more than its places do. */
static const double USUAL_DETOUR = 0.15;

typedef struct {
    Vec3 centre;
    double radius;
    double least_rate, most_rate; /* per unit of load and distance */
    int first, end;               /* in the order of points */
    int second_half;              /* the first follows at once; NONE in a leaf */
} PointGroup;

struct FlowAtlas {
    Ints order;
    VECTOR(PointGroup) groups;
    double bulge; /* what a distance can have beyond its chord, per cube of that */
};

static double coordinate(Vec3 at, int axis)
{
    const double coordinates[] = {at.x, at.y, at.z};
    return coordinates[axis];
}

/* Returns the axis along which the group is widest. */
static int measure_group(const FacilityModel *model, const Keyed *points, PointGroup *group)
{
    const Place *places = model->ways->travel->places->demand;
    Vec3 low = {INFINITY, INFINITY, INFINITY}, high = {-INFINITY, -INFINITY, -INFINITY};
    group->least_rate = INFINITY;
    for (int i = group->first; i < group->end; i++) {
        int demand = points[i].index;
        Vec3 at = places[demand].xyz;
        low = (Vec3){MIN(low.x, at.x), MIN(low.y, at.y), MIN(low.z, at.z)};
        high = (Vec3){MAX(high.x, at.x), MAX(high.y, at.y), MAX(high.z, at.z)};
        double rate = model->ways->rates[demand] / model->loads[demand];
        group->least_rate = MIN(group->least_rate, rate);
        group->most_rate = MAX(group->most_rate, rate);
        poll_at(i);
    }
    group->centre = (Vec3){(low.x + high.x) / 2, (low.y + high.y) / 2, (low.z + high.z) / 2};
    group->radius = MAX(chord_between(group->centre, low), chord_between(group->centre, high));
    Vec3 width = {high.x - low.x, high.y - low.y, high.z - low.z};
    int axis = width.y > width.x;
    return width.z > coordinate(width, axis) ? 2 : axis;
}

static void add_group(FlowAtlas *atlas, const FacilityModel *model, Keyed *points, int first, int end)
{
    PointGroup group = {.first = first, .end = end, .second_half = NONE};
    int axis = measure_group(model, points, &group), number = atlas->groups.count;
    PUSH(atlas->groups, group);
    if (end - first <= LEAF_POINTS)
        return;
    double reach = USUAL_DETOUR * atlas->groups.items[0].radius;
    bool is_cut_by_rate = (group.most_rate - group.least_rate) * reach > group.most_rate * group.radius;
    for (int i = first; i < end; i++) {
        int demand = points[i].index;
        if (is_cut_by_rate)
            points[i].key = model->ways->rates[demand] / model->loads[demand];
        else
            points[i].key = coordinate(model->ways->travel->places->demand[demand].xyz, axis);
    }
    int middle = first + (end - first) / 2;
    select_smallest(points + first, end - first, middle - first);
    add_group(atlas, model, points, first, middle);
    atlas->groups.items[number].second_half = atlas->groups.count;
    add_group(atlas, model, points, middle, end);
}

FlowAtlas *flow_atlas_new(const FacilityModel *model)
{
    if (model->demand_count < FEWEST_POINTS || !facility_ways_are_straight(model))
        return NULL;
    FlowAtlas *atlas = NEW(FlowAtlas, 1);
    const Space *space = model->ways->travel->places->space;
    if (space->is_ellipsoid) {
        double radius = space->ellipsoid.a * (1 - space->eccentricity2);
        atlas->bulge = GEODESIC_EXCESS / (radius * radius);
    }
    KeyedVector points = {0};
    for (int demand = 0; demand < model->demand_count; demand++)
        if (model->loads[demand] > 0)
            PUSH(points, (Keyed){.index = demand});
    if (points.count > 0)
        add_group(atlas, model, points.items, 0, points.count);
    for (int i = 0; i < points.count; i++)
        PUSH(atlas->order, points.items[i].index);
    memory_free(points.items);
    return atlas;
}

typedef struct {
    const FlowAtlas *atlas;
    const AtlasQuery *query;
    int *wanted_before;       /* per position in the order of points */
    VECTOR(PricedSite) stack; /* the sites of each group on the way down */
    double *chords;
    int64_t work;
} AtlasSearch;

static Vec3 direction(Vec3 from, Vec3 to, double chord)
{
    double scale = chord > 0 ? 1 / chord : 0;
    return (Vec3){(to.x - from.x) * scale, (to.y - from.y) * scale, (to.z - from.z) * scale};
}

/* Pushes those of the stack's sites from `first` on that the group needs. */
static void filter_sites(AtlasSearch *search, const PointGroup *group, int first)
{
    int count = search->stack.count - first, best = 0;
    RESERVE(search->stack, count);
    const PricedSite *sites = search->stack.items + first;
    double *chords = search->chords, least = INFINITY, radius = group->radius;
    for (int i = 0; i < count; i++) {
        chords[i] = chord_between(group->centre, sites[i].xyz);
        double priced = group->most_rate * chords[i] + sites[i].price;
        if (priced < least) {
            least = priced;
            best = i;
        }
    }
    double reach = chords[best] + radius,
           bend = chords[best] > 0 ? radius * radius / (2 * chords[best]) : INFINITY;
    double doubt = reach * (search->atlas->bulge * reach * reach + FILTER_MARGIN);
    double bar = sites[best].price + search->query->slack + FILTER_MARGIN * fabs(least);
    Vec3 centre = group->centre, way = direction(centre, sites[best].xyz, chords[best]);
    double least_rate = group->least_rate, most_rate = group->most_rate, nearest = chords[best] + doubt;
    PricedSite *next = search->stack.items + search->stack.count;
    /* Without branches, which would be mispredicted. */
    for (int i = 0; i < count; i++) {
        double cosine = vec_dot(way, vec_minus(sites[i].xyz, centre)) / (chords[i] + DBL_MIN);
        double shift = bend + radius * sqrt(fabs(2 - 2 * cosine) + SUM_ERROR);
        double detour = chords[i] - nearest - MIN(shift, 2 * radius);
        *next = sites[i];
        next += sites[i].price + MIN(detour * least_rate, detour * most_rate) <= bar;
    }
    search->stack.count = (int)(next - search->stack.items);
    search->work += WORK_PER_SITE * (int64_t)count;
}

static void search_group(AtlasSearch *search, int number, int first)
{
    const PointGroup *group = &search->atlas->groups.items[number];
    const AtlasQuery *query = search->query;
    if (search->wanted_before[group->end] == search->wanted_before[group->first])
        return;
    host_poll();
    int own = search->stack.count;
    filter_sites(search, group, first);
    if (group->second_half != NONE) {
        search_group(search, number + 1, own);
        search_group(search, group->second_half, own);
    } else {
        for (int i = group->first; i < group->end; i++) {
            int demand = search->atlas->order.items[i];
            if (query->is_wanted[demand])
                query->visit(query->context, demand, search->stack.items + own, search->stack.count - own);
        }
    }
    search->stack.count = own;
}

int64_t flow_atlas_search(const FlowAtlas *atlas, const AtlasQuery *query)
{
    if (atlas->order.count == 0 || query->site_count == 0)
        return 0;
    Scope scope = scope_open();
    AtlasSearch search = {.atlas = atlas,
                          .query = query,
                          .wanted_before = NEW(int, atlas->order.count + 1),
                          .chords = NEW(double, query->site_count),
                          .work = atlas->order.count};
    for (int i = 0; i < atlas->order.count; i++)
        search.wanted_before[i + 1] = search.wanted_before[i] + query->is_wanted[atlas->order.items[i]];
    search.stack.items = COPY(query->sites, query->site_count);
    search.stack.count = search.stack.capacity = query->site_count;
    search_group(&search, 0, 0);
    scope_close(scope);
    return search.work;
}
