"""place_intervals over points, against maximum coverage by the intervals that start at a point."""

from case import Case, require, require_near
from on_line import ROUNDING, Axis, Points, best_union


class PlaceIntervals(Case):
    function = "place_intervals"
    maximises = True

    def __init__(self, random):
        self.axis = Axis(random)
        self.points = Points(random, self.axis)
        self.length = self.axis.draw_length(random)
        self.k = random.randint(0, 8)
        self.arguments = {"demand": self.points.table(), "length": self.length / 10, "k": self.k,
                          "circumference": self.axis.circumference}

    def reference(self):
        return best_union(self.points.groups(self.length), self.points.weights, self.k)

    def replay(self, rows, cursor):
        require(len(rows) <= self.k, "there are at most k intervals")
        for row in rows:
            require_near(self.axis.length_of(row), self.length, "an interval's length", ROUNDING)
        reached = [self.points.within(self.axis.position_of(row.lo), self.length) for row in rows]
        return self.points.replay(rows, reached)


CASE = PlaceIntervals
