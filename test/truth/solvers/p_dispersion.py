"""p_dispersion against a bisection over the distances, with a model of the conflicts for each."""

import math
from itertools import combinations

import numpy

from case import Case, Reference, require, require_near
from draws import Table, draw_numbers, draw_points, draw_size, point_text
from geography import (HEADINGS, LENGTH_STYLES, both_ways, draw_directions, draw_edges, draw_lonlat_points,
                       open_arcs, shortest_paths, timed_roads)
from highs import Model
from solvers.chargers_straight import GEODESIC_ERROR, geodesic


class PDispersion(Case):
    function = "p_dispersion"
    methods = ("greedy", "local_search", "mip")
    maximises = True
    effort = 2

    def __init__(self, random):
        self.count = draw_size(random, most=80)
        most = random.choice((5, 12, self.count // 2, self.count + 1))
        self.required = set(random.sample(range(self.count), random.choice((0, 0, 0, 1, 2))))
        self.p = max(random.randint(1, most), len(self.required))
        self.arguments = {"p": self.p}
        draw = random.choice((self.on_plane, self.on_globe, self.on_network, self.on_one_way_network,
                              self.by_table))
        column, places, ways = draw(random)
        self.distances = numpy.minimum(ways, ways.T)
        numpy.fill_diagonal(self.distances, math.inf)
        self.arguments["sites"] = Table(f"id bigint, required boolean, {column}",
                                        [(site, site in self.required, place)
                                         for site, place in enumerate(places)])

    def on_plane(self, random):
        points = draw_points(random, self.count)
        ways = numpy.array([[math.dist(a, b) for a in points] for b in points])
        return "geom geometry", map(point_text, points), ways

    def on_globe(self, random):
        points = draw_lonlat_points(random, self.count)
        self.margin = 10 * GEODESIC_ERROR
        ways = numpy.array([[geodesic(a, b) for a in points] for b in points])
        return "geom geometry", ("SRID=4326;" + point_text(point) for point in points), ways

    def on_nodes(self, random, arcs):
        nodes = random.choices(range(self.count), k=self.count)
        return "node bigint", nodes, shortest_paths(self.count, arcs)[numpy.ix_(nodes, nodes)]

    def on_network(self, random):
        edges = draw_edges(random, self.count)
        self.arguments["edges"] = Table("id bigint, source bigint, target bigint, length float8",
                                        [(i, *edge) for i, edge in enumerate(edges)])
        return self.on_nodes(random, both_ways(edges))

    def on_one_way_network(self, random):
        edges, share, travel = draw_edges(random, self.count), random.random() / 3, random.choice(HEADINGS)
        roads = [(tail, head, *draw_directions(random, cost, random.choice(edges)[2], share))
                 for tail, head, cost in edges]
        self.arguments["edges"] = timed_roads(roads, travel=travel)
        return self.on_nodes(random, open_arcs(roads, travel))

    def by_table(self, random):
        """Pairs are missing, given one way, or given both ways with different values."""
        self.count = min(self.count, 40)
        self.required = {site % self.count for site in self.required}
        share = random.choice((1, 0.9, 0.3))
        pairs = [(a, b) for a in range(self.count) for b in range(self.count) if random.random() < share]
        ways = numpy.full((self.count, self.count), math.inf)
        for pair, distance in zip(pairs, draw_numbers(random, len(pairs), LENGTH_STYLES)):
            ways[pair] = distance
        self.arguments["distances"] = Table("site_id bigint, other_id bigint, distance float8",
                                            [(*pair, ways[pair]) for pair in pairs])
        return "name text", ["site"] * self.count, ways

    def least_among(self, sites):
        return self.distances[numpy.ix_(sites, sites)].min()

    def choose_apart(self, least):
        model = Model()
        sites = [model.column(low=site in self.required) for site in range(self.count)]
        model.row([(site, 1) for site in sites], min(self.p, self.count), min(self.p, self.count))
        for a, b in combinations(sites, 2):
            if self.distances[a, b] < least:
                model.row([(a, 1), (b, 1)], high=1)
        return model.solve()

    def reference(self):
        values = numpy.unique(self.distances)
        low, high, best, is_proven = 0, len(values), None, True
        while low < high:
            middle = (low + high) // 2
            solution = self.choose_apart(values[middle])
            if solution.values is None:
                is_proven &= solution.is_proven
                high = middle
            else:
                best = self.least_among(solution.chosen(range(self.count)))
                low = int(numpy.searchsorted(values, best)) + 1
        return Reference(None if best is None else float(best), is_proven)

    def replay(self, rows, cursor):
        sites = [row.id for row in rows]
        require(len(set(sites)) == len(sites) == min(self.p, self.count), "p different sites are chosen")
        require(self.required <= set(sites), "required sites are chosen")
        for row in rows:
            require_near(row.nearest_distance, self.distances[row.id, sites].min(),
                         f"the nearest distance of site {row.id}", self.margin)
        cursor.execute("SELECT unreachable FROM staloc.last_run()")
        alone = {row.id for row in rows if math.isinf(row.nearest_distance) and len(rows) > 1}
        require(set(cursor.fetchone().unreachable or ()) == alone, "last_run() lists the sites without a way")
        return self.least_among(sites)


CASE = PDispersion
