#include "geo/reach.h"
#include "harness.h"

static Space earth(void)
{
    return space_on_ellipsoid(6378137, 1 / 298.257223563);
}

static double geodesic(const Space *space, Point a, Point b)
{
    double length;
    geod_inverse(&space->ellipsoid, a.y, a.x, b.y, b.x, &length, NULL, NULL);
    return length;
}

/* Often at a pole or on the date line. */
static Point anywhere(Random *random)
{
    Point at = {360 * random_share(random) - 180, 180 * random_share(random) - 90};
    int special = random_below(random, 6);
    if (special == 0)
        at.x = 180;
    if (special == 1)
        at.y = 89.99;
    return at;
}

static Point near_to(Random *random, const Space *space, Point from, double distance)
{
    Point to;
    geod_direct(&space->ellipsoid, from.y, from.x, 360 * random_share(random),
                distance * random_share(random), &to.y, &to.x, NULL);
    return to;
}

static void distances_are_geodesic(Random *random)
{
    Space space = earth();
    Place a = place_of(&space, anywhere(random));
    Place b = place_of(&space, near_to(random, &space, a.at, pow(10, 7.3 * random_share(random))));
    double length = geodesic(&space, a.at, b.at);
    EXPECT_NEAR(space_distance(&space, &a, &b), length, 2e-7);
    EXPECT(space_safe_chord(&space, length) <= sqrt(chord_squared(a.xyz, b.xyz)) + 1e-7);
}

static void the_index_finds_what_a_scan_does(Random *random)
{
    Space space = {0};
    int count = random_below(random, 300);
    Place *places = NEW(Place, count + 2);
    for (int i = 0; i < count + 2; i++)
        places[i] = place_of(&space, (Point){random_below(random, 30), random_below(random, 30)});
    PointIndex index = index_build(&space, places, count);
    double radius = random_below(random, 8);
    Ints round = {0}, along = {0};
    index_within(&index, &places[count], radius, &round);
    index_near_segment(&index, places[count].xyz, places[count + 1].xyz, radius, &along);
    int scanned_round = 0, scanned_along = 0;
    for (int i = 0; i < count; i++) {
        if (space_within(&space, &places[count], &places[i], radius))
            scanned_round++;
        if (segment_gap_squared(places[count].xyz, places[count + 1].xyz, places[i].xyz) <= radius * radius)
            scanned_along++;
    }
    EXPECT_EQUAL(round.count, scanned_round);
    EXPECT_EQUAL(along.count, scanned_along);
}

static void an_index_along_a_curve_finds_the_same(Random *random)
{
    static const Space space;
    int count = random_between(random, 20000, 21000);
    Place *places = NEW(Place, count);
    for (int i = 0; i < count; i++)
        places[i] = place_of(&space, (Point){random_below(random, 300), random_below(random, 100)});
    if (random_below(random, 3) == 0)
        places[0] = place_of(&space, (Point){1e12, 0});
    PointIndex index = index_build_for_radius(&space, places, count, 5);
    Ints found = {0};
    for (int query = 0; query < 10; query++) {
        const Place *centre = &places[random_below(random, count)];
        index_within(&index, centre, 5, &found);
        const bool *is_found = flags_of(&found, count);
        for (int i = 0; i < count; i++)
            EXPECT(is_found[i] == space_within(&space, centre, &places[i], 5));
    }
}

static void stretches_on_the_ellipsoid_match_samples(Random *random)
{
    Space space = earth();
    double radius = pow(10, 1 + 4.5 * random_share(random));
    Point start = anywhere(random), points[5];
    Lines lines = lines_new();
    lines.great_circles = random_below(random, 2);
    for (int i = 0; i < 5; i++) {
        PUSH(lines.vertices, near_to(random, &space, start, 2 * radius));
        points[i] = near_to(random, &space, start, 2 * radius);
    }
    lines_close_part(&lines);
    PointIndex index = index_build(&space, places_of(&space, points, 5), 5);
    Path path = path_new(&space);
    Reach reach = reach_new(&index);
    path_load(&path, &lines, 0);
    reach_find(&reach, &path, radius);

    double length = LAST(path.positions);
    for (int sample = 0; sample < 200; sample++) {
        double position = length * random_share(random);
        bool inside = false;
        for (int i = 0; i < reach.stretches.count; i++) {
            Stretch stretch = reach.stretches.items[i];
            if (stretch.point == sample % 5 && stretch.from <= position && position <= stretch.to)
                inside = true;
        }
        double distance = geodesic(&space, path_at(&path, position).at, points[sample % 5]);
        if (inside)
            EXPECT(distance <= radius);
        else
            EXPECT(distance > radius);
    }
    for (int i = 0; i < reach.stretches.count; i++) {
        Stretch stretch = reach.stretches.items[i];
        if (stretch.from > 0)
            EXPECT_NEAR(geodesic(&space, path_at(&path, stretch.from).at, points[stretch.point]), radius,
                        1e-6);
    }
}

int main(void)
{
    TRIALS(distances_are_geodesic, 20000);
    TRIALS(the_index_finds_what_a_scan_does, 500);
    TRIALS(an_index_along_a_curve_finds_the_same, 6);
    TRIALS(stretches_on_the_ellipsoid_match_samples, 600);
    return finish_tests();
}
