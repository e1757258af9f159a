"""market_share against a linear model with a variable for each customer's share at each site."""

import math

import numpy

from case import Case, Reference, require, require_near
from draws import draw_numbers, draw_size
from geography import Geography, Places, draw_geography, draw_lonlat_points
from given_sites import OWN_EXCESS, PEER_EXCESS, peer_can_tell_apart, points_in
from highs import Model
from solvers.chargers_straight import GEODESIC_ERROR, geodesic

MOST_PAIRS = 400


def draw_globe(random, site_count, demand_count):
    points = draw_lonlat_points(random, site_count + demand_count)
    sites, demand = points[:site_count], random.sample(points, demand_count)
    distances = numpy.array([[geodesic(point, site) for site in sites] for point in demand])
    return Geography("straight", Places(site_count, sites, is_lonlat=True),
                     Places(demand_count, demand, is_lonlat=True), distances, error=10 * GEODESIC_ERROR)


class MarketShare(Case):
    function = "market_share"
    methods = ("greedy", "local_search", "mip")

    def __init__(self, random):
        site_count = draw_size(random, most=40)
        demand_count = min(draw_size(random), MOST_PAIRS // site_count)
        draw = draw_globe if random.random() < 0.2 else draw_geography
        self.geography = draw(random, site_count, demand_count)
        self.sites = range(site_count)
        self.costs = draw_numbers(random, site_count)
        self.weights = numpy.array(draw_numbers(random, demand_count), float)
        self.attractions = draw_numbers(random, site_count, ("unit", "whole", "zeros", "population"))
        order = random.sample(self.sites, site_count)
        rivals, own = random.randint(0, site_count // 3), random.choice((0, 0, 1, 2))
        self.competitors, self.required = order[:rivals], order[rivals:rivals + own]
        self.candidates = order[rivals + own:]
        self.arguments = {**self.geography.arguments, **self.draw_choice(random), **self.draw_limits(random)}
        self.arguments["sites"] = self.geography.sites.table({
            "cost float8": self.costs, "attraction float8": self.attractions,
            "required boolean": [site in self.required for site in self.sites],
            "competitor boolean": [site in self.competitors for site in self.sites]})
        self.arguments["demand"] = self.geography.demand.table({"weight float8": self.weights.tolist()})

    def draw_choice(self, random):
        distances = self.geography.distances
        radius = self.geography.draw_radius(random) if random.random() < 0.5 else None
        in_reach = numpy.isfinite(distances) if radius is None else self.geography.within(radius)
        in_reach = in_reach & (numpy.array(self.attractions) > 0)
        positive = distances[in_reach & (distances > 0)]
        positive = positive if positive.size else numpy.ones(1)
        decay, beta = random.choice(("power", "exponential")), random.choice((0.5, 1, 2, 2, 5, 12))
        if decay == "power":
            # Distance 0 gets a utility that dwarfs all others.
            at_zero = numpy.full_like(distances, -1e3)
            remoteness = numpy.log(distances, out=at_zero, where=distances > 0)
            sensitivity = beta / positive.min()
        else:
            beta = sensitivity = float(2 * beta / numpy.median(positive))
            remoteness = distances
        self.beta, self.remoteness = beta, numpy.where(in_reach, remoteness, math.inf)
        self.log_attractions = numpy.log([attraction or 1 for attraction in self.attractions])
        self.log_utilities = self.log_attractions - beta * self.remoteness
        self.is_reachable = in_reach.any(axis=1)
        self.market = math.fsum(self.weights[self.is_reachable])
        self.weight_margin = self.market * (2 * sensitivity * self.geography.error + 1e-140)
        return {"decay": decay, "beta": beta, "radius": radius}

    def draw_limits(self, random):
        self.target = self.max_new = self.budget = None
        some = self.required + random.sample(self.candidates, random.randint(1, len(self.candidates) // 2))
        if random.random() < 0.4:
            self.target = random.uniform(0.7, 1.05) * self.captured(some).sum() / (self.market or 1)
            self.target = min(float(self.target), 0.999)
        limits = random.choice(("count", "budget", "both", *["none"] * (4 if self.target else 0)))
        if limits in ("count", "both"):
            self.max_new = random.randint(1, 8)
        if limits in ("budget", "both"):
            self.budget = self.cost_of(some)
        self.maximises = self.target is None
        self.margin = self.weight_margin if self.maximises else 0
        return {"max_new": self.max_new, "budget": self.budget, "target": self.target}

    def cost_of(self, own):
        return math.fsum(self.costs[site] for site in own)

    def captured(self, own):
        """By each of the own sites. Distances count from the nearest, so that huge ones lose no digits."""
        sites = own + self.competitors
        served = numpy.isfinite(self.remoteness[:, sites]).any(axis=1)
        remoteness = self.remoteness[served][:, sites]
        further = remoteness - remoteness.min(axis=1, keepdims=True, initial=math.inf)
        utilities = numpy.exp(self.log_attractions[sites] - self.beta * further)
        return (self.weights[served] @ (utilities / utilities.sum(axis=1, keepdims=True)))[:len(own)]

    def is_feasible(self, own, excess, margin=0):
        needed = (self.target or 0) * self.market * (1 - excess)
        return ((self.max_new is None or len(own) - len(self.required) <= self.max_new)
                and (self.budget is None or self.cost_of(own) <= self.budget * (1 + excess))
                and self.captured(own).sum() + margin >= needed)

    def value_of(self, own):
        return float(self.captured(own).sum()) if self.maximises else self.cost_of(own)

    def add_customer(self, model, opened, point):
        """Each new site gets at most its utility times what the others keep. Returns the terms of the gain.

        A variable is a part of what the site would get as the only new one, so no coefficient passes 1.
        """
        logarithms = self.log_utilities[point]
        fixed, rival = (numpy.logaddexp.reduce(logarithms[sites], initial=-math.inf)
                        for sites in (self.required + self.competitors, self.competitors))
        stake = self.weights[point] * (math.exp(rival - fixed) if math.isfinite(fixed) else 1)
        kept = model.column(is_integer=False)
        shares = []
        for site in self.candidates:
            if stake > 0 and math.isfinite(logarithms[site]):
                both = numpy.logaddexp(fixed, logarithms[site])
                share = math.exp(logarithms[site] - both)
                part = model.column(-stake * share if self.maximises else 0, is_integer=False)
                model.row([(part, 1), (opened[site], -1)], high=0)
                model.row([(part, math.exp(fixed - both)), (kept, -1)], high=0)
                shares.append((part, share))
        model.row([(kept, 1), *shares], high=1)
        return [(part, stake * share) for part, share in shares]

    def reference(self):
        model = Model()
        opened = {site: model.column(0 if self.maximises else self.costs[site]) for site in self.candidates}
        gains = [term for point in range(len(self.weights))
                 for term in self.add_customer(model, opened, point)]
        held, is_trusted = self.captured(self.required).sum(), True
        if self.max_new is not None:
            model.row([(column, 1) for column in opened.values()], high=self.max_new)
        if self.budget is not None:
            left = self.budget - self.cost_of(self.required)
            model.row([(column, self.costs[site]) for site, column in opened.items()], high=left)
            is_trusted = peer_can_tell_apart(self.costs, self.budget)
        if not self.maximises:
            model.row(gains, low=self.target * self.market - held)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, solution.is_proven and is_trusted)
        own = self.required + [self.candidates[i] for i in solution.chosen(opened.values())]
        if not self.is_feasible(own, PEER_EXCESS):
            return Reference(None, False)
        if self.maximises:
            promised = held + sum(gain * solution.values[part] for part, gain in gains)
            is_trusted &= math.isclose(promised, self.value_of(own), rel_tol=1e-7)
        return Reference(self.value_of(own), solution.is_proven and is_trusted)

    def replay(self, rows, cursor):
        own, points = [row.id for row in rows], self.geography.sites.points
        require(len(set(own)) == len(own), "no site is chosen twice")
        require(set(own) - set(self.candidates) == set(self.required), "the rows are the own sites")
        for row, weight in zip(rows, self.captured(own)):
            require_near(row.weight, weight, "a row's weight", self.weight_margin)
            require((row.cost, row.is_new) == (self.costs[row.id], row.id in self.candidates),
                    "each row has the cost and the role of its site")
            require(points_in(row.geom) == (points and [points[row.id]]), "each row has its site's point")
        require(self.is_feasible(own, OWN_EXCESS, self.weight_margin),
                "the sites keep to the limits and meet the target")
        cursor.execute("SELECT unreachable FROM staloc.last_run()")
        require(set(cursor.fetchone().unreachable or ()) == set(numpy.flatnonzero(~self.is_reachable)),
                "last_run() lists the unreachable points")
        return self.value_of(own)

    def may_refuse(self, code, message, options, reference):
        """Under limits, any sites that meet a target are hard to find. Admitting that is no lie."""
        if code == "54000" and "the search found no sites" in message:
            return not self.maximises and (self.max_new, self.budget) != (None, None)
        return code == "22023" and reference.objective is None


CASE = MarketShare
