"""p_median against the textbook assignment model."""

import math

import numpy

from given_sites import SitesCase
from highs import Model


class PMedian(SitesCase):
    function = "p_median"
    most_pairs = 2000

    def draw_limits(self, random):
        self.p = self.draw_p(random)
        self.margin = self.geography.error * sum(self.weights)
        return {"p": self.p}

    def value_of(self, plan, excess):
        self.require_all_served(plan)
        self.require_p_sites(plan, self.p)
        return math.fsum(self.weights[point] * self.distances[point, site]
                         for site in plan for point in plan[site])

    def reference(self):
        model = Model()
        count = min(self.p, len(self.sites))
        model.row([(site, 1) for site in self.site_columns(model)], count, count)
        pair_costs = numpy.c_[self.weights] * numpy.nan_to_num(self.distances, posinf=0)
        return self.assign_by_model(model, pair_costs)


CASE = PMedian
