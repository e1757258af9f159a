"""max_cover_intervals, against maximum coverage of the points and of the cells between all ends."""

import math

from case import Case, require
from draws import Table, draw_numbers, draw_size
from on_line import ROUNDING, Axis, best_union


class MaxCoverIntervals(Case):
    function = "max_cover_intervals"
    maximises = True

    def __init__(self, random):
        axis = self.axis = Axis(random)
        self.intervals = [(axis.draw_position(random), axis.draw_length(random))
                          for _ in range(draw_size(random, most=200))]
        self.k = random.randint(0, 8)
        rows = [(i, axis.given(start), axis.given(start + length))
                for i, (start, length) in enumerate(self.intervals)]
        self.ends = {i: (lo, hi) for i, lo, hi in rows}
        self.arguments = {"intervals": Table("id bigint, lo float8, hi float8", rows), "k": self.k,
                          "circumference": axis.circumference}
        whole = axis.lap or 2 * axis.extent
        demand = [(0, whole, whole / 10)] if random.random() < 0.3 else self.draw_demand(random)
        self.items = self.cut_up(demand, whole)
        if axis.origin > 0:
            self.margin = ROUNDING * math.fsum(weight / length for _, length, weight in demand if length)

    def draw_demand(self, random):
        axis, stretch_share = self.axis, random.choice((0, 0, 0.5, 1))
        demand = [(axis.draw_position(random), axis.draw_length(random) * (random.random() < stretch_share),
                   weight) for weight in draw_numbers(random, draw_size(random, most=200))]
        rows = [(axis.given(start), axis.given(start + length), weight) for start, length, weight in demand]
        self.arguments["demand"] = Table("lo float8, hi float8, weight float8", rows)
        return demand

    def cut_up(self, demand, whole):
        """Positions with weights. A cell's weight stands at its end, as intervals hold their ends."""
        axis = self.axis
        ends = {axis.ahead(0, start + part) for start, length in self.intervals for part in (0, length)}
        cuts = sorted({0, whole, *ends})
        stretches = [row for row in demand if row[1]]
        cells = [(hi, math.fsum(weight * axis.overlap(lo, hi - lo, start, length) / length
                                for start, length, weight in stretches)) for lo, hi in zip(cuts, cuts[1:])]
        return cells + [(start, weight) for start, length, weight in demand if not length]

    def held_by(self, interval):
        start, length = self.intervals[interval]
        return {i for i, (at, _) in enumerate(self.items) if 0 < self.axis.ahead(start, at) <= length}

    def reference(self):
        sets = [self.held_by(i) for i in range(len(self.intervals))]
        return best_union(sets, [weight for _, weight in self.items], self.k)

    def replay(self, rows, cursor):
        require(len({row.id for row in rows}) == len(rows) <= self.k, "there are at most k distinct rows")
        require(all((row.lo, row.hi) == self.ends[row.id] for row in rows), "each interval has its own ends")
        return math.fsum(self.items[i][1] for i in set().union(*(self.held_by(row.id) for row in rows)))


CASE = MaxCoverIntervals
