"""locate against one textbook model: every goal, under a random mix of all rules."""

import math
from collections import Counter
from itertools import combinations

import numpy

from case import Case, Reference, require, require_near
from draws import NUMBER_STYLES, Table, draw_numbers, draw_size
from geography import draw_geography
from given_sites import OWN_EXCESS, PEER_EXCESS, peer_can_tell_apart, points_in
from highs import Model

# Shares come from linear algebra, so they carry more rounding than a sum does.
SHARE_ERROR = 1e-11
# HiGHS's proofs do not count where a row's numbers are all but equal, or far apart.
PLAIN_STYLES = ("unit", "whole", "whole", "cents", "real", "zeros", "population")


def decimal(number):
    return float(f"{number:.15g}")


def draw_among(random, families, items):
    """For each item a value, all from one family."""
    return random.choices(random.choice(families), k=len(items))


class Locate(Case):
    """A plan maps each open site to the shares of the points that it serves."""

    function = "locate"
    methods = ("greedy", "local_search", "mip")

    def draw_counts(self, random):
        return draw_size(random, 4, 30), draw_size(random, 8, 60)

    def __init__(self, random):
        site_count, demand_count = self.draw_counts(random)
        self.geography = draw_geography(random, site_count, demand_count)
        self.distances = self.geography.distances
        self.sites, self.points = range(site_count), range(demand_count)
        self.goal = random.choice(("cost", "cost", "cover", "max_cover", "backup"))
        self.maximises = self.goal in ("max_cover", "backup")
        self.arguments = {**self.geography.arguments, "goal": self.goal}
        self.site_columns, self.demand_columns = {}, {}
        rule_share = random.choice((0.1, 0.3, 0.5))
        self.has = lambda: random.random() < rule_share
        for draw in (self.draw_reach, self.draw_prices, self.draw_limits, self.draw_quotas, self.draw_spacing,
                     self.draw_loads):
            draw(random)
        self.arguments["sites"] = self.geography.sites.table(self.site_columns)
        self.arguments["demand"] = self.geography.demand.table(self.demand_columns)

    def numbers(self, random, count):
        return draw_numbers(random, count, NUMBER_STYLES if random.random() < 0.3 else PLAIN_STYLES)

    def draw_reach(self, random):
        def draw_radius():
            return max(self.geography.draw_radius(random) for _ in range(2))

        radius = draw_radius() if self.goal != "cost" or self.has() else None
        own = [None] * len(self.sites)
        if self.has():
            own = random.choices((None, draw_radius(), draw_radius()), k=len(own))
            self.site_columns["radius float8"] = own
        self.arguments["radius"] = radius
        can_serve = numpy.isfinite(self.distances)
        for site in self.sites:
            limit = radius if own[site] is None else own[site]
            if limit is not None:
                can_serve[:, site] &= self.geography.within(limit)[:, site]
        self.reach = {point: numpy.flatnonzero(row).tolist()
                      for point, row in enumerate(can_serve) if row.any()}

    def draw_prices(self, random):
        self.weights = self.demand_columns["weight float8"] = self.numbers(random, len(self.points))
        self.total_weight = math.fsum(self.weights[point] for point in self.reach)
        self.costs = [0 if self.goal == "cost" else 1] * len(self.sites)
        if random.random() < 0.7:
            self.costs = self.site_columns["cost float8"] = self.numbers(random, len(self.sites))
        self.rate, self.penalties, self.coverage = 0, [None] * len(self.points), None
        if self.goal == "cost":
            self.draw_haulage(random)
        if self.goal != "max_cover" and self.has():
            self.coverage = self.arguments["coverage"] = random.choice((0, 0.5, 0.8, 0.95, 1))

    def draw_haulage(self, random):
        """Mostly so that the ways cost about as much as a few sites."""
        finite = self.distances[numpy.isfinite(self.distances)]
        way = float(numpy.median(finite)) if finite.size else 1
        even = float(numpy.median(self.costs)) / (way * self.total_weight or 1) or 1
        self.rate = random.choice((0, 1, 3 * even, 10 * even, 30 * even))
        self.arguments["cost_per_distance"] = self.rate
        self.margin = self.geography.error * self.rate * self.total_weight
        if self.has() or self.has():
            price = self.rate * way or float(numpy.median(self.costs)) / (self.total_weight or 1)
            factors = draw_among(random, ((0.5, 2), (None, 0, 0.3, 1, 4), (100,)), self.points)
            self.penalties = [factor and factor * price for factor in factors]
            self.demand_columns["penalty float8"] = self.penalties

    def draw_limits(self, random):
        """Most limits are those of one choice of sites, so that they bind and can often be met."""
        self.required = set(random.sample(self.sites, random.randint(1, 2))) if self.has() else set()
        existing = set(random.sample(self.sites, random.randint(1, 3))) if self.has() else set()
        self.new = set(self.sites) - self.required - existing
        self.site_columns["required boolean"] = [site in self.required for site in self.sites]
        self.site_columns["existing boolean"] = [site in existing or None for site in self.sites]
        self.likely = self.required | {random.choice(self.sites)}
        for sites in self.reach.values():
            if self.likely.isdisjoint(sites) and not (self.goal == "max_cover" and random.random() < 0.7):
                self.likely.add(random.choice(sites))
        self.likely |= set(random.sample(self.sites, random.randint(0, 3)))
        self.max_sites, self.max_new, self.budget = len(self.sites), len(self.sites), math.inf
        if self.has() or (self.goal == "max_cover" and random.random() < 0.5):
            self.max_sites = self.arguments["max_sites"] = len(self.likely) - random.choice((0, 0, 1))
        if self.has():
            self.max_new = max(len(self.likely & self.new) - random.choice((0, 0, 1)), 0)
            self.arguments["max_new"] = self.max_new
        if self.has():
            spent = math.fsum(self.costs[site] for site in self.likely)
            self.budget = self.arguments["budget"] = decimal(spent * random.choice((0.8, 1, 1, 1.1)))

    def draw_quotas(self, random):
        self.quotas = []
        if not self.has():
            return
        kinds = self.site_columns["kind text"] = random.choices(("a", "b", "c", None), k=len(self.sites))
        rows = []
        for kind in "ab":
            members = {site for site in self.sites if kinds[site] == kind}
            count = len(members & self.likely)
            least, most = random.choice((None, min(count, 1), count)), random.choice((None, count, count + 1))
            rows.append((kind, least, most))
            self.quotas.append((members, least or 0, math.inf if most is None else most))
        self.arguments["quotas"] = Table("kind text, min_sites integer, max_sites integer", rows)

    def draw_spacing(self, random):
        self.conflicts = []
        places = self.geography.sites.points
        if places is None or not self.has():
            return
        apart = {pair: math.dist(*(places[site] for site in pair)) for pair in combinations(self.sites, 2)}
        spacing = sorted(apart.values())[int(len(apart) * random.uniform(0, 0.25))] * 1.00123 + 0.00123
        self.arguments["min_spacing"] = spacing
        self.conflicts = [pair for pair, distance in apart.items()
                          if distance < spacing and self.new & set(pair)]

    def draw_loads(self, random):
        self.loads = self.weights
        self.capacities, self.min_loads = [math.inf] * len(self.sites), [0] * len(self.sites)
        self.is_split = self.arguments["split"] = random.random() < 0.4
        if self.goal == "backup":
            return
        if self.has():
            self.loads = self.demand_columns["load float8"] = self.numbers(random, len(self.points))
        loads = [self.loads[point] for point in self.reach]
        even = math.fsum(loads) / len(self.likely) or 1
        if self.has() or self.has():
            room = max([even, *loads]) * random.choice((0.8, 1.05, 1.3, 2))
            factors = draw_among(random, ((1,), (0.5, 1, 2), (0, 1, 1, 1, math.inf)), self.sites)
            self.capacities = [decimal(room * factor) for factor in factors]
            self.site_columns["capacity float8"] = [None if math.isinf(limit) else limit
                                                    for limit in self.capacities]
        if self.has():
            factors = draw_among(random, ((0.3,), (0, 0.4, 0.9), (0.7,)), self.sites)
            self.min_loads = [decimal(even * factor) for factor in factors]
            self.site_columns["min_load float8"] = self.min_loads

    def must_serve(self, point):
        if self.goal == "cost":
            return self.penalties[point] is None
        return self.goal != "max_cover" and self.coverage is None

    def cost_of(self, sites):
        return math.fsum(self.costs[site] for site in sites)

    def load_of(self, shares):
        return math.fsum(share * self.loads[point] for point, share in shares.items())

    def served_shares(self, plan):
        served = Counter()
        for shares in plan.values():
            served.update(shares)
        return served

    def broken_rule(self, plan, excess):
        """The first rule that the plan breaks, or None."""
        excess = max(excess, SHARE_ERROR) if self.is_split else excess
        served, loads = self.served_shares(plan), {site: self.load_of(plan[site]) for site in plan}
        weight = math.fsum(share * self.weights[point] for point, share in served.items())
        rules = {
            "required": self.required <= plan.keys(),
            "max_sites": len(plan) <= self.max_sites,
            "max_new": len(self.new & plan.keys()) <= self.max_new,
            "budget": self.cost_of(plan) <= self.budget * (1 + excess),
            "quotas": all(least <= len(kind & plan.keys()) <= most for kind, least, most in self.quotas),
            "min_spacing": not any(first in plan and second in plan for first, second in self.conflicts),
            "radius": all(site in self.reach.get(point, ()) for site in plan for point in plan[site]),
            "split": all(share == 1 or (self.is_split and share > 0)
                         for site in plan for share in plan[site].values()),
            "service": all(self.must_serve(point) - excess <= served[point] <= 1 + excess
                           for point in self.reach),
            "coverage": weight >= (self.coverage or 0) * self.total_weight * (1 - excess),
            "capacity": all(load <= self.capacities[site] * (1 + excess) for site, load in loads.items()),
            "min_load": all(load >= self.min_loads[site] * (1 - excess) for site, load in loads.items())}
        return next((rule for rule, holds in rules.items() if not holds), None)

    def value_of(self, plan, goal):
        served = self.served_shares(plan)
        if goal == "cover":
            return self.cost_of(plan)
        if goal == "max_cover":
            return math.fsum(share * self.weights[point] for point, share in served.items())
        if goal == "backup":
            return math.fsum(self.weights[point] for point, sites in self.reach.items()
                             if len(plan.keys() & sites) > 1)
        ways = math.fsum(share * self.weights[point] * self.distances[point, site]
                         for site in plan for point, share in plan[site].items())
        fines = math.fsum((1 - served[point]) * self.weights[point] * penalty
                          for point, penalty in enumerate(self.penalties)
                          if penalty and served[point] < 1 - 1e-13)
        return self.cost_of(plan) + self.rate * ways + fines

    def model_of_sites(self, costs):
        """Each site's column is its id."""
        model = Model()
        for site in self.sites:
            model.column(0 if site in self.required else costs[site], low=site in self.required)
        model.row([(site, 1) for site in self.sites], high=self.max_sites)
        model.row([(site, 1) for site in self.new], high=self.max_new)
        if math.isfinite(self.budget):
            model.row(enumerate(self.costs), high=self.budget * (1 + PEER_EXCESS))
        for members, least, most in self.quotas:
            model.row([(site, 1) for site in members], least, most)
        for pair in self.conflicts:
            model.row([(site, 1) for site in pair], high=1)
        return model

    def add_service(self, model):
        """Returns the column of each pair."""
        pairs = {}
        for point, sites in self.reach.items():
            weight = self.weights[point]
            for site in sites:
                cost = weight * (-1 if self.goal == "max_cover" else self.rate * self.distances[point, site])
                pairs[point, site] = model.column(cost, is_integer=not self.is_split)
                model.row([(pairs[point, site], 1), (site, -1)], high=0)
            unserved = model.column(weight * (self.penalties[point] or 0), high=not self.must_serve(point),
                                    is_integer=not self.is_split)
            model.row([(unserved, 1), *((pairs[point, site], 1) for site in sites)], 1, 1)
        if self.coverage:
            model.row([(column, self.weights[point]) for (point, _), column in pairs.items()],
                      low=self.coverage * self.total_weight)
        for site in self.sites:
            terms = [(pairs[point, site], self.loads[point])
                     for point in self.reach if (point, site) in pairs]
            if math.isfinite(self.capacities[site]):
                model.row([*terms, (site, -self.capacities[site])], high=0)
            if self.min_loads[site]:
                model.row([*terms, (site, -self.min_loads[site])], low=0)
        return pairs

    def peer_is_trusted(self):
        rows = []
        if math.isfinite(self.budget) or self.goal == "backup":
            rows.append(self.costs)
        if self.coverage or self.maximises:
            rows.append(self.weights)
        if any(self.min_loads) or any(map(math.isfinite, self.capacities)):
            rows.append(self.loads)
        return all(peer_can_tell_apart(row, 0) for row in rows)

    def solve(self, model, pairs):
        """The plan, if it keeps to the rules in our own arithmetic, and whether the result is proven."""
        solution = model.solve()
        if solution.values is None:
            return None, solution.is_proven
        plan = {site: {} for site in solution.chosen(self.sites)}
        for (point, site), column in pairs.items():
            if solution.values[column] > 1e-14 and site in plan:
                plan[site][point] = min(solution.values[column], 1)
        if self.broken_rule(plan, PEER_EXCESS):
            return None, False
        # Unlike whole assignments, shares that are far too dear stay in the model and drown the rest.
        value = abs(numpy.dot(model.costs, solution.values))
        is_drowned = self.is_split and max(model.costs) > 1e6 * value > 0
        return plan, solution.is_proven and not is_drowned

    def solve_backup(self):
        model = self.model_of_sites([0] * len(self.sites))
        pairs = self.add_service(model)
        model.row([(site, self.costs[site]) for site in self.sites], high=self.least_cost * (1 + PEER_EXCESS))
        for point, sites in self.reach.items():
            model.row([(model.column(-self.weights[point]), -2), *((site, 1) for site in sites)], low=0)
        plan, is_proven = self.solve(model, pairs)
        if plan is None or self.cost_of(plan) > self.least_cost * (1 + PEER_EXCESS):
            return None, False
        return plan, is_proven

    def reference(self):
        model = self.model_of_sites([0] * len(self.sites) if self.goal == "max_cover" else self.costs)
        plan, is_proven = self.solve(model, self.add_service(model))
        is_proven &= self.peer_is_trusted()
        self.has_plan, self.least_cost = plan is not None, None
        if self.goal == "backup" and plan is not None:
            # The backup of a cover that may not be the cheapest says nothing about the optimum.
            if not is_proven:
                return Reference(None, False)
            self.least_cost = self.cost_of(plan)
            plan, is_proven = self.solve_backup()
        return Reference(None if plan is None else self.value_of(plan, self.goal), is_proven)

    def check_columns(self, row, shares):
        require((row.is_new, row.cost) == (row.id in self.new, self.costs[row.id]), "a row has its site")
        capacity = self.capacities[row.id]
        require(row.capacity == (None if math.isinf(capacity) else capacity), "a row has its site's capacity")
        places = self.geography.sites.points
        require(points_in(row.geom) == (places and [places[row.id]]), "each row has the point of its site")
        weights = {point: share * self.weights[point] for point, share in shares.items()}
        require_near(row.load, self.load_of(shares), "a row's load")
        require_near(row.weight, math.fsum(weights.values()), "a row's weight")
        if not shares:
            require(row.mean_distance is None and row.max_distance is None, "an idle site has no distances")
            return
        ways = [self.distances[point, row.id] for point in shares]
        require_near(row.max_distance, max(ways), "a row's max_distance", self.geography.error)
        mean = numpy.average(ways, weights=list(weights.values()) if row.weight else None)
        require_near(row.mean_distance, mean, "a row's mean_distance", self.geography.error)

    def check_tidiness(self, plan):
        """No single point could go to a nearer site, or be served as well, and no idle site could close."""
        served = self.served_shares(plan)
        room = {site: self.capacities[site] * (1 - 1e-8) - self.load_of(plan[site]) for site in plan}
        for point, sites in self.reach.items():
            ways = [self.distances[point, site] for site in plan.keys() & sites
                    if self.loads[point] <= room[site]]
            nearest = min(ways, default=math.inf) * (1 + 1e-9) + 2 * self.geography.error
            require(served[point] or not ways or self.goal == "cost", f"point {point} is served if it fits")
            for site in (site for site in plan if point in plan[site] and not self.min_loads[site]):
                require(self.distances[point, site] <= nearest,
                        f"point {point} goes to its nearest site with room")
        for site in (site for site in plan if not plan[site]):
            without = {other: shares for other, shares in plan.items() if other != site}
            is_backup = self.goal == "backup" and any(
                self.weights[point] and site in sites and len(plan.keys() & sites) == 2
                for point, sites in self.reach.items())
            require(is_backup or self.broken_rule(without, OWN_EXCESS), f"the idle site {site} is needed")

    def replay(self, rows, cursor):
        plan = {row.id: dict(zip(row.covers, row.shares, strict=True)) for row in rows}
        require(len(plan) == len(rows) and all(len(plan[row.id]) == len(row.covers) for row in rows),
                "no site or point is listed twice")
        rule = self.broken_rule(plan, OWN_EXCESS)
        require(rule is None, f"the plan keeps to {rule}")
        for row in rows:
            self.check_columns(row, plan[row.id])
        self.check_tidiness(plan)
        cursor.execute("SELECT unreachable, details FROM staloc.last_run()")
        run = cursor.fetchone()
        require(set(run.unreachable or ()) == set(self.points) - self.reach.keys(),
                "last_run() lists the unreachable points")
        if self.goal == "backup":
            require_near(run.details["cost"], self.cost_of(plan), "the cost of a backup plan")
            require(self.least_cost is None or run.details["cost_bound"] <= self.least_cost * (1 + 2e-9),
                    "the bound on the cost holds")
        return self.value_of(plan, self.goal)

    def is_provisional(self, run):
        return self.goal == "backup" and run.details["cost"] != run.details["cost_bound"]

    def may_refuse(self, code, message, options, reference):
        """Under tight rules any plan is hard to find in a short time. Admitting that is no lie."""
        if code == "54000" and "no plan was found" in message:
            return True
        return code == "22023" and not self.has_plan


CASE = Locate
