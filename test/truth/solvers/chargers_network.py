"""place_chargers on networks: by paths or single edges, directed or not, bare or described, by node
ids or by geometry."""

import heapq
import math
from collections import defaultdict, namedtuple
from fractions import Fraction

from case import require, require_near
from charger_trips import LENGTH_ERROR, NO_HOP, ChargerCase, vertices_of
from draws import NUMBER_STYLES, OFFSETS, Described, Table, draw_numbers, draw_size, line_text, point_text

Edge = namedtuple("Edge", "source target length")
# A place that is no node lies at some tenths of an edge.
Spot = namedtuple("Spot", "edge tenths")
# Lengths and costs are added as whole numbers of this many parts, so that ties are exact.
PARTS = 10 ** 30
# Paths whose costs differ by less than one in so many may or may not count as tied.
TIE_DOUBT = 10 ** 12


def exact(number):
    return int(Fraction(f"{number:.14g}") * PARTS)


def cheapest_paths(arcs, start):
    """The cost and length to each node, the shorter on ties."""
    heap, found = [(0, 0, 0, start)], {}
    while heap:
        cost, length, _, node = heapq.heappop(heap)
        if node not in found:
            found[node] = (cost, length)
            for head, more_cost, more_length in arcs[node]:
                if head not in found:
                    heapq.heappush(heap, (cost + more_cost, length + more_length, hash(head), head))
    return found


def has_doubtful_tie(arcs, found):
    """Whether a shorter path is dearer than the cheapest by no more than rounding could hide."""
    return any(length + more_length < found[head][1]
               and (cost + more_cost - found[head][0]) * TIE_DOUBT <= found[head][0]
               for node, (cost, length) in found.items() for head, more_cost, more_length in arcs[node])


class NetworkChargers(ChargerCase):
    def __init__(self, random):
        count = draw_size(random)
        self.is_directed, self.by_edges = random.random() < 0.4, random.random() < 0.3
        self.has_geometry, self.has_costs = random.random() < 0.4, random.random() < 0.7
        self.has_node_ids = not self.has_geometry or random.random() < 0.5
        self.is_described, self.access_cost = random.random() < 0.5, random.choice((0, 1, 2.5))
        self.arguments = {"directed": None if self.is_described else self.is_directed,
                          "hops": "edges" if self.by_edges else "paths"}
        (self.draw_streets if self.has_geometry else self.draw_links)(random, min(count, 120))
        stops_are_points, sites_are_points = (
            self.has_geometry and (not self.has_node_ids or random.random() < 0.5) for _ in range(2))
        while True:
            self.draw_costs(random)
            hosts = self.edges_for_points()
            if not hosts:
                continue
            self.site_places = self.draw_places(random, count, hosts if sites_are_points else None)
            places = self.draw_places(random, 8, hosts if stops_are_points else None)
            self.stop_places = dict(enumerate(places) if stops_are_points else zip(places, places))
            if self.find_hops():
                break
        self.draw_trips(random)

        self.arguments["edges"] = self.edges_table(random)
        if self.is_described:
            self.arguments["edges"] = Described(self.arguments["edges"], self.description())
        if stops_are_points:
            self.arguments["stops"] = Table("id bigint, geom geometry", [
                (stop, point_text(self.given_point(at))) for stop, at in self.stop_places.items()])
        self.arguments["sites"] = Table(
            "id bigint, cost float8, " + ("geom geometry" if sites_are_points else "node bigint"),
            [(site, self.site_costs[site], point_text(self.given_point(at)) if sites_are_points else at)
             for site, at in enumerate(self.site_places)])

    def draw_links(self, random, count):
        """A ring with chords, loops and parallel edges, and at times with gaps."""
        ends = [(node, (node + 1) % count) for node in range(count) if node == 0 or random.random() < 0.95]
        ends += [(node % count, (node + random.randint(-6, 6)) % count)
                 for node in range(count * random.choice((1, 3) if self.by_edges else (1, 2)))]
        least, most, per_unit = random.choice(((1, 1, 1), (0, 5, 1), (1, 9, 10), (100, 9999, 100)))
        self.edges = [Edge(*pair, random.randint(least, most) / per_unit) for pair in ends]

    def draw_streets(self, random, count):
        """A grid with some streets missing. Where it has no costs, its coordinates may be decimals."""
        side, (left, bottom) = math.ceil(math.sqrt(count)), random.choice(OFFSETS)
        steps = random.choice(((100,), (50, 80, 130)) + (() if self.has_costs else ((50.1,), (50.3, 70.7))))
        widths, heights = random.choices(steps, k=side), random.choices(steps, k=side)
        xs = [round(left + sum(widths[:i]), 1) for i in range(side)]
        ys = [round(bottom + sum(heights[:i]), 1) for i in range(side)]
        self.points = [(x, y) for y in ys for x in xs]
        streets = [Edge(node, node + 1, widths[node % side])
                   for node in range(side * side) if (node + 1) % side]
        streets += [Edge(node, node + side, heights[node // side]) for node in range(side * side - side)]
        self.edges = [random.choice((edge, Edge(edge.target, edge.source, edge.length)))
                      for edge in random.sample(streets, round(0.9 * len(streets)))]
        self.arguments["snap"] = None if self.has_node_ids else random.choice((None, 0.5))

    def open_costs(self, index):
        """Along the edge and against it; infinite where closed."""
        given = self.costs[index]
        costs = [math.inf if cost < 0 else cost for cost in (*given, given[0] if self.is_described else -1)]
        return costs[:2] if self.is_directed else [min(costs)] * 2

    def edges_for_points(self):
        """The open ones. A description keeps to those with a way back, if there are any."""
        hosts = [i for i in range(len(self.edges)) if min(self.open_costs(i)) < math.inf]
        if not (self.is_described and self.has_geometry):
            return hosts
        arcs = self.arcs_between([])
        reached = [cheapest_paths(arcs, node) for node in range(len(self.points))]
        return [i for i in hosts if self.edges[i].source in reached[self.edges[i].target]
                and self.edges[i].target in reached[self.edges[i].source]] or hosts

    def draw_places(self, random, count, hosts):
        """Points on the given edges, or without those any nodes."""
        nodes = sorted({node for i in hosts or range(len(self.edges)) for node in self.edges[i][:2]})
        places = (random.sample(nodes, len(nodes)) * count)[:count]
        for i in range(count):
            if hosts and random.random() < 0.5:
                places[i] = Spot(random.choice(hosts), random.choice((1, 2, 3, 4, 6, 7, 8, 9)))
        return places

    def draw_costs(self, random):
        """Per edge, `cost` and maybe `reverse_cost`."""
        count = len(self.edges)
        if not self.has_costs:
            self.costs = [(edge.length,) for edge in self.edges]
            return
        numbers = draw_numbers(random, 2 * count, NUMBER_STYLES + ("forbidden",) * 3)
        if random.random() < 0.1:
            numbers = [0] * len(numbers)
        self.costs = [(cost if random.random() < 0.97 else math.inf,) for cost in numbers[:count]]
        if random.random() < (0.85 if self.is_directed else 0.3):
            self.costs = [tuple(random.sample((cost, other if random.random() < 0.8 else -1), 2))
                          for (cost,), other in zip(self.costs, numbers[count:])]

    def description(self):
        cost, travel = "'cost'" if self.has_costs else "NULL", "from_site" if self.is_directed else "two_way"
        return f"cost => {cost}, travel => '{travel}', access_cost => {self.access_cost}, min_part => 0"

    def rows_of_edges(self, random):
        """Each row's edge and costs. Some streets become twin rows, one for each direction."""
        for edge, costs in zip(self.edges, self.costs):
            if self.has_geometry and len(costs) == 2 and random.random() < 0.3:
                yield edge, (costs[0], -1)
                yield Edge(edge.target, edge.source, edge.length), (costs[1], -1)
            else:
                yield edge, costs

    def edges_table(self, random):
        columns, rows = ["id bigint"], []
        columns += ["source bigint", "target bigint"] * self.has_node_ids
        columns += ["geom geometry" if self.has_geometry else "length float8"]
        columns += ["cost float8", "reverse_cost float8"][:len(self.costs[0])] * self.has_costs
        for edge, costs in self.rows_of_edges(random):
            row = [len(rows), *edge[:2] * self.has_node_ids]
            row += [line_text([self.points[node] for node in edge[:2]]) if self.has_geometry else edge.length]
            rows.append(row + list(costs * self.has_costs))
        return Table(", ".join(columns), rows)

    def attached(self, place):
        if self.by_edges and isinstance(place, Spot):
            return self.edges[place.edge][place.tenths > 5]
        return place

    def point_at(self, place):
        if not isinstance(place, Spot):
            return self.points[place]
        source, target = (self.points[node] for node in self.edges[place.edge][:2])
        return tuple(round(a + (b - a) * place.tenths / 10, 2) for a, b in zip(source, target))

    def given_point(self, place):
        """A spot is given beside its street."""
        x, y = self.point_at(place)
        if not isinstance(place, Spot):
            return x, y
        return (x, y + 1) if y == self.points[self.edges[place.edge].source][1] else (x + 1, y)

    def arcs_between(self, places):
        """Per node or spot, the head, cost and length of each piece of an edge that leaves it."""
        spots, arcs = defaultdict(list), defaultdict(list)
        for spot in sorted(place for place in places if isinstance(place, Spot)):
            spots[spot.edge].append((spot.tenths, spot))
        for i, edge in enumerate(self.edges):
            costs = self.open_costs(i)
            marks = [(0, edge.source), *spots[i], (10, edge.target)]
            for (start, tail), (end, head) in zip(marks, marks[1:]):
                for cost, (leaves, enters) in zip(costs, ((tail, head), (head, tail))):
                    if cost < math.inf:
                        arcs[leaves].append((enters, exact(cost) * (end - start) // 10,
                                             exact(edge.length) * (end - start) // 10))
        return arcs

    def find_hops(self):
        """False if the costs leave open which path a hop takes."""
        places = set(map(self.attached, [*self.site_places, *self.stop_places.values()]))
        arcs, self.hops = self.arcs_between(places), {}
        for start in places:
            usable = defaultdict(list, {start: arcs[start]}) if self.by_edges else arcs
            self.hops[start] = cheapest_paths(usable, start)
            if has_doubtful_tie(usable, self.hops[start]):
                return False
        return True

    def access(self, place):
        """The length of the straight way between a point and the roads, where that counts."""
        if not (self.is_described and isinstance(place, Spot)):
            return 0
        if not self.by_edges:
            return 1
        return math.hypot(1, self.edges[place.edge].length * min(place.tenths, 10 - place.tenths) / 10)

    def line_end(self, place):
        return self.given_point(place) if self.is_described else self.point_at(self.attached(place))

    def hop(self, start, end):
        found = self.hops[self.attached(start)].get(self.attached(end))
        if not found:
            return NO_HOP
        access = 0 if start == end else self.access(start) + self.access(end)
        return found[1] / PARTS + access, found[0] / PARTS + access * self.access_cost

    def check_geometry(self, row, start, end):
        if not self.has_geometry:
            require(row.geom is None and row.hop is None, "there is no geometry")
            return
        require(vertices_of(row.geom) == [self.given_point(end)], f"row {row.seq} has its point")
        require((row.hop is None) == (start is None), "each row but a trip's first has a line")
        if start is not None:
            line = vertices_of(row.hop)
            for vertex, place in ((line[0], start), (line[-1], end)):
                require(math.dist(vertex, self.line_end(place)) < LENGTH_ERROR,
                        f"the line of row {row.seq} joins its visits")
            require_near(sum(map(math.dist, line, line[1:])), row.length, f"the line of row {row.seq}")


CASE = NetworkChargers
