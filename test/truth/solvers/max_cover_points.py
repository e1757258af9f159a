"""max_cover_points against the textbook model, under a count, a budget or both."""

import math

from case import Reference, require
from given_sites import PEER_EXCESS, SitesCase, peer_can_tell_apart
from highs import Model


class MaxCoverPoints(SitesCase):
    function = "max_cover_points"
    maximises = True
    most_pairs = 8000
    dense_share = 0.25

    def draw_counts(self, random):
        """Now and then so many that the pairs are not listed."""
        if random.random() < self.dense_share:
            return random.randint(50, 80), random.randint(400, 600)
        return super().draw_counts(random)

    def draw_limits(self, random):
        limits = random.choice(("count", "budget", "both"))
        self.max_sites, self.budget = len(self.sites), math.inf
        arguments = {"radius": self.draw_radius(random)}
        if limits != "budget":
            arguments["max_sites"] = self.max_sites = len(self.required) + random.randint(0, 6)
        if limits != "count":
            affordable = self.required | set(random.sample(self.sites, random.randint(1, 5)))
            exact = math.fsum(self.costs[site] for site in affordable)
            arguments["budget"] = self.budget = float(f"{exact * random.choice((1, 1, 1.1)):.15g}")
        return arguments

    def keeps_to_budget(self, sites, excess):
        return math.fsum(self.costs[site] for site in sites) <= self.budget * (1 + excess)

    def value_of(self, plan, excess):
        require(len(plan) <= self.max_sites, "at most max_sites are chosen")
        require(self.keeps_to_budget(plan, excess), "the sites keep to the budget")
        return math.fsum(self.weights[point] for points in plan.values() for point in points)

    def limit_sites(self, model):
        """Returns the sites that are free to open, and whether the peer's proof would count."""
        free = {site for site in self.sites
                if site not in self.required and len(self.required) < self.max_sites
                and self.keeps_to_budget(self.required | {site}, PEER_EXCESS)}
        model.row([(site, 1) for site in self.sites if site not in free | self.required], high=0)
        model.row([(site, 1) for site in self.sites], high=self.max_sites)
        is_trusted = True
        if math.isfinite(self.budget):
            left = self.budget * (1 + PEER_EXCESS) - math.fsum(self.costs[site] for site in self.required)
            model.row([(site, self.costs[site]) for site in free], high=left)
            barred = [self.costs[site] for site in self.sites if site not in free | self.required]
            is_trusted = (peer_can_tell_apart([self.costs[site] for site in free], self.budget)
                          and min(barred, default=math.inf) > left + 1e-10 * self.budget)
        return free, is_trusted

    def reference(self):
        """Leaves out what no solution can have, so that no weight in the model dwarfs the optimum."""
        model = Model()
        self.site_columns(model)
        free, is_trusted = self.limit_sites(model)
        for point, sites in self.reach.items():
            if free.intersection(sites) and self.required.isdisjoint(sites):
                model.row([(model.column(-self.weights[point]), -1), *((site, 1) for site in sites)], low=0)
        solution = model.solve()
        if solution.values is None or not self.keeps_to_budget(solution.chosen(self.sites), PEER_EXCESS):
            return Reference(None, False)
        solution.is_proven &= is_trusted
        return self.reference_by_nearest(solution)

    def may_refuse(self, code, message, options, reference):
        return False


CASE = MaxCoverPoints
