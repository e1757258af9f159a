"""What the solvers that choose among given sites share: their sources, and the replay of their rows."""

import math
import struct
from collections import Counter
from random import Random
from typing import Any

import numpy

from case import Case, Reference, require, require_near
from draws import Point, draw_numbers, draw_size
from geography import Geography, draw_geography
from highs import Model, Solution

# Each chosen site with the demand that it serves.
Plan = dict[int, list[int]]

# A sum may pass a limit by this share in the peer's solution, and in staloc's.
PEER_EXCESS = 5e-13
OWN_EXCESS = 2e-11


def points_in(hex_ewkb: str | None) -> list[Point] | None:
    """Of a little-endian Point, or of a MultiLineString of segments without an SRID."""
    if hex_ewkb is None:
        return None
    data = bytes.fromhex(hex_ewkb)
    if data[1] == 1:
        return [struct.unpack_from("<2d", data, -16)]
    return [point for ends in struct.iter_unpack("<9x4d", data[9:]) for point in (ends[:2], ends[2:])]


def peer_can_tell_apart(terms: list[float], limit: float) -> bool:
    """Whether the terms of a row differ by more than HiGHS's tolerances, so that its proofs count."""
    values = sorted({0, *terms})
    return all(high - low > 1e-5 * max(limit, values[-1]) for low, high in zip(values, values[1:]))


class SitesCase(Case):
    methods = ("greedy", "local_search", "mip")
    most_items = 400
    most_pairs = 3000
    times = 1

    def __init__(self, random: Random) -> None:
        site_count, demand_count = self.draw_counts(random)
        self.geography = self.draw_geography(random, site_count, demand_count)
        self.distances = self.geography.distances
        self.sites = range(site_count)
        self.costs = draw_numbers(random, site_count)
        self.weights = draw_numbers(random, demand_count)
        self.required = set(random.sample(self.sites, random.choice((0, 0, 0, 1, 2))))
        self.capacities = None
        self.set_reach(numpy.isfinite(self.distances))
        self.arguments = {**self.geography.arguments, **self.draw_limits(random)}
        columns = {"cost float8": self.costs,
                   "required boolean": [site in self.required for site in self.sites]}
        if self.capacities:
            columns["capacity float8"] = [None if math.isinf(limit) else limit for limit in self.capacities]
        self.arguments["sites"] = self.geography.sites.table(columns)
        self.arguments["demand"] = self.geography.demand.table({"weight float8": self.weights})

    def draw_counts(self, random: Random) -> tuple[int, int]:
        """Of the sites and the demand."""
        first = draw_size(random, most=self.most_items)
        second = min(draw_size(random, most=self.most_items), self.most_pairs // first)
        return (first, second) if random.random() < 0.3 else (second, first)

    def draw_geography(self, random: Random, site_count: int, demand_count: int) -> Geography:
        return draw_geography(random, site_count, demand_count)

    def draw_limits(self, random: Random) -> dict[str, Any]:
        """Draws what is the solver's own, and returns its arguments."""
        raise NotImplementedError

    def value_of(self, plan: Plan, excess: float) -> float:
        """Requires what is the solver's own, and returns the objective."""
        raise NotImplementedError

    def set_reach(self, can_serve: numpy.ndarray) -> None:
        """Keeps the sites of each point that is not unreachable."""
        lists = (numpy.flatnonzero(row).tolist() for row in can_serve)
        self.reach = {point: sites for point, sites in enumerate(lists) if len(sites) >= self.times}

    def draw_radius(self, random: Random) -> float:
        radius = self.geography.draw_radius(random)
        self.set_reach(self.geography.within(radius))
        return radius

    def draw_p(self, random: Random) -> int:
        most = random.choice((5, 5, len(self.sites) // 2, len(self.sites) + 1))
        return max(random.randint(1, most), len(self.required))

    def draw_capacities(self, random: Random, shares: int) -> None:
        """Around an even share of the weight, or exactly the loads of some assignment."""
        weights = [self.weights[point] for point in self.reach]
        if random.random() < 0.3:
            order = random.sample(self.sites, len(self.sites))
            homes = [random.choice([site for site in order[:shares] if site in sites] or sites)
                     for sites in self.reach.values()]
            loads = [math.fsum(w for w, home in zip(weights, homes) if home == site) for site in self.sites]
            self.capacities = [float(f"{load or random.choice(loads):.15g}") for load in loads]
        else:
            even = max([sum(weights) / shares, *weights]) * random.choice((1.01, 1.1, 1.3, 2))
            factors = random.choice(((1,), (0.5, 1, 2), (0, 1, 1, 1, math.inf)))
            self.capacities = [(even or 1) * random.choice(factors) for _ in self.sites]
        if not any(map(math.isfinite, self.capacities)):
            self.capacities = None

    def site_columns(self, model: Model, costs: list[float] | None = None) -> list[int]:
        """They come first, so that each site's column is its id. Required sites are paid for anyway."""
        return [model.column(costs[site] if costs and site not in self.required else 0,
                             low=site in self.required)
                for site in self.sites]

    def limit_loads(self, model: Model, pairs: dict[tuple[int, int], int]) -> bool:
        """Only open sites serve, within their capacities. Returns whether the peer's proof would count."""
        for (point, site), column in pairs.items():
            model.row([(column, 1), (site, -1)], high=0)
        is_trusted = True
        for site, capacity in enumerate(self.capacities or []):
            terms = [(pairs[point, site], self.weights[point])
                     for point in self.reach if (point, site) in pairs]
            if capacity < math.fsum(weight for _, weight in terms):
                model.row([*terms, (site, -capacity)], high=0)
                is_trusted &= peer_can_tell_apart([weight for _, weight in terms], capacity)
        return is_trusted

    def plan_of_pairs(self, pairs: dict[tuple[int, int], int], solution: Solution) -> Plan:
        plan: Plan = {site: [] for site in self.required}
        for (point, site), column in pairs.items():
            if solution.values[column] > 0.5:
                plan.setdefault(site, []).append(point)
        return plan

    def assign_by_model(self, model: Model, pair_costs: numpy.ndarray) -> Reference:
        """Adds that each point goes whole to an open site with room for it, and solves."""
        pairs = {(point, site): model.column(pair_costs[point, site])
                 for point, sites in self.reach.items() for site in sites}
        for point, sites in self.reach.items():
            model.row([(pairs[point, site], 1) for site in sites], 1, 1)
        is_trusted = self.limit_loads(model, pairs)
        solution = model.solve()
        if solution.values is None:
            return Reference(None, solution.is_proven and is_trusted)
        if not self.capacities:
            return self.reference_by_nearest(solution)
        plan = self.plan_of_pairs(pairs, solution)
        if not self.fits(plan, PEER_EXCESS):
            return Reference(None, False)
        return Reference(self.checked_value(plan, PEER_EXCESS), solution.is_proven and is_trusted)

    def plan_by_nearest(self, chosen: list[int]) -> Plan:
        plan: Plan = {site: [] for site in chosen}
        for point, sites in self.reach.items():
            for site in sorted(plan.keys() & sites, key=self.distances[point].__getitem__)[:self.times]:
                plan[site].append(point)
        return plan

    def reference_by_nearest(self, solution: Solution) -> Reference:
        plan = self.plan_by_nearest(solution.chosen(self.sites))
        return Reference(self.checked_value(plan, PEER_EXCESS), solution.is_proven)

    def fits(self, plan: Plan, excess: float) -> bool:
        return all(math.fsum(self.weights[point] for point in points) <= self.capacities[site] * (1 + excess)
                   for site, points in plan.items())

    def served_distances(self, plan: Plan) -> dict[int, list[float]]:
        served: dict[int, list[float]] = {point: [] for point in self.reach}
        for site, points in plan.items():
            for point in points:
                require(site in self.reach.get(point, ()), f"site {site} can serve point {point}")
                served[point].append(self.distances[point, site])
        return served

    def require_all_served(self, plan: Plan) -> None:
        listings = Counter(point for points in plan.values() for point in points)
        require(listings == dict.fromkeys(self.reach, self.times), "each reachable point has its sites")

    def require_p_sites(self, plan: Plan, p: int) -> None:
        if self.capacities or not self.reach:
            require(len(plan) <= p, "at most p sites are chosen")
        else:
            require(len(plan) == min(p, len(self.sites)), "p sites are chosen")

    def checked_value(self, plan: Plan, excess: float) -> float:
        require(self.required <= plan.keys(), "required sites are chosen")
        served = self.served_distances(plan)
        if self.capacities:
            require(self.fits(plan, excess), "no site is over its capacity")
            require(all(points or site in self.required for site, points in plan.items()), "no site is idle")
            return self.value_of(plan, excess)
        for point, nearest in self.served_distances(self.plan_by_nearest(list(plan))).items():
            require(len(served[point]) == len(nearest), f"point {point} is listed by its sites in reach")
            require_near(sum(served[point]), sum(nearest), f"the way of point {point} to its nearest sites",
                         self.times * self.geography.error)
        return self.value_of(plan, excess)

    def check_columns(self, row: Any) -> None:
        require(row.cost == self.costs[row.id], "each row has the cost of its site")
        require(len(set(row.covers)) == len(row.covers), "no row lists a point twice")
        require_near(row.weight, math.fsum(self.weights[point] for point in row.covers), "a row's weight")
        sites, demand = self.geography.sites.points, self.geography.demand.points
        if sites is None:
            require(row.geom is None and row.links is None, "there is no geometry")
            return
        require(points_in(row.geom) == [sites[row.id]], "each row has the point of its site")
        ends = [end for point in row.covers for end in (sites[row.id], demand[point])]
        require(points_in(row.links) == ends, "links lead from the site to its demand")

    def replay(self, rows: list[Any], cursor: Any) -> float:
        plan = {row.id: row.covers for row in rows}
        require(len(plan) == len(rows), "no site is chosen twice")
        for row in rows:
            self.check_columns(row)
        cursor.execute("SELECT unreachable FROM staloc.last_run()")
        require(set(cursor.fetchone().unreachable or ()) == set(range(len(self.weights))) - self.reach.keys(),
                "last_run() lists the unreachable points")
        return self.checked_value(plan, OWN_EXCESS)

    def may_refuse(self, code: str, message: str, options: dict[str, Any], reference: Reference) -> bool:
        """Tight capacities and one-sided reach make any solution hard to find. Admitting that is no lie."""
        if code == "54000" and self.capacities and "no assignment" in message:
            return True
        if code == "54000" and "found in time" in message and self.geography.is_one_sided:
            return True
        return code == "22023" and reference.objective is None
