"""p_center against a bisection over the distances, with a covering model for each."""

import numpy

from case import Reference
from given_sites import PEER_EXCESS, SitesCase
from highs import Model


class PCenter(SitesCase):
    function = "p_center"

    def draw_limits(self, random):
        self.p = self.draw_p(random)
        self.margin = self.geography.error
        return {"p": self.p}

    def value_of(self, plan, excess):
        self.require_all_served(plan)
        self.require_p_sites(plan, self.p)
        return max((self.distances[point, site] for site in plan for point in plan[site]), default=0)

    def cover_within(self, radius):
        model = Model()
        count = min(self.p, len(self.sites))
        model.row([(site, 1) for site in self.site_columns(model)], count, count)
        for point, sites in self.reach.items():
            model.row([(site, 1) for site in sites if self.distances[point, site] <= radius], low=1)
        return model.solve()

    def reference(self):
        radii = numpy.unique(self.distances[numpy.isfinite(self.distances)])
        low, high = 0, len(radii)
        best, is_proven = None, True
        while low < high:
            middle = (low + high) // 2
            solution = self.cover_within(radii[middle])
            if solution.values is None:
                is_proven &= solution.is_proven
                low = middle + 1
            else:
                best = self.checked_value(self.plan_by_nearest(solution.chosen(self.sites)), PEER_EXCESS)
                high = int(numpy.searchsorted(radii, best))
        return Reference(best, is_proven and bool(self.reach))


CASE = PCenter
