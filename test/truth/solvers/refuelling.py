"""place_refuelling by node ids, on slanted grids with points beside them, and in lon/lat; directed or not.

The peer sends a unit of flow from station to station for each way of each trip.
"""

import math
from collections import namedtuple

import numpy

from case import Case, Reference, require, require_near
from draws import OFFSETS, Described, Table, draw_numbers, draw_size, line_text, point_text
from highs import Model
from solvers.chargers_straight import geodesic

# Costs are whole numbers, for each direction, and negative where closed. So are lengths, but in lon/lat.
Road = namedtuple("Road", "source target length cost reverse_cost")
# A node, and how far beside it.
Place = namedtuple("Place", "node driveway")
# A path weighs its cost times this, plus its length. The least is the cheapest, and then the shortest.
COST_UNIT = 2 ** 24


def spread(seeds, neighbours, allowed):
    reached = seeds & allowed
    waiting = list(reached)
    while waiting:
        fresh = (neighbours[waiting.pop()] & allowed) - reached
        reached |= fresh
        waiting += fresh
    return reached


class Way:
    """The sites that can come first and last on a cheapest path, and which can follow which."""

    def __init__(self, case, start, end):
        costs, direct = case.path_costs, case.path_costs[start.node, end.node]
        passed = {site: at for site, at in enumerate(case.sites)
                  if costs[start.node, at.node] + costs[at.node, end.node] == direct < math.inf}
        self.firsts = {site for site, at in passed.items() if 2 * case.hop(start, at) <= case.range}
        self.lasts = {site for site, at in passed.items() if 2 * case.hop(at, end) <= case.range}
        spent = costs[start.node]
        self.after = {site: {other for other, to in passed.items()
                             if other != site and case.hop(at, to) <= case.range
                             and spent[at.node] + costs[at.node, to.node] == spent[to.node]}
                      for site, at in passed.items()}
        self.before = {site: {other for other in passed if site in self.after[other]} for site in passed}

    def stations(self, chosen):
        return spread(self.lasts, self.before, spread(self.firsts, self.after, chosen))

    def add_to(self, model, served, opened):
        moves = {(site, other): model.column(is_integer=False)
                 for site in self.after for other in self.after[site]}
        starts, ends = ({site: model.column(is_integer=False) for site in sites}
                        for sites in (self.firsts, self.lasts))
        model.row([(served, -1), *((column, 1) for column in starts.values())], 0, 0)
        for site in self.after:
            arriving = [(moves[other, site], 1) for other in self.before[site]]
            arriving += [(starts[site], 1)] if site in starts else []
            leaving = [(moves[site, other], -1) for other in self.after[site]]
            leaving += [(ends[site], -1)] if site in ends else []
            model.row(arriving + leaving, 0, 0)
            model.row([*arriving, (opened[site], -1)], high=0)


class Refuelling(Case):
    function = "place_refuelling"
    methods = ("greedy", "local_search", "mip")
    effort = 3

    def __init__(self, random):
        count = min(draw_size(random), 64)
        self.is_directed, self.has_costs = random.random() < 0.35, random.random() < 0.4
        self.has_driveways = False
        random.choice((self.draw_links, self.draw_links, self.draw_streets, self.draw_lonlat))(random, count)
        self.find_paths()
        self.sites = [self.draw_place(random) for _ in range(count)]
        towns = [random.choice((self.draw_place(random), random.choice(self.sites)))
                 for _ in range(count // 2 + 2)]
        self.flows = [tuple(random.choices(towns, k=2)) for _ in range(random.randint(count // 2, count))]
        self.ways = [(Way(self, start, end), Way(self, end, start)) for start, end in self.flows]
        self.weights, self.costs = draw_numbers(random, len(self.flows)), draw_numbers(random, count)
        self.required = set(random.sample(range(count), random.choice((0, 0, 1, 2))))
        self.reachable = self.served_by(set(range(count)))
        self.arguments = {"edges": self.edges, "range": self.range * self.unit, "on_unreachable": "ignore",
                          **self.draw_goal(random)}
        kind, column = ("geometry", "geom") if self.point_of else ("bigint", "node")
        given = self.point_of or (lambda place: place.node)
        self.arguments["flows"] = Table(f"id bigint, origin {kind}, destination {kind}, weight float8", [
            (flow, *map(given, ends), self.weights[flow]) for flow, ends in enumerate(self.flows)])
        self.arguments["sites"] = Table(f"id bigint, {column} {kind}, cost float8, required boolean", [
            (site, given(at), self.costs[site], site in self.required) for site, at in enumerate(self.sites)])

    def draw_road(self, random, ends, length, may_close=True):
        cost = random.randint(0 if length == 0 else 1, 3) if self.has_costs else length
        costs = [cost, cost]
        if self.is_directed and random.random() < 0.25:
            costs[random.randrange(2)] = -1 if may_close and random.random() < 0.5 else cost + self.has_costs
        return Road(*ends, length, *costs)

    def describe(self, columns, rows, factor):
        """Adds the costs, whose signs alone count if travel is by length."""
        table = Table(f"id bigint, {columns}, cost float8, reverse_cost float8", [
            (i, *row, road.cost * factor, road.reverse_cost * factor)
            for i, (row, road) in enumerate(zip(rows, self.roads))])
        self.edges = Described(table, "min_part => 0" + ", cost => 'cost'" * self.has_costs)
        return table

    def draw_links(self, random, count):
        """A path with chords, loops and parallel edges."""
        least, most = random.choice(((1, 1), (0, 3), (1, 4), (10, 99)))
        ends = [(node - 1, node) for node in range(1, count)]
        ends += [(node, min(node + random.randint(0, 6), count - 1))
                 for node in range(count) if random.random() < 0.5]
        self.roads = [self.draw_road(random, pair, random.randint(least, most)) for pair in ends]
        self.nodes, self.point_of = range(count), None
        self.unit, self.range = random.choice((1, 0.1, 1e3)), random.randint(most, 6 * most)
        rows = [(road.source, road.target, road.length * self.unit) for road in self.roads]
        table = self.describe("source bigint, target bigint, length float8", rows, self.unit)
        if not self.is_directed and random.random() < 0.5:
            self.edges = table

    def draw_streets(self, random, count):
        """Blocks 20 long, given as whole lines. Places lie at their ends, and at or beside their middles."""
        side = 2 * math.ceil(math.sqrt(count / 3)) + 1
        (left, bottom), (cosine, sine) = random.choice(OFFSETS), random.choice(((1, 0), (0.6, 0.8)))
        self.unit, self.range, self.has_driveways = random.choice((1, 1.23)), random.randint(20, 90), True

        def point(node, driveway=0):
            row, column = divmod(node, side)
            x, y = 10 * column + driveway * (row % 2), 10 * row + driveway * (column % 2)
            return left + self.unit * (cosine * x - sine * y), bottom + self.unit * (sine * x + cosine * y)

        corners = [y * side + x for y in range(0, side, 2) for x in range(0, side, 2)]
        blocks = [(node, node + 2) for node in corners if node % side < side - 1]
        blocks += [(node, node + 2 * side) for node in corners if node // side < side - 1]
        self.roads = [self.draw_road(random, pair, 20, may_close=False) for pair in blocks]
        self.describe("geom geometry", [(line_text([point(node) for node in pair]),) for pair in blocks], 1)
        self.roads = [Road(*half, 10, road.cost, road.reverse_cost) for road in self.roads
                      for middle in [(road.source + road.target) // 2]
                      for half in ((road.source, middle), (middle, road.target))]
        self.middles = {road.target for road in self.roads[::2]}
        self.nodes, self.point_of = [*corners, *self.middles], lambda place: point_text(point(*place))

    def draw_lonlat(self, random, count):
        """A tree with chords between scattered points. No paths tie, but by whole costs."""
        points = [(random.uniform(8, 9), random.uniform(60, 60.5)) for _ in range(count)]
        ends = {(random.randrange(max(node - 4, 0), node), node)
                for node in range(1, count) for _ in range(2)}
        self.has_costs, self.unit, self.range = True, 1, random.uniform(5e4, 2e5)
        self.roads = [self.draw_road(random, (a, b), geodesic(points[a], points[b]), may_close=False)
                      for a, b in sorted(ends)]
        rows = [(a, b, "SRID=4326;" + line_text([points[a], points[b]])) for a, b in sorted(ends)]
        self.describe("source bigint, target bigint, geom geometry", rows, 1)
        self.nodes = range(count)
        self.point_of = lambda place: "SRID=4326;" + point_text(points[place.node])

    def draw_place(self, random):
        node = random.choice(self.nodes)
        return Place(node, random.choice((0, 1, 4)) if self.has_driveways and node in self.middles else 0)

    def find_paths(self):
        between = numpy.full((max(self.nodes) + 1,) * 2, math.inf)
        numpy.fill_diagonal(between, 0)
        for source, target, length, *costs in self.roads:
            for ends, cost in zip(((source, target), (target, source)), costs):
                if cost >= 0:
                    between[ends] = min(between[ends], cost * COST_UNIT + length)
        for middle in range(len(between)):
            between = numpy.minimum(between, between[:, [middle]] + between[[middle], :])
        self.path_costs = numpy.floor(between / COST_UNIT)
        self.path_lengths = between - COST_UNIT * numpy.nan_to_num(self.path_costs, posinf=0)

    def hop(self, start, end):
        return 0 if start == end else start.driveway + self.path_lengths[start.node, end.node] + end.driveway

    def draw_goal(self, random):
        size = random.randint(1, len(self.sites) // 3 + 1)
        bought = self.required | set(random.sample(range(len(self.sites)), size))
        spent = math.fsum(self.costs[site] for site in bought)
        count, budget = {"max_sites": len(self.required) + size}, {"budget": spent}
        share = {"coverage": random.randint(1, 9) / 10}
        self.goal = random.choice((count, count, budget, count | budget, share, {}))
        self.maximises = "max_sites" in self.goal or "budget" in self.goal
        return self.goal

    def served_by(self, chosen):
        return {flow for flow, ways in enumerate(self.ways) if all(way.stations(chosen) for way in ways)}

    def weight_of(self, flows):
        return math.fsum(self.weights[flow] for flow in flows)

    def objective_of(self, chosen):
        """None if the sites break a rule."""
        cost, served = math.fsum(self.costs[site] for site in chosen), self.served_by(chosen)
        if not self.required <= chosen:
            return None
        if self.maximises:
            fits = (len(chosen) <= self.goal.get("max_sites", math.inf)
                    and cost <= self.goal.get("budget", math.inf) * (1 + 1e-12))
            return self.weight_of(served) if fits else None
        if "coverage" not in self.goal:
            return None if self.weight_of(self.reachable - served) else cost
        needed = self.goal["coverage"] * self.weight_of(self.reachable)
        return cost if self.weight_of(served) >= needed * (1 - 1e-12) else None

    def reference(self):
        model = Model()
        opened = [model.column(0 if self.maximises else cost, low=site in self.required)
                  for site, cost in enumerate(self.costs)]
        served = {flow: model.column(-self.weights[flow] * self.maximises, low=not self.goal)
                  for flow in self.reachable if self.weights[flow] > 0}
        for flow, column in served.items():
            for way in self.ways[flow][:1 + self.is_directed]:
                way.add_to(model, column, opened)
        if "max_sites" in self.goal:
            model.row([(column, 1) for column in opened], high=self.goal["max_sites"])
        if "budget" in self.goal:
            model.row(zip(opened, self.costs), high=self.goal["budget"] * (1 + 1e-12))
        if "coverage" in self.goal:
            model.row([(column, self.weights[flow]) for flow, column in served.items()],
                      low=self.goal["coverage"] * self.weight_of(self.reachable) * (1 - 1e-12))
        solution = model.solve()
        objective = None if solution.values is None else self.objective_of(set(solution.chosen(opened)))
        # Over many orders of magnitude, HiGHS loses the small numbers.
        is_tame = all(max(numbers) <= 1e7 * min(filter(None, numbers), default=0)
                      for numbers in (self.weights, self.costs))
        return Reference(objective, solution.is_proven and objective is not None and is_tame)

    def replay(self, rows, cursor):
        chosen = {row.id for row in rows}
        served = self.served_by(chosen)
        require(len(chosen) == len(rows), "no site has two rows")
        require({flow for row in rows for flow in row.covers} == served, "the served flows are those listed")
        for row in rows:
            used = {flow for flow in served
                    if any(row.id in way.stations(chosen) for way in self.ways[flow])}
            require(self.has_driveways or set(row.covers) == used,
                    f"site {row.id} lists the flows that can use it")
            require_near(row.weight, self.weight_of(row.covers), f"the weight of site {row.id}")
            require(row.cost == self.costs[row.id], f"site {row.id} has its cost")
        cursor.execute("SELECT unreachable FROM staloc.last_run()")
        require(set(cursor.fetchone().unreachable) == set(range(len(self.flows))) - self.reachable,
                "the unreachable flows are those that all sites together do not serve")
        objective = self.objective_of(chosen)
        require(objective is not None, "the sites keep to the rules")
        return objective


CASE = Refuelling
