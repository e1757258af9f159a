"""place_intervals over stretches, mostly with points among them, and often on a nearly full ring.

With whole ends and length, some optimum starts at whole positions. It covers cells and points.
"""

import math

from case import Case, require, require_near
from draws import Table, draw_numbers, draw_size
from on_line import ROUNDING, Axis, Points, best_union


class PlaceOverStretches(Case):
    function = "place_intervals"
    maximises = True

    def __init__(self, random):
        axis = self.axis = Axis(random)
        cells = random.choice([count for count in (10, 20, 40, 50) if axis.extent % count == 0])
        self.cell = axis.spacing = axis.extent // cells
        self.points = Points(random, axis, most=40)
        if random.random() < 0.3:
            self.points.weights = [0] * len(self.points.weights)
        self.stretches = [(axis.draw_position(random), axis.draw_length(random) + self.cell)
                          for _ in range(draw_size(random))]
        self.weights = draw_numbers(random, len(self.stretches))
        self.k = random.randint(1, 8)
        self.length = random.choice((axis.draw_length(random) + self.cell, (cells - 1) // self.k * self.cell))
        self.margin = ROUNDING * math.fsum(self.weights) / self.cell if axis.origin > 0 else 0
        rows = [(axis.given(start), axis.given(start + length), weight)
                for (start, length), weight in zip(self.stretches, self.weights)]
        rows += [(position, position, weight) for position, weight in self.points.table().rows]
        self.arguments = {"demand": Table("lo float8, hi float8, weight float8", rows),
                          "length": self.length / 10, "k": self.k, "circumference": axis.circumference}

    def weight_in(self, start, length):
        return math.fsum(weight * self.axis.overlap(start, length, *stretch) / stretch[1]
                         for stretch, weight in zip(self.stretches, self.weights))

    def reference(self):
        starts = range(0, self.axis.lap or 2 * self.axis.extent, self.cell)
        cells = list(enumerate(starts, len(self.points.weights)))
        sets = [self.points.within(start, self.length) |
                {i for i, cell in cells if self.axis.overlap(start, self.length, cell, self.cell)}
                for start in starts]
        weights = [*self.points.weights, *(self.weight_in(cell, self.cell) for cell in starts)]
        return best_union(sets, weights, self.k)

    def replay(self, rows, cursor):
        axis = self.axis
        require(len(rows) <= self.k, "there are at most k intervals")
        for row in rows:
            require_near(axis.length_of(row), self.length, "an interval's length", ROUNDING)
        starts = sorted(axis.ahead(0, axis.position_of(row.lo)) for row in rows)
        following = [*starts[1:], starts[0] + (axis.lap or math.inf)] if starts else []
        total = math.fsum(self.weight_in(start, min(self.length, after - start))
                          for start, after in zip(starts, following))
        total += self.points.weight_of(set().union(*(self.points.within(at, self.length) for at in starts)))
        require_near(math.fsum(row.weight for row in rows), total, "the sum of the weights", self.margin)
        return total


CASE = PlaceOverStretches
