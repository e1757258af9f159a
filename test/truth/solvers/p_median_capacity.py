"""p_median under capacities, against the single-source assignment model."""

from solvers.p_median import PMedian


class PMedianCapacity(PMedian):
    most_items = 60
    most_pairs = 360

    def draw_limits(self, random):
        limits = super().draw_limits(random)
        self.draw_capacities(random, min(self.p, len(self.sites)))
        return limits


CASE = PMedianCapacity
