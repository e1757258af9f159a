"""Demand on a line or ring in whole tenths, so that the models compare positions exactly."""

import math
from fractions import Fraction

from case import Reference, require, require_near
from draws import Table, draw_numbers, draw_size
from highs import Model

# A returned position is within this many tenths of the exact one.
ROUNDING = 1e-6


class Axis:
    """Positions are tenths from an origin. `lap` is None on a line."""

    def __init__(self, random):
        self.extent = random.choice((40, 300, 10000))
        self.lap = random.choice((None, self.extent))
        self.origin = random.choice((0, 0, -self.extent, 60000000))
        self.spacing = random.choice((1, 1, 10))
        self.circumference = self.lap and self.lap / 10

    def draw_position(self, random):
        return random.randrange(0, self.extent, self.spacing)

    def draw_length(self, random):
        return self.spacing * round(self.extent / self.spacing * random.random() ** 2 / 3)

    def given(self, position):
        return (self.origin + (position % self.lap if self.lap else position)) / 10

    def position_of(self, value):
        return float(Fraction(value) * 10 - self.origin)

    def ahead(self, start, end):
        return (end - start) % self.lap if self.lap else end - start

    def holds(self, start, length, position):
        """Whether the closed interval holds the position, but for rounding."""
        return 0 <= self.ahead(start - ROUNDING, position) <= length + 2 * ROUNDING or (
            self.lap is not None and length >= self.lap)

    def length_of(self, row):
        if self.lap and row.hi - row.lo == self.circumference:
            return self.lap
        return self.ahead(self.position_of(row.lo), self.position_of(row.hi))

    def overlap(self, start, length, other_start, other_length):
        offset = self.ahead(start, other_start)
        offsets = (offset, offset - self.lap) if self.lap else (offset,)
        return sum(max(min(length, at + other_length) - max(at, 0), 0) for at in offsets)


class Points:
    def __init__(self, random, axis, most=400):
        self.axis = axis
        self.positions = [axis.draw_position(random) for _ in range(draw_size(random, most=most))]
        self.weights = draw_numbers(random, len(self.positions))

    def table(self):
        return Table("pos float8, weight float8", zip(map(self.axis.given, self.positions), self.weights))

    def within(self, start, length):
        return {i for i, position in enumerate(self.positions) if self.axis.holds(start, length, position)}

    def groups(self, length):
        """An interval loses nothing by starting at a point."""
        return [self.within(start, length) for start in sorted(set(self.positions))]

    def weight_of(self, indices):
        return math.fsum(self.weights[i] for i in indices)

    def replay(self, rows, reached):
        """`reached` has each row's points. Gives the weight of them all."""
        total = self.weight_of(set().union(*reached))
        for row, points in zip(rows, reached):
            require(row.weight <= self.weight_of(points) * (1 + 1e-9), "a row counts only what it reaches")
        require_near(math.fsum(row.weight for row in rows), total, "the sum of the rows' weights")
        return total


def best_union(sets, weights, k):
    """The most weight in at most k of the sets."""
    model = Model()
    columns = [model.column() for _ in sets]
    model.row([(column, 1) for column in columns], high=k)
    holders = {}
    for column, members in zip(columns, sets):
        for member in members:
            holders.setdefault(member, []).append((column, 1))
    for member, terms in holders.items():
        model.row([*terms, (model.column(-weights[member], is_integer=False), -1)], low=0)
    solution = model.solve()
    chosen = solution.chosen(columns) if solution.values is not None else []
    covered = set().union(*(sets[i] for i in chosen))
    return Reference(math.fsum(weights[i] for i in covered),
                     solution.is_proven and solution.values is not None)
