"""place_intervals over stretches. With whole ends and length, some optimum starts at whole positions."""

import math

from case import Case, require, require_near
from draws import Table, draw_numbers, draw_size
from on_line import ROUNDING, Axis, best_union


class PlaceOverStretches(Case):
    function = "place_intervals"
    maximises = True

    def __init__(self, random):
        axis = self.axis = Axis(random)
        self.cell = axis.spacing = axis.extent // random.choice((10, 20))
        self.stretches = [(axis.draw_position(random), axis.draw_length(random) + self.cell)
                          for _ in range(draw_size(random))]
        self.weights = draw_numbers(random, len(self.stretches))
        self.length = axis.draw_length(random) + self.cell
        self.k = random.randint(1, 8)
        self.margin = ROUNDING * math.fsum(self.weights) / self.cell if axis.origin > 0 else 0
        rows = [(axis.given(start), axis.given(start + length), weight)
                for (start, length), weight in zip(self.stretches, self.weights)]
        self.arguments = {"demand": Table("lo float8, hi float8, weight float8", rows),
                          "length": self.length / 10, "k": self.k, "circumference": axis.circumference}

    def weight_in(self, start, length):
        return math.fsum(weight * self.axis.overlap(start, length, *stretch) / stretch[1]
                         for stretch, weight in zip(self.stretches, self.weights))

    def reference(self):
        starts = range(0, self.axis.lap or 2 * self.axis.extent, self.cell)
        sets = [{i for i, cell in enumerate(starts) if self.axis.overlap(start, self.length, cell, self.cell)}
                for start in starts]
        return best_union(sets, [self.weight_in(cell, self.cell) for cell in starts], self.k)

    def replay(self, rows, cursor):
        axis = self.axis
        require(len(rows) <= self.k, "there are at most k intervals")
        for row in rows:
            require_near(axis.length_of(row), self.length, "an interval's length", ROUNDING)
        starts = sorted(axis.ahead(0, axis.position_of(row.lo)) for row in rows)
        following = [*starts[1:], starts[0] + (axis.lap or math.inf)] if starts else []
        total = math.fsum(self.weight_in(start, min(self.length, after - start))
                          for start, after in zip(starts, following))
        require_near(math.fsum(row.weight for row in rows), total, "the sum of the weights", self.margin)
        return total


CASE = PlaceOverStretches
