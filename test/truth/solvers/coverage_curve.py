"""coverage_curve: each row against the textbook model of max_cover_points for its count."""

import math

from case import PEER_TOLERANCE, TOLERANCE, require, require_near, require_unbeaten
from solvers.max_cover_points import MaxCoverPoints


class CoverageCurve(MaxCoverPoints):
    function = "coverage_curve"
    methods = ()
    effort = 3
    searches_without_methods = True
    rows_share_outcome = False

    def draw_limits(self, random):
        self.max_new, self.budget = random.randint(0, 6), math.inf
        return {"radius": self.draw_radius(random), "max_new": self.max_new}

    def reference(self):
        self.references = []
        for count in range(self.max_new + 1):
            self.max_sites = len(self.required) + count
            self.references.append(super().reference())
        return self.references[-1]

    def is_provisional(self, run):
        return run.details["widest_gap"] > 0

    def check_row(self, row, reference):
        require(self.required <= set(row.chosen), "required sites are chosen")
        require(len(set(row.chosen)) == len(row.chosen) <= len(self.required) + row.new_sites,
                "each row keeps to its count")
        weight = math.fsum(self.weights[point] for point, sites in self.reach.items()
                           if not set(sites).isdisjoint(row.chosen))
        require_near(row.objective, weight, f"the objective for {row.new_sites}")
        require_near(row.share * math.fsum(self.weights), weight, "the share of all weight")
        require(row.objective <= row.bound and (row.status == "optimal") == (row.objective == row.bound),
                "the status of each row matches its bound")
        if reference.objective is not None:
            require(row.bound >= reference.objective * (1 - TOLERANCE),
                    f"the bound for {row.new_sites} does not pass the peer's solution")
            require_unbeaten(not reference.is_proven or weight <= reference.objective * (1 + PEER_TOLERANCE),
                             f"the objective for {row.new_sites} does not beat the peer's optimum")

    def replay(self, rows, cursor):
        require([row.new_sites for row in rows] == list(range(self.max_new + 1)), "each count has a row")
        for row, reference in zip(rows, self.references):
            self.check_row(row, reference)
        require(all(row.objective <= after.objective for row, after in zip(rows, rows[1:])),
                "objectives never fall")
        return rows[-1].objective


CASE = CoverageCurve
