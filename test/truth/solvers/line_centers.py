"""line_centers, against the least width at which maximum coverage finds enough weight."""

from bisect import bisect_left

from case import Case, Reference, require
from on_line import ROUNDING, Axis, Points, best_union


class LineCenters(Case):
    function = "line_centers"
    margin = ROUNDING / 10

    def __init__(self, random):
        self.axis = Axis(random)
        self.points = Points(random, self.axis, most=100)
        self.k = random.randint(1, 6)
        count = len(self.points.positions)
        some = self.points.weight_of(random.sample(range(count), random.randint(1, count)))
        self.least = random.choice((None, some))
        self.weights = [1] * count if self.least is None else self.points.weights
        self.needed = count if self.least is None else self.least * (1 - 1e-12)
        self.arguments = {"demand": self.points.table(), "k": self.k, "min_weight": self.least,
                          "circumference": self.axis.circumference}

    def reference(self):
        positions, doubts = self.points.positions, []

        def is_enough(width):
            best = best_union(self.points.groups(width), self.weights, self.k)
            if best.objective < self.needed:
                doubts.append(not best.is_proven or best.objective > self.needed * (1 - 1e-6))
            return best.objective >= self.needed

        widths = sorted({abs(self.axis.ahead(a, b)) for a in positions for b in positions})
        found = bisect_left(widths, True, hi=len(widths) - 1, key=is_enough)
        return Reference(widths[found] / 20, not any(doubts))

    def replay(self, rows, cursor):
        require(len(rows) <= self.k, "there are at most k centres")
        centres = [self.axis.position_of(row.pos) for row in rows]

        def is_enough(width):
            served = set().union(*(self.points.within(centre - width / 2, width) for centre in centres))
            weight = len(served) if self.least is None else self.points.weight_of(served)
            return weight >= self.needed * (1 - 1e-14)

        width = bisect_left(range(self.axis.extent + 1), True, key=is_enough)
        require(width <= self.axis.extent, "the centres can serve enough weight")
        for row, centre in zip(rows, centres):
            reached = self.points.weight_of(self.points.within(centre - width / 2, width))
            require(row.weight <= reached * (1 + 1e-9), "a centre counts only what it reaches")
        require(sum(row.weight for row in rows) >= (self.least or 0) * (1 - 1e-9), "the weights are enough")
        return width / 20


CASE = LineCenters
