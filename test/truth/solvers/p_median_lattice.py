"""Many medians on a grid with holes, where the relaxation is weak, so that annealing and districts run."""

import numpy

from case import PEER_TOLERANCE, Reference
from geography import Geography, Places
from highs import Model
from solvers.p_median import PMedian

SIDE = 11
LEVELS = numpy.sqrt((0, 1, 2, 4, 5))  # the shortest distances on the grid


class LatticeMedians(PMedian):
    effort = 30
    time_limit = 0.5

    def draw_counts(self, random):
        count = SIDE * SIDE - random.randint(0, 5)
        return count, count

    def draw_geography(self, random, site_count, demand_count):
        points = random.sample([(x, y) for x in range(SIDE) for y in range(SIDE)], site_count)
        distances = numpy.hypot(*(numpy.subtract.outer(axis, axis) for axis in numpy.transpose(points)))
        return Geography("straight", Places(site_count, points), Places(demand_count, points), distances)

    def draw_limits(self, random):
        self.weights = [1] * len(self.weights)
        return super().draw_limits(random)

    def draw_p(self, random):
        return round(len(self.sites) / random.uniform(4.2, 5))

    def reference(self):
        """A point pays for each level within which no site opens. The proof counts if none goes further."""
        model = Model()
        model.row([(site, 1) for site in self.site_columns(model)], self.p, self.p)
        for distances in self.distances:
            for near, far in zip(LEVELS, LEVELS[1:]):
                sites = numpy.flatnonzero(distances < (near + far) / 2)
                paid = model.column(far - near, is_integer=False)
                model.row([(paid, 1), *((site, 1) for site in sites)], low=1)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, False)
        reference = self.reference_by_nearest(solution)
        reference.is_proven &= reference.objective <= numpy.dot(model.costs, solution.values) + PEER_TOLERANCE
        return reference


CASE = LatticeMedians
