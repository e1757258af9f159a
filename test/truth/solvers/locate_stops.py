"""locate_stops on blocks of streets, on which some optimal plan has its stops at half steps.

With a spacing, or without edges, the steps are only a sample, which staloc's bound must not pass.
"""

import math
from itertools import combinations

import numpy
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from case import Case, Reference, require, require_near
from draws import OFFSETS, Described, Table, draw_numbers, draw_size, line_text, point_text
from highs import Model

# Ten metres, in degrees of longitude and latitude at the origin.
LONLAT_ORIGIN, LONLAT_STEP = (9.5, 47), (10 / 76055.998, 10 / 111170.84)
# In steps. Degrees do not make whole metres, so there each limit is eased, by too little to matter.
MARGIN, EASE = 1e-3, 0.02


class LocateStops(Case):
    """Places are pairs in steps. A block is its two ends, and its cost per step each way."""

    function = "locate_stops"
    methods = ("greedy", "local_search", "mip")
    effort = 2

    def __init__(self, random):
        self.spacing = random.choice((0, random.randint(3, 12)))
        self.has_edges, self.is_lonlat = random.random() < 0.85, random.random() < 0.25
        self.ease = EASE if self.is_lonlat or not self.has_edges else 0
        self.origin = LONLAT_ORIGIN if self.is_lonlat else random.choice(OFFSETS)
        self.unit = 10 if self.is_lonlat else random.choice((1, 12.3))
        self.radius, self.corridor = random.randint(2, 12), random.randint(0, 2) * self.has_edges
        count = draw_size(random, most=60 if self.spacing else 400)
        self.arguments = {"on_unreachable": "ignore",
                          "min_spacing": (self.spacing - self.ease) * self.unit if self.spacing else None}
        self.draw_blocks(random, 2 + round(math.sqrt(count) / 3))
        self.draw_routes(random)
        self.draw_people(random, count)
        self.draw_goal(random)

    def text(self, *places):
        steps = LONLAT_STEP if self.is_lonlat else (self.unit, self.unit)
        points = [tuple(start + step * at for start, step, at in zip(self.origin, steps, place))
                  for place in places]
        shape = point_text(*points) if len(points) == 1 else line_text(points)
        return "SRID=4326;" * self.is_lonlat + shape

    def draw_blocks(self, random, side):
        xs, ys = (numpy.cumsum(random.choices(range(5, 10), k=side)).tolist() for _ in range(2))
        pairs = [((a, y), (b, y)) for y in ys for a, b in zip(xs, xs[1:])]
        pairs += [((x, a), (x, b)) for x in xs for a, b in zip(ys, ys[1:])]
        travel = random.choice(("from_site", "to_site", "two_way") + (None,) * (not self.is_lonlat))
        paces = [(1, 1)] * 6 + [(1, 2), (2, 2), (1, -1), (-1, 1)] * bool(travel)
        self.blocks = [(*random.sample(pair, 2), *random.choice(paces))
                       for pair in random.sample(pairs, round(0.85 * len(pairs)))]
        self.nodes, costs = {}, {}
        for start, end, *both in self.blocks:
            if travel == "two_way":
                both = [min(pace for pace in both if pace > 0)] * 2
            along = [self.nodes.setdefault(place, len(self.nodes)) for place in half_steps(start, end)]
            for pace, way in zip(both, (along, along[::-1])):
                costs.update({arc: pace / 2 for arc in zip(way, way[1:]) if pace > 0})
        tails, heads = numpy.array(list(costs), "int32").T
        arcs = csr_array((list(costs.values()), (tails, heads)), shape=(len(self.nodes),) * 2)
        self.outwards = arcs.T.tocsr() if travel == "to_site" else arcs
        self.parts = connected_components(arcs, connection="strong")[1]
        self.scale = 1 if travel and self.has_edges else self.unit  # of a step's cost
        self.arguments["radius"] = (self.radius + self.ease) * self.scale
        if self.has_edges:
            rows = [(self.text(start, end), *(pace * math.dist(start, end) for pace in both))
                    for start, end, *both in self.blocks]
            self.arguments["corridor"] = (self.corridor + self.ease) * self.unit
            self.arguments["edges"] = Described(
                Table("geom geometry, time float8, reverse_time float8", rows),
                f"cost => 'time', travel => '{travel}', access_cost => {1 / self.unit}, min_part => 0"
            ) if travel else Table("geom geometry", (row[:1] for row in rows))

    def draw_routes(self, random):
        count = random.randint(1, len(self.blocks))
        self.routes = [block[:2] for block in random.choices(self.blocks, k=count)]
        self.costs = draw_numbers(random, len(self.routes), ("unit", "unit", "whole", "cents", "zeros"))
        self.arguments["routes"] = Table("id bigint, geom geometry, cost float8", (
            (index, self.text(*route), self.costs[index]) for index, route in enumerate(self.routes)))

    def draw_doors(self, random, count):
        """Each is its place and its node, on a block that one can also leave, in a part that is no scrap."""
        sound = [block for block in self.blocks if self.part_of(block[0]) == self.part_of(block[1])]
        largest = max((self.part_of(block[0]) for block in sound), default=None,
                      key=lambda part: (self.parts == part).sum())
        sound = [block for block in sound if self.part_of(block[0]) == largest]
        doors = []
        for start, end, *_ in random.choices(sound, k=count) if sound else ():
            steps = half_steps(start, end)[::2]
            index = random.randrange(len(steps))
            (x, y), aside = steps[index], random.randint(-1, 1) * (1 < index < len(steps) - 2)
            if self.is_lonlat and index in (0, len(steps) - 1):
                x, y = steps[1]
            doors.append(((x + aside, y) if start[0] == end[0] else (x, y + aside), (x, y)))
        return doors

    def part_of(self, place):
        return self.parts[self.nodes[place]]

    def draw_people(self, random, count):
        self.homes = self.draw_doors(random, count)
        styles = ("unit", "whole", "cents", "zeros")
        self.weights = numpy.array(draw_numbers(random, len(self.homes), styles), float)
        self.arguments["demand"] = Table("id bigint, geom geometry, weight float8", (
            (index, self.text(home), self.weights[index]) for index, (home, _) in enumerate(self.homes)))
        # Beside more circles than this, there may be room for a stop but no step.
        most_existing = int(self.has_edges) if self.spacing else 3
        self.existing = self.draw_doors(random, random.randint(0, most_existing))
        self.arguments["existing"] = Table("geom geometry", ([self.text(at)] for at, _ in self.existing))
        self.walks = dijkstra(self.outwards.T, indices=[self.nodes[door] for _, door in self.homes] or [0])
        self.walks = self.walks[:len(self.homes)].T + [math.dist(*home) for home in self.homes]
        self.is_open = numpy.ones(len(self.homes), bool)
        for place, door in self.existing:
            start = door if self.has_edges else place
            self.is_open &= self.walks_from(start) + math.dist(place, start) > self.radius + self.ease
        self.stops = [place for place in self.nodes if self.prices_at(place, 1e-9) and all(
            math.dist(place, old) >= self.spacing for old, _ in self.existing)]
        self.reached = numpy.array([self.is_open & (self.walks_from(place) <= self.radius + self.ease)
                                    for place in self.stops], bool).reshape(len(self.stops), len(self.homes))
        self.reachable = self.reached.any(axis=0)

    def walks_from(self, place):
        if not self.has_edges:
            return numpy.array([math.dist(place, home) for home, _ in self.homes])
        nearest = tuple(round(2 * at) / 2 for at in place)
        if math.dist(place, nearest) < MARGIN / 10:
            return self.walks[self.nodes[nearest]]
        axis = int(abs(place[1] - nearest[1]) > abs(place[0] - nearest[0]))
        other = tuple(at + math.copysign(0.5, place[axis] - at) * (index == axis)
                      for index, at in enumerate(nearest))
        ends = self.nodes[nearest], self.nodes[other]
        return numpy.minimum(*(
            self.walks[to] + 2 * math.dist(place, at) * (self.outwards[start, to] or math.inf)
            for start, to, at in ((*ends, other), (*ends[::-1], nearest))))

    def prices_at(self, place, margin):
        """Of the nearest routes, by their ids, if they are within the corridor."""
        gaps = [math.dist(place, numpy.clip(place, numpy.minimum(*route), numpy.maximum(*route)))
                for route in self.routes]
        limit = min(*gaps, self.corridor + self.ease * self.has_edges) + margin
        return {index: self.costs[index] for index, gap in enumerate(gaps) if gap <= limit}

    def draw_goal(self, random):
        goal = random.choice(("all", "share", "count", "budget", "both"))
        count = random.randint(0, 6)
        self.maximises = goal not in ("all", "share")
        self.most = count if goal in ("count", "both") else None
        self.budget = sum(random.choices(self.costs, k=count)) if goal in ("budget", "both") else None
        self.share = random.choice((0.5, 0.9, 1, random.random())) if goal == "share" else None
        self.arguments.update(max_stops=self.most, budget=self.budget, coverage=self.share)

    def objective_of(self, costs, served):
        """None if the plan is not allowed."""
        if self.maximises:
            is_allowed = ((self.most is None or len(costs) <= self.most)
                          and (self.budget is None or sum(costs) <= self.budget * (1 + 1e-11)))
            return self.weights[served].sum() if is_allowed else None
        if self.share is None:
            return sum(costs) if (served == self.reachable).all() else None
        needed = self.share * self.weights[self.reachable].sum()
        return sum(costs) if self.weights[served].sum() >= needed * (1 - 1e-11) else None

    def reference(self):
        useful = [index for index, place in enumerate(self.stops)
                  if self.reached[index].any() and not (self.spacing and (place[0] + place[1]) % 1)]
        costs = [min(self.prices_at(self.stops[index], 1e-9).values()) for index in useful]
        reached, model = self.reached[useful], Model()
        columns = [model.column(0 if self.maximises else cost) for cost in costs]
        must_serve = int(not self.maximises and self.share is None)
        served = {home: model.column(-self.weights[home] * self.maximises, low=must_serve, is_integer=False)
                  for home in numpy.flatnonzero(self.reachable)}
        for home, column in served.items():
            model.row([(column, -1), *((stop, 1) for stop in numpy.flatnonzero(reached[:, home]))], low=0)
        if self.share is not None:
            model.row([(column, self.weights[home]) for home, column in served.items()],
                      low=self.share * self.weights[self.reachable].sum())
        for terms, limit in (([1] * len(costs), self.most), (costs, self.budget)):
            if limit is not None:
                model.row(zip(columns, terms), high=limit)
        for one, other in combinations(columns if self.spacing else (), 2):
            if math.dist(self.stops[useful[one]], self.stops[useful[other]]) < self.spacing:
                model.row([(one, 1), (other, 1)], high=1)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, False)
        chosen = solution.chosen(columns)
        objective = self.objective_of([costs[stop] for stop in chosen], reached[chosen].any(axis=0))
        is_exact = self.has_edges and not self.spacing
        return Reference(objective, solution.is_proven and objective is not None and is_exact)

    def may_refuse(self, code, message, options, reference):
        is_hurried = code == "54000" and "method" in options
        return self.spacing > 0 and "min_spacing" in message and (reference.objective is None or is_hurried)

    def replay(self, rows, cursor):
        cursor.execute("SELECT ST_X(geom), ST_Y(geom) FROM unnest(%s::geometry[]) AS geom",
                       ([row.geom for row in rows],))
        steps = LONLAT_STEP if self.is_lonlat else self.unit
        places = [tuple((numpy.subtract(point, self.origin) / steps).tolist()) for point in cursor.fetchall()]
        margin = MARGIN * (5 if self.is_lonlat else 1)
        served = numpy.zeros(len(self.homes), bool)
        for row, place in zip(rows, places):
            require(self.prices_at(place, margin).get(row.route_id) == row.cost,
                    "a stop has its nearest route's price")
            start, end = numpy.array(self.routes[row.route_id])
            foot = numpy.clip(place, numpy.minimum(start, end), numpy.maximum(start, end))
            require(math.dist(foot, start + row.fraction * (end - start)) < margin,
                    "the fraction is nearest")
            walks, is_listed = self.walks_from(place), numpy.isin(range(len(self.homes)), row.covers)
            require((self.is_open & (walks <= self.radius + self.ease + margin))[is_listed].all(),
                    "a listed home is open and in reach")
            require(is_listed[self.is_open & (walks < self.radius + self.ease - margin)].all(),
                    "all in reach are listed")
            weights = self.weights[is_listed]
            require_near(row.weight, weights.sum(), "the weight")
            require_near(row.max_distance / self.scale, walks[is_listed].max(), "the longest walk", margin)
            mean = numpy.average(walks[is_listed], weights=weights if weights.any() else None)
            require_near(row.mean_distance / self.scale, mean, "the mean walk", margin)
            served |= is_listed
        for index, place in enumerate(places):
            others = places[:index] + [old for old, _ in self.existing]
            require(all(math.dist(place, other) >= self.spacing - self.ease - margin for other in others),
                    "stops keep the spacing")
        order = [(row.route_id, row.fraction) for row in rows]
        require(all(a[0] != b[0] or a <= b for a, b in zip(order, order[1:])), "stops follow their routes")
        objective = self.objective_of([row.cost for row in rows], served)
        require(objective is not None, "the plan keeps to the goal")
        return objective


def half_steps(start, end):
    count = round(2 * math.dist(start, end))
    return [tuple(a + (b - a) * index / count for a, b in zip(start, end)) for index in range(count + 1)]


CASE = LocateStops
