"""cover_edges where the radius spans so many nodes that it hops, on a ring of streets a few blocks wide."""

from random import Random

import numpy

from case import Reference, require
from draws import Table
from highs import Model
from solvers.cover_edges import CoverEdges
from streets import Street, Streets

ROWS_PER_ROUND = 25


class CoverWidely(CoverEdges):
    methods = ("auto",)
    effort = 30
    has_geometry = is_distorted = False
    has_node_ids = True

    def __init__(self, random):
        width, around = random.randint(6, 8), random.randint(90, 130)
        count = width * around
        pairs = [(node, (node + width) % count) for node in range(count)]
        pairs += [(node, node + 1) for node in range(count) if (node + 1) % width]
        unit, demand_share = random.choice((1, 0.07)), random.choice((1, 0.8))
        edges = [Street(*pair, 1, unit, random.random() < demand_share)
                 for pair in pairs if random.random() < 0.95]
        self.streets, self.existing = Streets(edges), []
        self.radius = unit * random.randint(21, 24)
        self.allowance = 1e-8 * self.radius
        self.random = Random(random.random())
        table = Table("id bigint, source bigint, target bigint, length float8, demand boolean",
                      ((index, *edge[:2], edge.length, edge.is_demand) for index, edge in enumerate(edges)))
        self.arguments = {"edges": table, "radius": self.radius}

    def fewest_among(self, sites, is_exact):
        """The whole matrix is too dense for the peer, so rows join as its covers miss them."""
        rows = numpy.vstack([reached for _, reached in self.streets.demand_rows(sites, self.radius)])
        taken, chosen, is_proven = [], [], True
        while missed := numpy.flatnonzero(~rows[:, chosen].any(axis=1)).tolist():
            taken += self.random.sample(missed, min(len(missed), ROWS_PER_ROUND))
            patterns, firsts = numpy.unique(rows[taken], axis=1, return_index=True)
            model = Model()
            columns = [model.column(1) for _ in firsts]
            for row in patterns:
                model.row([(column, 1) for column in numpy.flatnonzero(row).tolist()], low=1)
            solution = model.solve()
            if solution.values is None:
                return Reference(None, False)
            chosen, is_proven = firsts[solution.chosen(columns)], solution.is_proven
        self.require_cover([sites[i] for i in chosen])
        return Reference(len(chosen), is_proven and is_exact)

    def replay(self, rows, cursor):
        cursor.execute("SELECT details FROM staloc.last_run()")
        details = cursor.fetchone().details
        require("probes" in details or "best_found_by" not in details, "a search that got anywhere hopped")
        return super().replay(rows, cursor)


CASE = CoverWidely
