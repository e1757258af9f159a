"""Few medians for so much demand that p_median starts from a smaller problem, and bounds on tiles."""

import numpy

from case import PEER_TOLERANCE, Reference, require
from draws import draw_numbers, draw_points
from geography import Geography, Places
from highs import Model
from solvers.p_median import PMedian
from town import draw_town

CUTS_PER_ROUND, MOST_RELAXED_ROUNDS, MOST_ROUNDS = 60, 20, 26
RELAXED_EXCESS = 1e-5


def draw_open_country(random, site_count, demand_count):
    points = draw_points(random, site_count + demand_count)
    sites, demand = points[:site_count], points[site_count:]
    distances = numpy.hypot(*(numpy.subtract.outer(*pair)
                              for pair in zip(numpy.transpose(demand), numpy.transpose(sites))))
    return Geography("straight", Places(site_count, sites), Places(demand_count, demand), distances)


def draw_connected_town(random, site_count, demand_count):
    while True:
        town = draw_town(random, site_count, demand_count)
        if numpy.isfinite(town.distances).all():
            return town


# The counts of sites and demand, their geography, and the detail that shows how the search started.
KINDS = (((120, 20500), draw_open_country, "demand_groups"),
         ((130, 19000), draw_open_country, "coarse_sites"),
         ((130, 19000), draw_connected_town, "demand_groups"))


class LargeMedians(PMedian):
    methods = ("local_search",)
    effort = 30
    time_limit = 3

    def __init__(self, random):
        self.counts, self.draw_geography, self.sign = random.choice(KINDS)
        super().__init__(random)

    def draw_counts(self, random):
        return self.counts

    def draw_limits(self, random):
        """HiGHS cannot tell the cuts apart under wider weights."""
        self.weights = draw_numbers(random, len(self.weights), ("whole", "cents", "zeros", "population"))
        return super().draw_limits(random)

    def draw_p(self, random):
        return 3

    def reference(self):
        """Benders's method: at any reach R, a point pays at least R less what it saves at each open site."""
        weights, distances = numpy.array(self.weights, float), self.distances
        order = distances.argsort(axis=1)
        ascending = numpy.take_along_axis(distances, order, axis=1)
        groups = numpy.array_split(order[:, 0].argsort(), CUTS_PER_ROUND)
        unit = (weights @ ascending[:, len(self.sites) // self.p // 2]) / len(groups) or 1

        model = Model()
        model.row([(site, 1) for site in self.site_columns(model)], self.p, self.p)
        payments = [model.column(1, high=numpy.inf, is_integer=False) for _ in groups]
        openings, is_whole = numpy.full(len(self.sites), self.p / len(self.sites)), False
        solution = None
        for number in range(MOST_ROUNDS):
            last = (openings[order].cumsum(axis=1) < 1 - 1e-6).sum(axis=1).clip(max=len(self.sites) - 1)
            reaches = ascending[numpy.arange(len(weights)), last]
            savings = (reaches[:, None] - distances).clip(min=0)
            cost = weights @ (reaches - savings @ openings) / unit
            excess = 1 - sum(solution.values[len(self.sites):]) / cost if solution else numpy.inf
            if is_whole and excess <= PEER_TOLERANCE / 2:
                return self.reference_by_nearest(solution)
            is_whole |= excess <= RELAXED_EXCESS or number >= MOST_RELAXED_ROUNDS
            for payment, group in zip(payments, groups):
                terms = weights[group] @ savings[group] / unit
                model.row([(payment, 1), *((site, terms[site]) for site in terms.nonzero()[0])],
                          low=weights[group] @ reaches[group] / unit)
            model.is_integer[:len(self.sites)] = [is_whole] * len(self.sites)
            solution = model.solve()
            if solution.values is None:
                return Reference(None, False)
            openings = numpy.array(solution.values[:len(self.sites)])
        return Reference(self.reference_by_nearest(solution).objective, False)

    def replay(self, rows, cursor):
        cursor.execute("SELECT method, status, details FROM staloc.last_run()")
        run = cursor.fetchone()
        if run.method == "auto" and run.status == "optimal":
            require(self.sign in run.details, f"the details have {self.sign}")
        return super().replay(rows, cursor)


CASE = LargeMedians
