"""cover_points, also with `times`, against the textbook covering model."""

import math

from given_sites import SitesCase
from highs import Model

BY_STRUCTURE = ("consecutive", "blocks", "band")


class CoverPoints(SitesCase):
    function = "cover_points"
    most_pairs = 8000

    def draw_limits(self, random):
        self.times = random.choice((1, 1, 2, 3))
        if self.times == 1:
            self.methods += BY_STRUCTURE
        return {"radius": self.draw_radius(random), "times": self.times}

    def value_of(self, plan, excess):
        self.require_all_served(plan)
        return math.fsum(self.costs[site] for site in plan)

    def reference(self):
        model = Model()
        self.site_columns(model, self.costs)
        for sites in self.reach.values():
            model.row([(site, 1) for site in sites], low=self.times)
        return self.reference_by_nearest(model.solve())

    def may_refuse(self, code, message, options, reference):
        if options.get("method") in ("consecutive", "band"):
            return code in ("0A000", "54000")
        return super().may_refuse(code, message, options, reference)


CASE = CoverPoints
