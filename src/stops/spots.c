/*
 * Each part of a track is cut into equal stretches, with a spot in the middle of each. A stop anywhere on a
 * stretch reaches only points that are within the radius plus the leeway of its spot, at the same cost. So
 * the spots with that wider radius bound all positions, and with the true radius they are real stops.
 */
#include "stops/spots.h"

#include "travel/discs.h"
#include "travel/straight.h"

/* The points in reach are counted at so many vertices. */
enum { PROBES = 128 };
/* Measured: of the sweep per point in reach, and of a disc per root of its points. */
static const double SECONDS_PER_PART = 50e-9, SECONDS_PER_VERTEX = 1e-9, SECONDS_PER_PEAK = 1.5e-9;
static const double SECONDS_PER_DISC = 200e-9;
/* The candidates may take this share of the time limit, and this long in any case. */
static const double SWEEP_SHARE = 0.35, SHORT_SWEEP = 2;
/* The spots' discs aim at this share. The gap that they leave is about the leeway's share of the radius. */
static const double DISCS_SHARE = 0.25, LEAST_LEEWAY = 0.002, MOST_LEEWAY = 0.05;

/* No unit of a position on a path is longer. On an ellipsoid, that is a degree at a pole. */
static double longest_unit(const Space *space)
{
    if (!space->is_ellipsoid)
        return 1;
    return space->ellipsoid.a / sqrt(1 - space->eccentricity2) * M_PI / 180;
}

double spots_leeway_for(const Lines *tracks, const PointIndex *demand, double radius, double seconds)
{
    int vertices = tracks->vertices.count, parts = tracks->first_vertex.count - 1;
    int probes = MIN(PROBES, vertices);
    if (radius == 0 || probes == 0)
        return 0;
    double mean = 0, mean_square = 0, length = 0;
    Ints near = {0};
    for (int64_t probe = 0; probe < probes; probe++) {
        Vec3 at = place_of(demand->space, tracks->vertices.items[probe * vertices / probes]).xyz;
        index_near_segment(demand, at, at, radius, &near);
        mean += (double)near.count / probes;
        mean_square += (double)near.count * near.count / probes;
    }
    memory_free(near.items);
    for (int track = 0; track < tracks->count; track++) {
        length += lines_coordinate_length(demand->space, tracks, track) * longest_unit(demand->space);
        poll_at(track);
    }
    /* With k points in reach, there are about k / pi peaks in the length of a radius. */
    double sweep = mean * (SECONDS_PER_PART * parts + SECONDS_PER_VERTEX * vertices) +
                   mean_square * SECONDS_PER_PEAK * length / (M_PI * radius);
    if (sweep <= MAX(SWEEP_SHARE * seconds, SHORT_SWEEP))
        return 0;
    double per_spot = 2 * SECONDS_PER_DISC * sqrt(mean),
           affordable = DISCS_SHARE * seconds / per_spot - parts;
    double leeway = clamp(length / MAX(2 * affordable, 1), LEAST_LEEWAY * radius, MOST_LEEWAY * radius);
    return per_spot * (parts + length / (2 * leeway)) < sweep ? leeway : 0;
}

Spots spots_along(const Space *space, const Lines *tracks, const double *costs, double leeway)
{
    VECTOR(Stop) stops = {0};
    Path path = path_new(space);
    double rounding = 0;
    for (int track = 0; track < tracks->count; track++) {
        double length = lines_coordinate_length(space, tracks, track), part_start = 0;
        for (int part = tracks->first_part.items[track]; part < tracks->first_part.items[track + 1]; part++) {
            path_load(&path, tracks, part);
            double end = LAST(path.positions), count = MAX(ceil(end * longest_unit(space) / (2 * leeway)), 1);
            for (int64_t i = 0; (double)i < count; i++) {
                double position = end * ((double)i + 0.5) / count;
                double fraction = length > 0 ? clamp((part_start + position) / length, 0, 1) : 0;
                PUSH(stops, (Stop){.track = track, .fraction = fraction, .at = path_at(&path, position).at});
                rounding = MAX(rounding, space_resolution(space, LAST(stops).at, end) + path.sag);
                poll_at(stops.count);
            }
            part_start += end;
        }
    }
    Spots spots = {.count = stops.count,
                   .stops = stops.items,
                   .costs = NEW(double, stops.count),
                   .leeway = leeway + 2 * rounding};
    for (int i = 0; i < spots.count; i++)
        spots.costs[i] = costs[spots.stops[i].track];
    return spots;
}

Spans spots_reach(const Spots *spots, const PointIndex *demand, double radius)
{
    Place *places = NEW(Place, spots->count);
    for (int i = 0; i < spots->count; i++) {
        places[i] = place_of(demand->space, spots->stops[i].at);
        poll_at(i);
    }
    TravelPlaces ends = {.space = demand->space, .sites = places, .demand = demand->places};
    return discs_within(travel_straight(ends, spots->count, demand->count), NULL, radius).spans;
}
