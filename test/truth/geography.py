"""Random sites and demand with the distances between them: straight, along a network, or from a table."""

import math
from dataclasses import dataclass, field
from random import Random
from typing import Any

import numpy

from draws import OFFSETS, Described, Point, Table, draw_numbers, draw_points, line_text, point_text

LENGTH_STYLES = ("unit", "whole", "cents", "cents", "real", "near_ties", "zeros", "forbidden", "span")

HEADINGS = ("from_site", "to_site", "two_way")

Arc = tuple[int, int, float]
# Its ends, and its costs forwards and backwards, which are negative where closed.
Road = tuple[int, int, float, float]


def timed_roads(rows: Any, place: str = "source bigint, target bigint", **arguments: Any) -> Described:
    """Edges with a time each way after the columns of their place, and these arguments of staloc.network."""
    further = "".join(f", {name} => {value!r}" for name, value in arguments.items() if value is not None)
    return Described(Table(f"{place}, time float8, reverse_time float8", rows), f"cost => 'time'{further}")


@dataclass
class Places:
    """Where sites or demand are. Their ids are their positions."""

    count: int
    points: list[Point] | None = None
    nodes: list[int] | None = None
    is_lonlat: bool = False

    def table(self, columns: dict[str, list[Any]]) -> Table:
        """The source, with more columns such as {"weight float8": weights}."""
        columns = {"id bigint": list(range(self.count)), **columns}
        if self.points is not None:
            columns["geom geometry"] = ["SRID=4326;" * self.is_lonlat + point_text(at) for at in self.points]
        if self.nodes is not None:
            columns["node bigint"] = self.nodes
        return Table(", ".join(columns), zip(*columns.values()))


@dataclass
class Geography:
    kind: str
    sites: Places
    demand: Places
    distances: numpy.ndarray  # by demand point and site; infinite where there is no way
    arguments: dict[str, Any] = field(default_factory=dict)  # `edges` or `distances`
    error: float = 0  # of a distance, where it comes from rounded coordinates

    @property
    def is_one_sided(self) -> bool:
        """Whether points that share a site may differ in which other sites they have."""
        return self.kind == "table" or isinstance(self.arguments.get("edges"), Described)

    def within(self, radius: float) -> numpy.ndarray:
        """Lengths that add up to the radius in decimals are within it."""
        return self.distances <= (radius * (1 + 1e-13) + self.error if self.kind == "network" else radius)

    def draw_radius(self, random: Random) -> float:
        """One of the distances, so that there is a tie, unless rounding alone would decide that."""
        finite = numpy.sort(self.distances[numpy.isfinite(self.distances)])
        if not finite.size:
            return 1
        radius = float(finite[int(finite.size * random.uniform(0.03, 0.5))])
        if self.kind == "table":
            return radius
        radius = float(f"{radius:.15g}")
        while self.is_in_doubt(radius):
            radius = radius * 1.0001 + 1e-6
        return radius

    def is_in_doubt(self, radius: float) -> bool:
        is_close = abs(self.distances - radius) <= 1e-11 * radius + 2 * self.error
        if self.kind == "network":
            return bool((is_close & ~self.within(radius)).any())
        points = self.sites.points + self.demand.points
        is_exact = radius.is_integer() and all(value == round(value) for point in points for value in point)
        return bool(is_close.any()) and not is_exact


def shortest_paths(node_count: int, arcs: list[Arc]) -> numpy.ndarray:
    """Floyd and Warshall's, from each node to each, along directed arcs."""
    between = numpy.full((node_count, node_count), math.inf)
    numpy.fill_diagonal(between, 0)
    for tail, head, length in arcs:
        between[tail, head] = min(between[tail, head], length)
    for middle in range(node_count):
        between = numpy.minimum(between, between[:, [middle]] + between[[middle], :])
    return between


def both_ways(edges: list[Arc]) -> list[Arc]:
    return edges + [(head, tail, length) for tail, head, length in edges]


def draw_plane(random: Random, site_count: int, demand_count: int) -> Geography:
    points = draw_points(random, site_count + demand_count)
    sites = points[:site_count]
    demand = points[:demand_count] if random.random() < 0.3 else points[site_count:]
    distances = numpy.array([[math.dist(point, site) for site in sites] for point in demand])
    return Geography("straight", Places(site_count, sites), Places(demand_count, demand), distances)


def draw_lonlat_points(random: Random, count: int) -> list[Point]:
    """Across the date line, from a town to a continent."""
    width = random.choice((0.05, 3, 50))
    return [((179.99 + width * random.random() + 180) % 360 - 180, 20 + width * random.random())
            for _ in range(count)]


def draw_edges(random: Random, node_count: int) -> list[Arc]:
    """A tree with more edges, loops and parallel ones among them. Now and then it falls apart."""
    span = random.choice((2, 5, node_count))
    cut_share = random.choice((0, 0, 0, 2 / node_count))
    ends = [(node, node if random.random() < cut_share else random.randrange(max(node - span, 0), node))
            for node in range(1, node_count)]
    ends += [(0, random.randrange(node_count))]
    ends += [(random.randrange(node_count), random.randrange(node_count))
             for _ in range(random.choice((0, node_count // 4, node_count)))]
    if random.random() < 0.3:
        lengths = [random.randint(1, 9) / 10 for _ in ends]
    else:
        lengths = draw_numbers(random, len(ends), LENGTH_STYLES)
    return [(tail, head, length) for (tail, head), length in zip(ends, lengths)]


def draw_network(random: Random, site_count: int, demand_count: int) -> Geography:
    """Given by node ids and lengths."""
    node_count = min(max(site_count, demand_count), 150)
    edges = draw_edges(random, node_count)
    sites = random.choices(range(node_count), k=site_count)
    demand = random.choices(range(node_count), k=demand_count)
    table = Table("id bigint, source bigint, target bigint, length float8",
                  [(i, *edge) for i, edge in enumerate(edges)])
    return Geography("network", Places(site_count, nodes=sites), Places(demand_count, nodes=demand),
                     shortest_paths(node_count, both_ways(edges))[numpy.ix_(demand, sites)], {"edges": table})


def draw_streets(random: Random, site_count: int, demand_count: int) -> Geography:
    """A grid given by its lines alone, with places on the junctions and halfway between them."""
    side = 2 * random.randint(2, 5) + 1
    spacing = random.choice((50, 12.3, 0.7))
    left, bottom = random.choice(OFFSETS)
    points = [(round(left + spacing * (node % side), 1), round(bottom + spacing * (node // side), 1))
              for node in range(side * side)]
    junctions = [y * side + x for y in range(0, side, 2) for x in range(0, side, 2)]
    blocks = [(node, node + 1, node + 2) for node in junctions if node % side < side - 1]
    blocks += [(node, node + side, node + 2 * side) for node in junctions if node // side < side - 1]
    blocks = random.sample(blocks, round(len(blocks) * random.choice((1, 0.8))))
    halves = [(middle, end, spacing) for first, middle, last in blocks for end in (first, last)]
    nodes = sorted({node for block in blocks for node in block})
    sites, demand = random.choices(nodes, k=site_count), random.choices(nodes, k=demand_count)
    lines = [line_text([points[first], points[last]]) for first, _, last in blocks]
    table = Table("id bigint, geom geometry", enumerate(lines))
    return Geography("network", Places(site_count, [points[node] for node in sites]),
                     Places(demand_count, [points[node] for node in demand]),
                     shortest_paths(side * side, both_ways(halves))[numpy.ix_(demand, sites)],
                     {"edges": table}, error=1e-8 if bottom else 1e-12)


def open_arcs(roads: list[Road], travel: str) -> list[Arc]:
    """As they lead away from a site."""
    arcs = [arc for tail, head, cost, reverse in roads for arc in ((tail, head, cost), (head, tail, reverse))
            if arc[2] >= 0]
    if travel == "two_way":
        return both_ways(arcs)
    return arcs if travel == "from_site" else [(head, tail, cost) for tail, head, cost in arcs]


def draw_directions(random: Random, cost: float, other_cost: float,
                    one_way_share: float) -> tuple[float, float]:
    if random.random() < one_way_share:
        return random.choice(((cost, -1), (-1, cost)))
    return cost, random.choice((cost, other_cost))


def draw_directed_network(random: Random, site_count: int, demand_count: int) -> Geography:
    """Given by node ids and costs. Places stay on their nodes, so reach is often not symmetric."""
    node_count = min(max(site_count, demand_count), 150)
    edges = draw_edges(random, node_count)
    share, travel = random.choice((0, 0.03, 0.1, 0.4)), random.choice(HEADINGS)
    roads = [(tail, head, *draw_directions(random, cost, random.choice(edges)[2], share))
             for tail, head, cost in edges]
    sites = random.choices(range(node_count), k=site_count)
    demand = random.choices(range(node_count), k=demand_count)
    table = timed_roads(roads, travel=travel)
    return Geography("network", Places(site_count, nodes=sites), Places(demand_count, nodes=demand),
                     shortest_paths(node_count, open_arcs(roads, travel))[numpy.ix_(sites, demand)].T,
                     {"edges": table})


@dataclass
class Door:
    """The spot on a street that the places beside it attach to."""

    node: int
    at: Point
    is_on_row: bool  # the street runs along x
    pace: float  # the street's cheaper cost per unit of length

    def beside(self, offset: float) -> Point:
        x, y = self.at
        return (x, y + offset) if self.is_on_row else (x + offset, y)


def draw_directed_streets(random: Random, site_count: int, demand_count: int) -> Geography:
    """A grid of lines with costs each way. Places lie beside the streets that are no one-way traps."""
    side, block = random.randint(3, 6), 128
    left, bottom = random.choice(OFFSETS)
    share, travel = random.choice((0.1, 0.5)), random.choice(HEADINGS)
    points = [(left + block * (node % side), bottom + block * (node // side)) for node in range(side * side)]
    ends = [(node, node + 1) for node in range(side * side) if node % side < side - 1]
    ends += [(node, node + side) for node in range(side * side - side)]
    # The first is two-way, so that some street is no trap.
    roads = [(*pair, *draw_directions(random, random.randint(8, 40), random.randint(8, 40), share * (i > 0)))
             for i, pair in enumerate(ends)]
    pieces, doors = [], []
    for node, (tail, head, cost, reverse) in enumerate(roads, len(points)):
        part = random.choice((0.25, 0.5, 0.75))
        pieces += [(tail, node, cost * part, reverse * part),
                   (node, head, cost * (1 - part), reverse * (1 - part))]
        at = tuple(first + part * (last - first) for first, last in zip(points[tail], points[head]))
        doors.append(Door(node, at, head == tail + 1, min(c for c in (cost, reverse) if c >= 0) / block))
    between = shortest_paths(len(points) + len(roads), open_arcs(pieces, travel))
    doors = [door for door, (tail, head, _, _) in zip(doors, roads)
             if math.isfinite(between[tail, head] + between[head, tail])]

    access_cost, max_access = random.choice((None, None, 0, 0.75)), random.choice((None, 12))
    sites = [(random.choice(doors), random.randint(-12, 12)) for _ in range(site_count)]
    demand = [(random.choice(doors), random.randint(-14, 14)) for _ in range(demand_count)]

    def access(door: Door, offset: int) -> float:
        if max_access and abs(offset) > max_access:
            return math.inf
        return abs(offset) * (door.pace if access_cost is None else access_cost)

    distances = numpy.array([[access(*site) + between[site[0].node, point[0].node] + access(*point)
                              for site in sites] for point in demand])
    rows = [(line_text([points[tail], points[head]]), cost, reverse) for tail, head, cost, reverse in roads]
    table = timed_roads(rows, "geom geometry", travel=travel, access_cost=access_cost, max_access=max_access,
                        min_part=0)
    return Geography("network", Places(site_count, [door.beside(offset) for door, offset in sites]),
                     Places(demand_count, [door.beside(offset) for door, offset in demand]),
                     distances, {"edges": table}, error=1e-8 if bottom else 1e-12)


def draw_table(random: Random, site_count: int, demand_count: int) -> Geography:
    """With pairs that are missing, infinite, repeated or of unknown ids."""
    share = random.choice((1, 1, 0.7, 0.4))
    pairs = [(site, point) for site in range(site_count) for point in range(demand_count)
             if random.random() < share]
    pairs += random.sample(pairs, len(pairs) // 20)
    rows = [(*pair, math.inf if random.random() < 0.02 else distance)
            for pair, distance in zip(pairs, draw_numbers(random, len(pairs), LENGTH_STYLES))]
    distances = numpy.full((demand_count, site_count), math.inf)
    for site, point, distance in rows:
        distances[point, site] = min(distances[point, site], distance)
    table = Table("site_id bigint, demand_id bigint, distance float8", [*rows, (site_count, 0, 0)])
    return Geography("table", Places(site_count), Places(demand_count), distances, {"distances": table})


def draw_geography(random: Random, site_count: int, demand_count: int) -> Geography:
    weights = {draw_plane: 2, draw_network: 2, draw_streets: 1, draw_directed_network: 2,
               draw_directed_streets: 2, draw_table: 2}
    draw, = random.choices(list(weights), list(weights.values()))
    return draw(random, site_count, demand_count)
