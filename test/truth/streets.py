"""Random street networks, what facilities leave uncovered on them, and what cover_edges' cases share."""

import math
from collections import namedtuple
from random import Random

import numpy
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from case import Case, Reference, require
from draws import OFFSETS, Described, Table, draw_size, line_text, point_text
from highs import Model

# `steps` is the length in the network's unit, before any distortion.
Street = namedtuple("Street", "source target steps length is_demand")
# Shorter stretches than this share of the radius come from the rounding here.
SLIVER = 1e-11


def draw_pairs(random, count):
    """A forest with long chains, and some more edges, which may be loops or parallel."""
    extra = min(round(count * random.choice((0, 0.1, 0.3, 0.5))), 25)
    nodes, back = count - extra + 1, random.choice((2, 5, count))
    pairs = [(random.randrange(max(node - back, 0), node), node)
             for node in range(1, nodes) if random.random() < 0.97]
    return pairs + [(random.randrange(nodes), random.randrange(nodes)) for _ in range(extra)]


def draw_blocks(random, count, longest):
    """Part of a rectangular grid: its edges, and its nodes' coordinates in steps."""
    side = math.ceil(math.sqrt(count / 1.5)) + 1
    spacings = random.choice(([longest], range(1, longest + 1)))
    xs, ys = (numpy.cumsum(random.choices(spacings, k=side)).tolist() for _ in range(2))
    pairs = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    pairs += [(node, node + side) for node in range(side * side - side)]
    share = 1 if count < 30 else 0.7
    return random.sample(pairs, min(count, round(share * len(pairs)))), [(x, y) for y in ys for x in xs]


class Streets:
    """A position is an edge's index and a fraction."""

    def __init__(self, edges):
        self.edges = edges
        self.sources, self.targets, _, self.lengths, _ = map(numpy.array, zip(*edges))
        direct = numpy.full((max(*self.sources, *self.targets) + 1,) * 2, math.inf)
        numpy.minimum.at(direct, (self.sources, self.targets), self.lengths)
        self.between = shortest_path(csgraph_from_dense(direct, null_value=math.inf), directed=False)

    def nodes(self):
        """A position on each node."""
        return list({node: (index, end) for index, edge in enumerate(self.edges)
                     for end, node in enumerate(edge[:2])}.values())

    def stretches(self, positions, radius):
        """Cuts each edge wherever a reach ends. Yields its index, the cuts, and a matrix that tells for each
        stretch which positions reach it."""
        hosts = numpy.array([host for host, _ in positions], int)
        offsets = numpy.array([fraction for _, fraction in positions]) * self.lengths[hosts]
        rests = radius - numpy.minimum(self.between[:, self.sources[hosts]] + offsets,
                                       self.between[:, self.targets[hosts]] + self.lengths[hosts] - offsets)
        for index, edge in enumerate(self.edges):
            until, since = rests[edge.source], edge.length - rests[edge.target]
            own = numpy.where(hosts == index, offsets, math.inf)
            cuts = numpy.unique(numpy.concatenate((until, since, own - radius, own + radius)))
            cuts = numpy.concatenate(([0], cuts[(cuts > 0) & (cuts < edge.length)], [edge.length]))
            middles = (cuts[:-1, None] + cuts[1:, None]) / 2
            yield index, cuts, (middles <= until) | (middles >= since) | (abs(middles - own) <= radius)

    def demand_rows(self, positions, radius):
        """The same for the demand, as pairs of an edge and a row. Ties count as reached."""
        for index, cuts, reached in self.stretches(positions, radius * (1 + SLIVER)):
            edge = self.edges[index]
            if edge.is_demand:
                is_real = (numpy.diff(cuts) > 4 * SLIVER * radius) | (edge.length == 0)
                yield index, reached[is_real]


class StreetCase(Case):
    """Lengths and the radius are whole multiples of a unit, unless `is_distorted`."""

    function = "cover_edges"
    placement: str

    def __init__(self, random):
        count = draw_size(random)
        longest = random.choice((1, 3, 6, 16) if count < 40 else (1, 2, 4))
        self.has_geometry = random.random() < 0.5
        self.is_distorted = random.random() < 0.4
        self.demand_share = random.choice((1, 1, 0.8, 0.3))
        self.existing = []
        self.rounding = 0.0
        self.arguments = {"placement": self.placement, "on_unreachable": "ignore"}
        if self.has_geometry:
            unit = self.draw_lines(random, count, longest)
        else:
            unit = self.draw_graph(random, count, longest)
        if ["length", "float8"] in self.arguments["edges"].columns and random.random() < 0.4:
            self.describe_edges(random)
        self.radius = unit * random.randint(max(longest // 4, 1), 2 * longest + 1)
        if self.is_distorted and self.has_geometry:
            self.radius *= random.choice((0.999, 1.001, random.uniform(0.8, 1.2)))
        self.arguments["radius"] = self.radius
        self.allowance = 1e-8 * self.radius + self.rounding
        self.random = Random(random.random())

    def describe_edges(self, random):
        """Each length becomes the cost of the cheaper direction, beside a length that must not count."""
        edges = self.arguments["edges"]
        at = edges.columns.index(["length", "float8"])
        rows = [(*row[:at], random.randint(1, 9), *row[at + 1:],
                 *random.sample((row[at], random.choice((row[at], 2 * row[at], -1))), 2))
                for row in edges.rows]
        columns = ", ".join(map(" ".join, edges.columns)) + ", time float8, reverse_time float8"
        self.arguments["edges"] = Described(Table(columns, rows),
                                            "cost => 'time', travel => 'two_way', min_part => 0")

    def draw_graph(self, random, count, longest):
        unit = random.choice((1, 1, 1, 0.1, 0.07, 1e-6, 1e13))
        near_tie = random.choice((1 - 1e-6, 1 + 1e-6, None))
        shortest = random.choice((0, 1, 1))
        edges = []
        for pair in draw_pairs(random, count):
            steps = random.randint(shortest, longest) * (5 if random.random() < 0.03 else 1)
            factor = 1
            if self.is_distorted:
                factor = near_tie or (1e-5 if random.random() < 0.05 else random.uniform(0.6, 1))
            edges.append(Street(*random.sample(pair, 2), steps, steps * unit * factor,
                                random.random() < self.demand_share))
        self.streets = Streets(edges)
        self.arguments["edges"] = Table(
            "id bigint, source bigint, target bigint, length float8, demand boolean",
            ((index, *edge[:2], edge.length, edge.is_demand) for index, edge in enumerate(edges)))
        self.has_node_ids = True
        return unit

    def draw_lines(self, random, count, longest):
        """The model has the decimal lengths, and staloc the rounded coordinates."""
        spacing, (left, bottom) = random.choice((1, 1, 0.1, 0.35, 12.3)), random.choice(OFFSETS[1:])
        cosine, sine = random.choice(((1, 0), (1, 0), (0.6, 0.8)))
        pairs, places = draw_blocks(random, count, longest)
        self.points = numpy.array([(round(left + spacing * (cosine * x - sine * y), 4),
                                    round(bottom + spacing * (sine * x + cosine * y), 4)) for x, y in places])
        has_lengths, self.has_node_ids = random.random() < 0.25, random.random() < 0.5
        unit = random.choice((1, 0.3)) if has_lengths else spacing
        self.rounding = 4e-14 * bottom * unit / spacing
        edges = []
        for pair in pairs:
            steps = round(math.dist(places[pair[0]], places[pair[1]]))
            edges.append(
                Street(*random.sample(pair, 2), steps, steps * unit, random.random() < self.demand_share))
        self.streets = Streets(edges)
        columns = "id bigint, geom geometry, demand boolean"
        columns += ", source bigint, target bigint" * self.has_node_ids + ", length float8" * has_lengths
        self.arguments["edges"] = Table(columns, (
            (index, line_text(self.points[list(edge[:2])].tolist()), edge.is_demand,
             *edge[:2] * self.has_node_ids, *[edge.length] * has_lengths)
            for index, edge in enumerate(edges)))
        if random.random() < 0.4:
            self.existing = self.draw_positions(random, random.randint(1, 4))
            self.arguments["existing"] = self.points_table(self.existing)
        self.is_bare = not (has_lengths or self.existing) and self.demand_share == 1
        return unit

    def draw_positions(self, random, count):
        """At whole steps."""
        edges = self.streets.edges
        return [(index, random.randint(0, edges[index].steps) / max(edges[index].steps, 1))
                for index in random.choices(range(len(edges)), k=count)]

    def point_at(self, position):
        index, fraction = position
        start, end = self.points[list(self.streets.edges[index][:2])]
        return (start + fraction * (end - start)).tolist()

    def points_table(self, positions):
        return Table("geom geometry", ([point_text(self.point_at(position))] for position in positions))

    def fewest_among(self, sites, is_exact):
        """A set cover with a row for each stretch that a site reaches, and no existing facility."""
        model = Model()
        columns = [model.column(1) for _ in sites]
        rows = set()
        for _, reached in self.streets.demand_rows(sites + self.existing, self.radius):
            wanted = reached[reached.any(axis=1) & ~reached[:, len(sites):].any(axis=1)]
            is_implied = numpy.zeros(len(wanted), bool)
            is_implied[1:] = (wanted[1:] >= wanted[:-1]).all(axis=1)
            rows.update(tuple(numpy.flatnonzero(row).tolist()) for row in wanted[~is_implied])
        for row in sorted(rows):
            model.row([(column, 1) for column in row], low=1)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, False)
        chosen = [sites[i] for i in solution.chosen(columns)]
        self.require_cover(chosen)
        return Reference(len(chosen), solution.is_proven and is_exact)

    def require_cover(self, facilities):
        raise NotImplementedError

    def positions_of(self, rows, cursor):
        """Requires the columns of each row to name the same place."""
        for row in rows:
            edge = self.streets.edges[row.edge_id]
            require(0 <= row.fraction <= 1, "a fraction is from 0 to 1")
            require((row.geom is not None) == self.has_geometry, "there is a geometry if the edges have one")
            if row.node_id is not None:
                require(self.has_node_ids and (row.node_id, row.fraction) in zip(edge[:2], (0, 1)),
                        "node_id is the node at the fraction")
            elif not self.has_geometry:
                require(0 < row.fraction < 1, "a facility on a node has its node_id")
        positions = [(row.edge_id, row.fraction) for row in rows]
        if self.has_geometry:
            cursor.execute("SELECT ST_X(geom), ST_Y(geom) FROM unnest(%s::geometry[]) AS geom",
                           ([row.geom for row in rows],))
            for point, position in zip(cursor.fetchall(), positions):
                require(math.dist(point, self.point_at(position)) < 1e-7, "geom is at the fraction")
        return positions
