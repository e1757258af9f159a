"""allocate against two models in turn: the most weight, and then the shortest ways for that weight."""

import math
from collections import defaultdict

import numpy

from case import Case, Reference, require, require_near, require_unbeaten
from draws import draw_numbers, draw_size
from geography import draw_geography
from given_sites import OWN_EXCESS, PEER_EXCESS, peer_can_tell_apart, points_in
from highs import Model

# Wider weights than these are beyond a peer that must keep their sum exactly.
WEIGHT_STYLES = ("unit", "whole", "cents", "real", "zeros", "population")
# Where points are shared, the peer keeps to its rows only within this share.
SHARED_ERROR = 1e-6


class Allocate(Case):
    function = "allocate"
    methods = ("greedy", "local_search", "mip")

    def __init__(self, random):
        site_count = draw_size(random, least=2, most=12)
        self.is_split = random.random() < 0.4
        demand_count = draw_size(random, most=200 if self.is_split else 30)
        self.geography = geography = draw_geography(random, site_count, demand_count)
        self.weights = self.loads = draw_numbers(random, demand_count, WEIGHT_STYLES)
        demand = {"weight float8": self.weights}
        if random.random() < 0.4:
            demand["load float8"] = self.loads = draw_numbers(random, demand_count, WEIGHT_STYLES)
        even = sum(self.loads) / site_count * random.choice((0.3, 0.8, 1, 1.05, 1.3))
        factors = random.choice(((1,), (0.5, 1, 2), (0, 1, 1, 1, math.inf)))
        self.capacities = [float(f"{(even or 1) * random.choice(factors):.3g}") for _ in range(site_count)]
        radius = random.choice((None, geography.draw_radius(random)))
        own = random.choice(([None], [None, geography.draw_radius(random), math.inf]))
        radii = random.choices(own, k=site_count)
        limits = [next(limit for limit in (given, radius, math.inf) if limit is not None) for given in radii]
        self.pairs = [(point, site) for site, limit in enumerate(limits)
                      for point in numpy.flatnonzero(geography.within(limit)[:, site]).tolist()
                      if math.isfinite(geography.distances[point, site])]
        self.arguments = {
            **geography.arguments, "radius": radius, "split": self.is_split,
            "sites": geography.sites.table({"capacity float8": self.capacities, "radius float8": radii}),
            "demand": geography.demand.table(demand)}
        self.margin = geography.error * sum(self.weights)
        self.most_weight, self.is_weight_proven = 0, False

    def solve_model(self, costs, least_weight):
        """The shares by pair, or None, and whether they are proven best."""
        model = Model()
        of_point, at_site = defaultdict(list), defaultdict(list)
        for (point, site), cost in zip(self.pairs, costs):
            column = model.column(cost, is_integer=not self.is_split)
            of_point[point].append((column, 1))
            at_site[site].append((column, self.loads[point]))
        for terms in of_point.values():
            model.row(terms, high=1)
        for site, terms in at_site.items():
            model.row(terms, high=self.capacities[site])
        model.row([(column, self.weights[point]) for column, (point, _) in enumerate(self.pairs)],
                  least_weight)
        solution = model.solve()
        if solution.values is None:
            return None, False
        shares = {pair: share for pair, share in zip(self.pairs, solution.values) if share > 0}
        if not self.fits(shares, SHARED_ERROR if self.is_split else PEER_EXCESS):
            return None, False
        return shares, solution.is_proven

    def fits(self, shares, excess):
        loads = defaultdict(list)
        for (point, site), share in shares.items():
            loads[site].append(share * self.loads[point])
        return all(math.fsum(loads[site]) <= self.capacities[site] * (1 + excess) for site in loads)

    def weight_of(self, shares):
        return math.fsum(share * self.weights[point] for (point, _), share in shares.items())

    def cost_of(self, shares):
        return math.fsum(share * self.weights[pair[0]] * self.geography.distances[pair]
                         for pair, share in shares.items())

    def reference(self):
        heaviest, is_proven = self.solve_model([-self.weights[point] for point, _ in self.pairs], 0)
        if heaviest is None:
            return Reference(None, False)
        self.most_weight = self.weight_of(heaviest)
        self.is_weight_proven = is_proven and (self.is_split or peer_can_tell_apart(self.loads, 0))
        costs = [self.cost_of({pair: 1}) for pair in self.pairs]
        # Where weight per load varies widely, even this slack buys shorter ways, so it is the last resort.
        shortest, is_proven = self.solve_model(costs, self.most_weight) if self.is_split else (None, False)
        if shortest is None:
            shortest, is_proven = self.solve_model(costs, self.most_weight * (1 - 1e-10))
        error = SHARED_ERROR if self.is_split else 1e-12
        is_as_heavy = shortest is not None and self.weight_of(shortest) >= self.most_weight * (1 - error)
        if not (self.is_weight_proven and is_as_heavy):
            return Reference(None, False)
        if self.is_split:
            self.margin += SHARED_ERROR * max(costs, default=0)
        is_trusted = self.is_split or max(costs, default=0) <= 1e6 * self.cost_of(shortest)
        return Reference(self.cost_of(shortest), is_proven and is_trusted)

    def check_columns(self, row):
        require(0 < row.share <= 1 and (self.is_split or row.share == 1), "each share is allowed")
        require_near(row.weight, row.share * self.weights[row.demand_id], "a row's weight")
        points = self.geography.demand.points
        require(points_in(row.geom) == (points and [points[row.demand_id]]), "each row has its point")
        if row.site_id is None:
            require(row.distance is None and row.way is None, "unserved demand has no way")
        else:
            require_near(row.distance, self.geography.distances[row.demand_id, row.site_id],
                         "a row's distance", self.geography.error)

    def check_weight(self, shares, run):
        weight, limit = self.weight_of(shares), run.details["served_weight_bound"]
        error = SHARED_ERROR if self.is_split else 1e-9
        require_near(run.details["served_weight"], weight, "the served weight")
        require(limit >= self.most_weight * (1 - error),
                f"the weight's bound {limit} allows {self.most_weight}")
        require_unbeaten(not self.is_weight_proven or weight <= self.most_weight * (1 + SHARED_ERROR),
                         f"the weight {weight} does not beat the peer's {self.most_weight}")
        require(not (self.is_split and self.is_provisional(run)), "shared points always give the most weight")

    def replay(self, rows, cursor):
        totals = [0.0] * len(self.weights)
        for row in rows:
            self.check_columns(row)
            totals[row.demand_id] += row.share
        require(all(abs(total - 1) < 1e-9 for total in totals), "the shares of each point add up to 1")
        require(len({(row.demand_id, row.site_id) for row in rows}) == len(rows), "no pair has two rows")
        shares = {(row.demand_id, row.site_id): row.share for row in rows if row.site_id is not None}
        require(shares.keys() <= set(self.pairs), "each site reaches its demand")
        require(self.fits(shares, OWN_EXCESS), "no site is over its capacity")
        served = {point for point, _ in shares}
        require(all(point in served for point, _ in self.pairs if self.loads[point] == 0),
                "points without a load are served")
        cursor.execute("SELECT * FROM staloc.last_run()")
        run = cursor.fetchone()
        require(set(run.unreachable or ()) == set(range(len(totals))) - {point for point, _ in self.pairs},
                "last_run() lists the unreachable points")
        self.check_weight(shares, run)
        return self.cost_of(shares)

    def is_provisional(self, run):
        return run.details["served_weight"] < run.details["served_weight_bound"] * (1 - 1e-12)

    def may_refuse(self, code, message, options, reference):
        return False


CASE = Allocate
