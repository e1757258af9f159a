"""cover_edges anywhere, against a set cover over the half steps, with its aggregate and edge_coverage.

The half steps hold an optimum where all lengths are whole steps. On a distorted network they only give a
cover, which no bound may pass.
"""

import math

import numpy

from case import require
from draws import Table
from streets import StreetCase


class CoverEdges(StreetCase):
    placement = "anywhere"
    methods = ("greedy", "half_grid", "dominating_set", "mip", "nodal")
    has_checked_relatives = False

    def require_cover(self, facilities):
        for index, reached in self.streets.demand_rows(facilities + self.existing,
                                                       self.radius + self.allowance):
            require(reached.any(axis=1).all(), f"edge {index} is covered")

    def reference(self):
        inner = [(index, half / (2 * edge.steps))
                 for index, edge in enumerate(self.streets.edges) for half in range(1, 2 * edge.steps)]
        reference = self.fewest_among(self.streets.nodes() + inner, not self.is_distorted)
        self.peer_count = reference.objective
        return reference

    def replay(self, rows, cursor):
        facilities = self.positions_of(rows, cursor)
        self.require_cover(facilities)
        self.check_guarantees(len(rows), cursor)
        if not self.has_checked_relatives:
            self.has_checked_relatives = True
            self.check_edge_coverage([at for at in facilities if self.random.random() < 0.8], cursor)
            # The aggregate takes no time limit, so it gets only what was quick to prove.
            if self.has_geometry and self.is_bare and rows[0].status == "optimal":
                self.check_aggregate(len(rows), cursor)
        return len(rows)

    def check_guarantees(self, count, cursor):
        """Theorem 3.4 and Corollary 3.5. The peer's cover is at least as large as the optimum."""
        cursor.execute("SELECT method, details FROM staloc.last_run()")
        method, details = cursor.fetchone()
        if method != "nodal" or self.peer_count is None:
            return
        ratio = 2 * (1 + math.log(max(details["rows"], 1)))
        require(count <= details["nodal_greedy"] <= ratio * self.peer_count, "the greedy keeps its ratio")
        require(details["nodal_bound"] <= 2 * self.peer_count, "nodes need at most twice the optimum")

    def check_edge_coverage(self, facilities, cursor):
        if self.has_geometry and self.random.random() < 0.5:
            table = self.points_table(facilities)
        else:
            table = Table("edge_id bigint, fraction float8", facilities)
        cursor.execute("SELECT * FROM staloc.edge_coverage(%s, %s, %s)",
                       (self.arguments["edges"].source(self.random), table.source(self.random), self.radius))
        ends, open_lengths = [0] * len(self.streets.edges), [0] * len(self.streets.edges)
        for row in cursor.fetchall():
            require(row.from_fraction == ends[row.edge_id] <= row.to_fraction, "stretches follow each other")
            ends[row.edge_id] = row.to_fraction
            if not row.covered:
                length = self.streets.edges[row.edge_id].length
                open_lengths[row.edge_id] += (row.to_fraction - row.from_fraction) * length
        require(set(ends) == {1}, "the stretches fill every edge")
        for index, cuts, reached in self.streets.stretches(facilities, self.radius):
            expected = numpy.diff(cuts)[~reached.any(axis=1)].sum()
            require(abs(open_lengths[index] - expected) <= len(cuts) * self.allowance,
                    f"edge_coverage leaves {expected} of edge {index} open, not {open_lengths[index]}")

    def position_of(self, point):
        """On the edge that it lengthens least as a detour."""
        starts, ends = self.points[self.streets.sources], self.points[self.streets.targets]
        before, after, whole = numpy.linalg.norm([point - starts, ends - point, ends - starts], axis=2)
        index = int(numpy.argmin(before + after - whole))
        position = index, min(before[index] / whole[index], 1)
        require(math.dist(point, self.point_at(position)) < 1e-7, "the aggregate's sites are on the lines")
        return position

    def check_aggregate(self, optimum, cursor):
        lines = self.arguments["edges"].source(self.random).replace("%", "%%")
        cursor.execute(f"""
            SELECT ST_X(site.geom) AS x, ST_Y(site.geom) AS y, (layout).objective, (layout).bound
            FROM (SELECT staloc.cover_edges_agg(geom, %s) AS layout FROM ({lines}) AS lines) AS solved,
                 ST_Dump((layout).sites) AS site""", (self.radius,))
        sites = cursor.fetchall()
        self.require_cover([self.position_of((site.x, site.y)) for site in sites])
        require(sites[0].bound <= optimum <= sites[0].objective == len(sites),
                f"the aggregate agrees with the optimum of {optimum}")

    def may_refuse(self, code, message, options, reference):
        if code == "0A000":
            return options.get("method") == "half_grid" and self.may_have_fractions()
        return code == "54000" and options.get("method") in ("half_grid", "dominating_set", "mip")

    def may_have_fractions(self):
        """Measured lengths may miss a whole number by rounding."""
        return self.has_geometry or any(value % 1 for value in (self.radius, *self.streets.lengths))


CASE = CoverEdges
