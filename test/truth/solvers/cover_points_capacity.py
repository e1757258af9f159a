"""cover_points under capacities, against the single-source assignment model."""

import numpy

from highs import Model
from solvers.cover_points import CoverPoints


class CoverPointsCapacity(CoverPoints):
    most_items = 80
    most_pairs = 600

    def draw_limits(self, random):
        radius = self.draw_radius(random)
        self.draw_capacities(random, random.randint(2, 6))
        return {"radius": radius}

    def reference(self):
        model = Model()
        self.site_columns(model, self.costs)
        return self.assign_by_model(model, numpy.zeros(self.distances.shape))


CASE = CoverPointsCapacity
