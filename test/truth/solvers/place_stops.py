"""place_stops for all demand, against covering by spots between the crossings of tracks and circles."""

import math

import numpy

from case import Case, Reference, require, require_near
from covering import ALL_METHODS, CoverAll, Sets, lacks_structure
from draws import Table, draw_numbers, draw_points, draw_size, line_text, point_text

# A distance this near to the radius may count either way, unless it is between whole coordinates.
DOUBT = 1e-7


def draw_track(random, points):
    """Parallel to an axis at whole coordinates, where circles touch exactly, or through some points."""
    x, y = (round(value) + random.choice((0, 50)) for value in random.choice(points))
    kind = random.randrange(3)
    if kind == 0:
        return [(x - 600, y), (x + 600, y)]
    if kind == 1:
        return [(x, y - 600), (x, y + 600)]
    return [(x + 0.3, y + 0.7), *random.sample(points, random.randint(1, 3))]


def crossings(start, end, points, radius):
    """The shares of a segment at which it enters, touches or leaves a circle, and those of its ends."""
    along, offsets = numpy.subtract(end, start), points - start
    length = math.hypot(*along)
    feet = offsets @ along / length
    gaps = numpy.abs(offsets[:, 0] * along[1] - offsets[:, 1] * along[0]) / length
    is_near = gaps <= radius + DOUBT
    halves = numpy.sqrt(numpy.maximum(radius ** 2 - gaps[is_near] ** 2, 0))
    lengths = numpy.concatenate((feet[is_near] - halves, feet[is_near] + halves, [0, length]))
    return numpy.unique(numpy.clip(lengths / length, 0, 1))


def is_on_segment(spot, start, end):
    """Exactly, which only a segment parallel to an axis can show."""
    return ((start[0] == end[0] or start[1] == end[1])
            and all(min(a, b) <= value <= max(a, b) for value, a, b in zip(spot, start, end)))


def undominated(offers):
    """Of a dictionary from sets of points to costs."""
    kept = []
    for points, cost in sorted(offers.items(), key=lambda offer: -len(offer[0])):
        if points and not any(price <= cost and points <= other for other, price in kept):
            kept.append((points, cost))
    return kept


class PlaceStops(Case):
    function = "place_stops"
    methods = ALL_METHODS
    most_points = 300

    def __init__(self, random):
        points = draw_points(random, draw_size(random, most=self.most_points))
        self.points = numpy.array(points, float)
        self.weights = draw_numbers(random, len(points))
        self.tracks = [draw_track(random, points) for _ in range(random.randint(1, 10))]
        self.costs = draw_numbers(random, len(self.tracks))
        self.radius = random.choice((50, 100, 125, 150, 250, 87.31))
        existing = [(round(x) + 10, round(y)) for x, y in random.sample(points, random.choice((0, 0, 2)))]
        self.open = set(range(len(points)))
        for spot in existing:
            self.open -= self.within(spot, self.radius)
        self.find_sets()
        self.arguments = {
            "tracks": Table("id bigint, geom geometry, cost float8",
                            zip(range(len(self.tracks)), map(line_text, self.tracks), self.costs)),
            "demand": Table("id bigint, geom geometry, weight float8",
                            zip(range(len(points)), map(point_text, points), self.weights)),
            "existing": Table("geom geometry", zip(map(point_text, existing))) if existing else None,
            "radius": self.radius}
        self.goal = self.draw_goal(random, set().union(*self.sets.covers))

    def draw_goal(self, random, reachable):
        return CoverAll(reachable)

    def within(self, spot, radius):
        distances = numpy.sqrt(((self.points - spot) ** 2).sum(axis=1))
        return frozenset(numpy.flatnonzero(distances <= radius).tolist()) & self.open

    def sure_reach(self, spot, start, end):
        whole = numpy.round(spot)
        if is_on_segment(whole, start, end) and math.dist(whole, spot) < DOUBT:
            return self.within(whole, self.radius)
        return self.within(spot, self.radius - DOUBT)

    def find_sets(self):
        """The sets are complete if no spot may reach more than one of them does."""
        sure, possible = {}, {}
        for track, cost in zip(self.tracks, self.costs):
            for start, end in zip(track, track[1:]):
                if start == end:
                    continue
                shares = crossings(start, end, self.points, self.radius)
                for share in numpy.concatenate((shares, (shares[1:] + shares[:-1]) / 2)):
                    spot = start + share * numpy.subtract(end, start)
                    for offers, reach in ((sure, self.sure_reach(spot, start, end)),
                                          (possible, self.within(spot, self.radius + DOUBT))):
                        offers[reach] = min(offers.get(reach, math.inf), cost)
        kept = undominated(sure)
        self.sets = Sets([set(points) for points, _ in kept], [cost for _, cost in kept])
        self.is_complete = set(undominated(possible)) == set(kept)
        self.is_reach_known = set().union(*possible) == set().union(*sure)

    def reference(self):
        if not self.is_reach_known:
            return Reference(None, False)
        if not self.sets.covers:
            return Reference(0, True)
        reference = self.goal.reference(self.sets)
        return Reference(reference.objective, reference.is_proven and self.is_complete)

    def check_stop(self, row, cursor):
        cursor.execute("SELECT ST_X(stop) AS x, ST_Y(stop) AS y,"
                       "       ST_Distance(stop, ST_LineInterpolatePoint(%s::geometry, %s)) AS distance"
                       " FROM CAST(%s AS geometry) AS stop",
                       (line_text(self.tracks[row.track_id]), row.fraction, row.geom))
        stop = cursor.fetchone()
        require(stop.distance < DOUBT, "a stop is at its fraction of its track")
        require(row.cost == self.costs[row.track_id], "a stop costs what its track asks")
        require(sorted(row.covers) == sorted(self.within((stop.x, stop.y), self.radius)),
                "a stop lists the open demand in its reach")
        require_near(row.weight, math.fsum(self.weights[point] for point in row.covers), "a stop's weight")

    def replay(self, rows, cursor):
        for row in rows:
            self.check_stop(row, cursor)
        covered = set().union(*(row.covers for row in rows))
        return self.goal.objective(covered, len(rows), math.fsum(row.cost for row in rows))

    def may_refuse(self, code, message, options, reference):
        return lacks_structure(code, options)


CASE = PlaceStops
